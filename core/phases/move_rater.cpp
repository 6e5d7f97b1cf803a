#include "core/phases/move_rater.hpp"

#include "core/phases/team_rating.hpp"

namespace shoal {

Rating MoveRater::best_move(Vertex v) const {
  if (graph_.row_size(v) > most_arcs_alone(context_.executor(), graph_)) return best_move_of_hub(v);
  return best_move(v, 0, context_.open_stream(graph_, {&v, 1}, {0, 1, 0, 0}).next());
}

Rating MoveRater::best_move_of_hub(Vertex v) const {
  const Array<LabelTicks> sums =
      rate_as_team(context_, graph_, {&v, 1}, volumes_.size(), [&](Vertex, Vertex u, Ticks ticks) {
        const bool seen = u != v && (bounds_ == nullptr || bounds_[u] == bounds_[v]);
        return LabelTicks{seen ? ticks : 0, labels_[u]};
      });
  const Label own = labels_[v];
  const Gains gains = gains_of(v, own);
  const LabelTicks* inside = std::ranges::lower_bound(sums, own, {}, &LabelTicks::label);
  const double staying =
      gains.value_staying(inside != sums.end() && inside->label == own ? inside->ticks : 0);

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
