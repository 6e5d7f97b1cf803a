#include "parallel/sort.hpp"

namespace shoal {
namespace {

constexpr auto kItself = [](std::uint64_t number) { return number; };

template <class T>
void sort_without_repeats(const Executor& executor, Array<T>& items) {
  if (items.size() <= executor.grain(sort_detail::kInsertionLimit)) {
    sort_detail::insertion_sort(std::span<T>(items), kItself);
    return items.resize(static_cast<std::size_t>(std::unique(items.begin(), items.end()) - items.begin()));
  }
  if (!is_ascending(executor, items.size(), [&](std::size_t i) { return items[i]; }))
    sort_by_key(executor, items, kItself);
  items = collect<T>(executor, items.size(), kLightGrain, [&](Range range, Array<T>& out) {
    out.resize(range.end - range.begin);
    std::size_t kept = 0;
    for (std::size_t i = range.begin; i < range.end; ++i) {
      out[kept] = items[i];
      kept += i == 0 || items[i] != items[i - 1] ? 1 : 0;
    }
    out.resize(kept);
  });
}

}  // namespace

Array<std::size_t> sort_detail::count_and_place(const Executor& executor, std::size_t size, Digit digit,
                                                BlockPass count, BlockPass place) {
  const std::size_t buckets = digit.buckets();
  const std::size_t blocks = std::min(2 * static_cast<std::size_t>(executor.threads()), size / buckets + 1);
  // Padded, so that no two blocks count on one cache line.
  const std::size_t stride = buckets + 16;
  Array<std::size_t> cursors(blocks * stride, 0);
  const auto for_each_block = [&](BlockPass pass) {
    executor.run(blocks, [&](std::size_t block, int) {
      pass(size * block / blocks, size * (block + 1) / blocks, {&cursors[block * stride], buckets});
    });
  };

  for_each_block(count);
  Array<std::size_t> starts(buckets + 1, size);
  for (std::size_t bucket = 0, placed = 0; bucket < buckets; ++bucket) {
    starts[bucket] = placed;
    for (std::size_t block = 0; block < blocks; ++block)
      placed += std::exchange(cursors[block * stride + bucket], placed);
  }
  for_each_block(place);
  return digit.is_last() ? Array<std::size_t>() : std::move(starts);
}

void sort_numbers(const Executor& executor, Array<std::uint64_t>& items) {
  sort_by_key(executor, items, kItself);
}

void sort_unique(const Executor& executor, Array<std::uint32_t>& items) {
  sort_without_repeats(executor, items);
}
void sort_unique(const Executor& executor, Array<std::uint64_t>& items) {
  sort_without_repeats(executor, items);
}

}  // namespace shoal
