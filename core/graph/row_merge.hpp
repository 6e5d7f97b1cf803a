// Merging an ascending row with its changes, which are ascending too.
#pragma once

#include <array>
#include <bit>
#include <span>

#include "core/graph/arc_store.hpp"
#include "core/graph/batch.hpp"

namespace shoal {

// A binary search without a branch on the data.
inline std::uint32_t count_below(const Vertex* targets, std::uint32_t size, Vertex wanted) {
  if (size == 0) return 0;
  std::uint32_t low = 0;
  for (; size > 1; size -= size / 2) low += targets[low + size / 2 - 1] < wanted ? size / 2 : 0;
  return low + (targets[low] < wanted ? 1 : 0);
}

// The same among the first kArcsAtOnce targets of a row in a store, in a few vector instructions.
[[gnu::always_inline]] inline std::uint32_t count_below_at_once(const Vertex* targets, std::uint32_t size,
                                                                Vertex wanted) {
  using Four [[gnu::vector_size(16)]] = std::int32_t;
  // Not every processor compares unsigned lanes.
  const auto flipped = static_cast<std::int32_t>(wanted ^ 0x80000000U);
  const auto seen = static_cast<std::int32_t>(std::min(size, kArcsAtOnce));
  Four below{};
#pragma GCC unroll 4
  for (std::int32_t first = 0; first < static_cast<std::int32_t>(kArcsAtOnce); first += 4) {
    Four some;
    std::memcpy(&some, targets + first, sizeof(some));
    below -= ((some ^ INT32_MIN) < flipped) & (Four{0, 1, 2, 3} + first < seen);
  }
  const auto halves = std::bit_cast<std::array<std::uint64_t, 2>>(below);
  const std::uint64_t pair = halves[0] + halves[1];
  return high_half(pair) + low_half(pair);
}

// For a row in a store, of any size.
[[gnu::always_inline]] inline std::uint32_t count_below_in_row(std::span<const Vertex> row, Vertex wanted) {
  const auto size = static_cast<std::uint32_t>(row.size());
  const std::uint32_t first = size == 0 ? 0 : count_below_at_once(row.data(), size, wanted);
  return first < kArcsAtOnce ? first : first + count_below(row.data() + first, size - first, wanted);
}

// Writes the changed row to `out`, which must not overlap it.
template <class Columns>
[[gnu::always_inline]] inline void merge_row(Columns row, std::uint32_t size,
                                             std::span<const ArcDelta> changes, Columns out) {
  // Up to here, copying arc by arc beats a search and a call.
  constexpr std::uint32_t kShortRow = 48;
  std::uint32_t from = 0;
  std::uint32_t to = 0;
  for (const ArcDelta& change : changes) {
    if (size - from > kShortRow) {
      const std::uint32_t run = count_below(row.targets + from, size - from, change.target);
      (out + to).copy(row + from, run);
      from += run;
      to += run;
    } else {
      while (from < size && row.targets[from] < change.target) out.copy_one(to++, row, from++);
    }
    from += change.before > 0 ? 1 : 0;
    if (change.after > 0) out.set(to++, change.target, change.after);
  }
  (out + to).copy(row + from, size - from);
}

// The same within the row's own place. Removals close up towards the front, and then additions make their
// room from the back, so a new weight moves nothing.
template <class Columns>
void edit_row(Columns row, std::uint32_t size, std::span<const ArcDelta> changes) {
  std::uint32_t from = 0;
  std::uint32_t to = 0;
  std::uint32_t edits = 0;
  for (const ArcDelta& change : changes) {
    if (change.before == 0) {
      ++edits;
      continue;
    }
    const std::uint32_t run = count_below(row.targets + from, size - from, change.target);
    (row + to).copy(row + from, run);
    from += run + 1;
    to += run;
    if (change.after > 0) row.set(to++, change.target, change.after);
  }
  (row + to).copy(row + from, size - from);
  size -= from - to;
  for (auto change = changes.rbegin(); edits > 0; ++change) {
    if (change->before > 0) continue;
    const std::uint32_t at = count_below(row.targets, size, change->target);
    (row + (at + edits)).copy(row + at, size - at);
    row.set(at + --edits, change->target, change->after);
    size = at;
  }
}

}  // namespace shoal
