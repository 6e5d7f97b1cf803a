#include "core/phases/move_rater.hpp"

#include "core/phases/team_rating.hpp"

namespace shoal {

// The best of the sets that a vertex is offered, by the context's objective and limits.
class MoveRater::Choice {
 public:
  Choice(const MoveRater& rater, const Totals& mover, Label own, Ticks to_own)
      : rater_(rater), mover_(mover), own_(own), graph_(rater.volumes_.graph_totals(rater.graph_)) {
    // As if it had left.
    graph_.inner -= 2 * to_own;
    const Totals rest = rater.volumes_.totals(own).joined(mover.negated(), -to_own);
    if (rest.size == 0) return;
    staying_ = rater.objective_->bond(graph_, mover, rest, to_own);
    best_.gain = 0;
  }

  // Whether a set with that many ticks needs no closer look. What it could be worth is noted.
  bool rules_out(Ticks ticks) {
    const double most = rater_.steepest_bond_ * static_cast<double>(ticks);
    if (most > staying_) return most <= best_.gain;
    best_.gain = std::max(best_.gain, std::min(most, static_cast<double>(ticks)));
    return true;
  }

  void offer(Label label, Ticks ticks) {
    if (label == own_ || rules_out(ticks)) return;
    const Totals host = rater_.volumes_.totals(label);
    if (host.seats_taken() + mover_.size > rater_.context_.max_size()) return;
    if (const double bond = rater_.objective_->bond(graph_, mover_, host, ticks); bond > best_.gain)
      best_ = {label, bond};
  }

  Rating rating() const { return mover_.fixed > 0 ? kStays : Rating{best_.to, best_.gain - staying_}; }

 private:
  static constexpr Rating kStays{kNone, -std::numeric_limits<double>::infinity()};

  const MoveRater& rater_;
  Totals mover_;
  Label own_;
  GraphTotals graph_;
  double staying_ = 0;
  Rating best_ = kStays;
};

MoveRater::ObjectiveKernel::ObjectiveKernel(const MoveRater& rater, int worker, bool needs_margin)
    : rater_(rater),
      graph_(rater.graph_.view()),
      tables_(rater.context_.open_tables(worker, rater.volumes_.size())),
      needs_margin_(needs_margin),
      looks_at_most_sets_(2 * std::size_t{rater.volumes_.size()} > rater.graph_.slots() &&
                          !(rater.context_.seeks_small_sets() && graph_.has_loops())) {}

Rating MoveRater::ObjectiveKernel::operator()(Vertex v, Lookahead lookahead) {
  const Label* labels = rater_.labels_;
  const Label* bounds = rater_.bounds_;
  const Volumes& volumes = rater_.volumes_;
  const Label own = atomics::load(labels[v]);
  volumes.prefetch_totals(own);
  LabelTicks* const arcs = tables_.room_for(graph_.row_size(v));
  const auto look_ahead = [=, &volumes, looks_at_sets = looks_at_most_sets_](Lookahead ahead) {
    prefetch_line(labels + ahead.far());
    if (bounds != nullptr) prefetch_line(bounds + ahead.far());
    if (looks_at_sets) volumes.prefetch_totals(atomics::load(labels[ahead.near()]));
  };
  const RowSplit split =
      split_row(graph_, v, labels, own, arcs, lookahead, look_ahead,
                [=](Vertex u, Label, Ticks) { return bounds == nullptr || bounds[u] == bounds[v]; });
  Totals mover{rater_.graph_.masses(v), split.degree};
  mover.inner += split.degree - split.inside - split.outside;
  Choice choice(rater_, mover, own, split.inside);
  if (!needs_margin_ && choice.rules_out(split.outside)) return choice.rating();

  // The sets that are left go to the front, and are all asked for before the first is looked at.
  LabelTicks* end = arcs;
  Ticks strongest = split.inside;
  tables_.tally({arcs, split.end}, [&](Label label, Ticks ticks) {
    *end++ = {ticks, label};
    strongest = std::max(strongest, ticks);
  });
  const Ticks least = rater_.objective_->least_tie(mover, strongest);
  for (const LabelTicks tie : std::span(arcs, std::exchange(end, arcs))) {
    *end = tie;
    end += tie.ticks >= least ? 1 : 0;
  }
  end = std::remove_if(arcs, end, [&](const LabelTicks& tie) { return choice.rules_out(tie.ticks); });
  for (const LabelTicks& tie : std::span(arcs, end)) volumes.prefetch_totals(tie.label);
  for (const auto& [ticks, label] : std::span(arcs, end)) choice.offer(label, ticks);
  return choice.rating();
}

Rating MoveRater::best_move(Vertex v) const {
  if (graph_.row_size(v) > most_arcs_alone(context_.executor(), graph_)) return best_move_of_hub(v);
  Rating best;
  with_kernel<false>(0, nullptr, [&](auto rate) { best = rate(v, Lookahead()); });
  return best;
}

Rating MoveRater::best_move_of_hub(Vertex v) const {
  const Array<LabelTicks> sums = rate_as_team(context_, graph_, {&v, 1}, labels_, volumes_.size(), bounds_);
  const Label own = labels_[v];
  const LabelTicks* inside = std::ranges::lower_bound(sums, own, {}, &LabelTicks::label);
  const Ticks to_own = inside != sums.end() && inside->label == own ? inside->ticks : 0;
  if (objective_ != nullptr) {
    Choice choice(*this, totals_of(graph_, v), own, to_own);
    for (const auto& [ticks, label] : sums) choice.offer(label, ticks);
    return choice.rating();
  }
  const Gains gains(penalty_, graph_.degree(v), volumes_[own]);
  const double staying = gains.value_staying(to_own);
  struct Candidate {
    Label to = kNone;
    double value = -std::numeric_limits<double>::infinity();
  };
  const auto candidate = [&](std::size_t i) {
    const auto [ticks, label] = sums[i];
    return label == own ? Candidate{} : Candidate{label, gains.value(ticks, volumes_[label])};
  };
  const auto better = [](const Candidate& a, const Candidate& b) { return b.value > a.value ? b : a; };
  const Candidate best = better({kNone, gains.value_alone()},
                                reduce(context_.executor(), sums.size(), kMediumGrain, candidate, better));
  return {best.to, best.value - staying};
}

}  // namespace shoal
