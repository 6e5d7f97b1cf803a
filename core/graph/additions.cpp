#include "core/graph/additions.hpp"

#include "parallel/loops.hpp"

namespace shoal {

Additions::Additions(const Executor& executor, Array<Addition> list) : list_(std::move(list)) {
  const auto of_one = [&](std::size_t i) {
    const double weight = list_[i].weight == kEndsEdge ? 0 : list_[i].weight;
    const double size = std::abs(weight);
    // Which it is cannot be foreseen, so there is no branch on the sign.
    return Totals{list_[i].larger + 1, kind_of(size), size / 2 + weight / 2, size / 2 - weight / 2,
                  list_[i].weight == kEndsEdge ? 1U : 0U};
  };
  totals_ = reduce(executor, list_.size(), kLightGrain, of_one, [](const Totals& a, const Totals& b) {
    return Totals{std::max(a.slots, b.slots), wider(a.kind, b.kind), a.added + b.added, a.taken + b.taken,
                  a.ended + b.ended};
  });
}

Batch as_batch(const Executor& executor, std::span<const Addition> additions) {
  return tabulate(executor, additions.size(), [&](std::size_t i) {
    const auto [u, v, weight] = additions[i];
    return weight == kEndsEdge ? Change{Op::kSetWeight, u, v, 0} : Change{Op::kAdjustWeight, u, v, weight};
  });
}

}  // namespace shoal
