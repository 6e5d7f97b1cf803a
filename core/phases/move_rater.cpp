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

  void offer(Label label, Ticks ticks) {
    const double most = rater_.steepest_bond_ * static_cast<double>(ticks);
    if (label == own_ || most <= best_.gain) return;
    if (most <= staying_) {
      best_.gain = std::max(best_.gain, std::min(most, static_cast<double>(ticks)));
      return;
    }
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

Rating MoveRater::best_move_by_objective(Vertex v, int worker, Lookahead lookahead) const {
  RatingMap ratings = context_.open_ratings(worker, graph_.row_size(v), volumes_.size());
  const Label spare = volumes_.size();
  const Label* bounds = bounds_ != nullptr ? bounds_ : labels_;
  Totals mover{graph_.masses(v), graph_.degree(v)};
  graph_.for_each_arc(
      v, [&](Vertex u, Ticks ticks) __attribute__((always_inline)) {
        prefetch_line(labels_ + lookahead.far());
        prefetch_line(bounds + lookahead.far());
        const Label soon = atomics::load(labels_[lookahead.near()]);
        prefetch_line(volumes_.data() + soon);
        volumes_.prefetch_masses(soon);
        lookahead.advance();
        if (u == v) {
          mover.inner += 2 * ticks;
        } else {
          const Label label = atomics::load(labels_[u]);
          ratings.add(bounds_ == nullptr || bounds_[u] == bounds_[v] ? label : spare, ticks);
        }
      });
  const Label own = atomics::load(labels_[v]);
  Choice choice(*this, mover, own, ratings.of(own));
  ratings.drain([&](Label label, Ticks ticks) {
    if (label != spare) choice.offer(label, ticks);
  });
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
