#include "core/graph/weight_edits.hpp"

#include "core/graph/graph.hpp"

namespace shoal {

WeightEdits::WeightEdits(const Executor& executor, Array<WeightEdit> list) : list_(std::move(list)) {
  const auto of_one = [&](std::size_t i) {
    const double weight = list_[i].weight == kEndsEdge ? 0 : list_[i].weight;
    const double size = std::abs(weight);
    // Which it is cannot be foreseen, so there is no branch on the sign.
    return Totals{list_[i].larger + 1, kind_of(size), size / 2 + weight / 2, size / 2 - weight / 2,
                  list_[i].weight == kEndsEdge ? 1U : 0U};
  };
  totals_ = reduce(executor, list_.size(), kLightGrain, of_one, std::plus<>{});
}

WeightEdits WeightEdits::setting(const Executor& executor, const Graph& graph,
                                 std::span<const WeightEdit> weights) {
  WeightEdits made;
  made.sets_weights_ = true;
  Array<Totals> parts(range_count(executor, weights.size(), kLightGrain));
  made.list_ =
      collect<WeightEdit>(executor, weights.size(), kLightGrain, [&](Range range, Array<WeightEdit>& out) {
        Totals totals;
        for (const WeightEdit& wanted : weights.subspan(range.begin, range.end - range.begin)) {
          const double gain = wanted.weight - graph.weight(wanted.smaller, wanted.larger);
          if (gain == 0) continue;
          out.push_back(wanted);
          totals = totals + Totals{wanted.larger + 1, kind_of(wanted.weight), std::max(gain, 0.0),
                                   std::max(-gain, 0.0)};
        }
        parts[range.index] = totals;
      });
  made.totals_ = std::accumulate(parts.begin(), parts.end(), Totals{});
  return made;
}

Batch as_batch(const Executor& executor, std::span<const WeightEdit> edits, bool sets_weights) {
  return tabulate(executor, edits.size(), [&](std::size_t i) {
    const auto [u, v, weight] = edits[i];
    if (weight == kEndsEdge) return SlotEdit{Op::kSetWeight, u, v, 0};
    return SlotEdit{sets_weights ? Op::kSetWeight : Op::kAdjustWeight, u, v, weight};
  });
}

}  // namespace shoal
