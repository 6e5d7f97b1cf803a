// The rows of the result tables as plain data.
#pragma once

#include "analysis/history/result_table.hpp"
#include "core/metrics/ties.hpp"

namespace shoal {

inline constexpr std::size_t kEventKinds = static_cast<std::size_t>(EventKind::kShrink) + 1;

struct EventRow : Event {
  std::size_t step;
  // 0 without an `other`, or in a table of older columns.
  std::uint64_t other_size;

  static EventRow of(const ResultRow& row) {
    std::size_t kind = 0;
    while (kind < kEventKinds && name_of(static_cast<EventKind>(kind)) != row.text(1)) ++kind;
    if (kind == kEventKinds) row.fail();
    const CommunityId other = row.community(3);
    return {{static_cast<EventKind>(kind), row.whole(2), other, row.whole(4)},
            row.whole(0),
            other != kNoCommunity && row.size() > 6 ? row.whole(6) : 0};
  }

  // About how many people it concerns. Growth is logged from a fifth on.
  std::uint64_t weight() const {
    if (kind == EventKind::kMerge) return other_size;
    return kind == EventKind::kGrow || kind == EventKind::kShrink ? size / 5 : size;
  }
};

// Of communities.csv. Weights that are not known are zero.
inline Profile profile_in(const ResultRow& row) {
  const bool is_weighed = !row.text(6).empty();
  return {row.whole(2), static_cast<std::uint32_t>(row.whole(3)), is_weighed ? row.number(6) : 0,
          is_weighed ? row.number(7) : 0};
}

// Of communities.csv, where communities are nested.
inline constexpr std::size_t kParentColumn = 8;
inline TreeNode node_in(const ResultRow& row) {
  return {row.whole(2), row.community(kParentColumn),
          static_cast<std::uint32_t>(row.community(kParentColumn + 1)),
          static_cast<std::uint32_t>(row.whole(3))};
}

inline CommunityTie tie_in(const ResultRow& row) { return {row.whole(0), row.community(1), row.number(2)}; }

}  // namespace shoal
