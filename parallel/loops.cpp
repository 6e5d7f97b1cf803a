#include "parallel/loops.hpp"

namespace shoal {

void for_each_range(const Executor& executor, std::size_t size, std::size_t grain,
                    FunctionRef<void(Range)> body) {
  // A small batch has hundreds of loops, most of them empty.
  if (size == 0) return;
  if (size == 1 || size <= executor.grain(grain)) {
    executor.check_stop();
    return body({0, size, 0, 0});
  }
  const std::size_t step = executor.grain(grain);
  executor.run(range_count(executor, size, grain), [&](std::size_t index, int worker) {
    body(Range{index * step, std::min(size, (index + 1) * step), index, worker});
  });
}

void take_pages(const Executor& executor, std::span<char> bytes) {
  if (bytes.size() < pages::kSmallestMapping || executor.threads() == 1) return;
  executor.run(bytes.size() / pages::kHugePage,
               [&](std::size_t page, int /*worker*/) { bytes[page * pages::kHugePage] = 0; });
}

Array<std::size_t> range_offsets(const Executor& executor, std::size_t size,
                                 FunctionRef<std::size_t(Range)> count) {
  Array<std::size_t> offsets(range_count(executor, size, kLightGrain) + 1, 0);
  for_each_range(executor, size, kLightGrain, [&](Range range) { offsets[range.index + 1] = count(range); });
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  return offsets;
}

}  // namespace shoal
