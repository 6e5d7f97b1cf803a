#include "core/archive.hpp"

namespace shoal {

void Archive::chunks(std::size_t size, std::size_t most_bytes,
                     FunctionRef<VarintWriter(Range, VarintWriter)> write,
                     FunctionRef<VarintReader(Range, VarintReader)> read) {
  std::vector<Array<char>> all((size + kItemsInChunk - 1) / kItemsInChunk);
  const auto range_of = [&](std::size_t chunk, int worker) {
    return Range{chunk * kItemsInChunk, std::min(size, (chunk + 1) * kItemsInChunk), chunk, worker};
  };
  if (is_loading()) {
    serialize_chunks(all, false);
    return executor_.run(all.size(), [&](std::size_t chunk, int worker) {
      require(read(range_of(chunk, worker), VarintReader(all[chunk])).came_out_even());
    });
  }
  PerWorker<Array<char>> buffers(executor_);
  executor_.run(all.size(), [&](std::size_t chunk, int worker) {
    buffers[worker].resize(std::min(size, kItemsInChunk) * most_bytes);
    const VarintWriter out = write(range_of(chunk, worker), VarintWriter(buffers[worker].data()));
    all[chunk] = Array<char>(std::span<const char>(buffers[worker].data(), out.end()));
  });
  serialize_chunks(all, true);
}

}  // namespace shoal
