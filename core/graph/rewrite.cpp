// Rewriting every row, packed and within the same pool, so that no second copy of the graph is ever held.
// Blocks are merged in waves, each into a buffer that fits in cache. A buffer goes back to the pool as soon
// as all that lay in its place has been read.
#include <bit>
#include <deque>

#include "core/graph/graph.hpp"

namespace shoal {

int Graph::block_bits(const Executor& executor) {
  constexpr std::size_t kRowsInBlock = 2048;
  return static_cast<int>(std::bit_width(executor.grain(kRowsInBlock))) - 1;
}

// In a rewrite, an arc costs about a sixteenth of what a change does when its row is edited, and a row a
// quarter.
bool Graph::is_worth_rewriting(std::size_t changed_arcs) const {
  return 16 * changed_arcs > arc_count() + 4 * std::size_t{slots()};
}

void Graph::rewrite(const Executor& executor, BlockMerger merge) {
  const int bits = block_bits(executor);
  const std::size_t blocks = (std::size_t{slots()} + (std::size_t{1} << bits) - 1) >> bits;
  const auto rows_of = [&](std::size_t block, int worker) {
    return Range{block << bits, std::min<std::size_t>(slots(), (block + 1) << bits), block, worker};
  };
  // The first arc of this block or any later one.
  Array<std::size_t> needed_from(blocks + 1, arcs_.size());
  for_each_index(executor, blocks, 8, [&](std::size_t block) {
    std::size_t first = arcs_.size();
    for (std::size_t v = block << bits; v < rows_of(block, 0).end; ++v)
      first = std::min<std::size_t>(first, rows_[v].offset | (0 - std::size_t{rows_[v].size == 0 ? 1U : 0U}));
    needed_from[block] = first;
  });
  for (std::size_t block = blocks; block-- > 0;)
    needed_from[block] = std::min(needed_from[block], needed_from[block + 1]);

  // Those of the blocks from `placed` up to `merged`, and then spare ones.
  std::deque<ArcStore> buffers;
  Array<std::size_t> offsets(blocks + 1, 0);
  PerWorker<Counts> gains(executor);
  for (std::size_t placed = 0, merged = 0; placed < blocks;) {
    if (merged == blocks) arcs_.resize(needed_from[blocks] = offsets[blocks]);
    std::size_t placing = 0;
    while (placed + placing < merged && offsets[placed + placing + 1] <= needed_from[merged]) ++placing;
    const std::size_t merging = std::min(blocks - merged, 16 * static_cast<std::size_t>(executor.threads()));
    while (buffers.size() < merged + merging - placed) buffers.emplace_back(arcs_.kind());

    executor.run(merging + placing, [&](std::size_t task, int worker) {
      if (task < merging) {
        gains[worker] =
            gains[worker] + merge(rows_of(merged + task, worker), buffers[merged + task - placed]);
        return;
      }
      const Range rows = rows_of(placed + task - merging, worker);
      arcs_.copy_all(offsets[rows.index], buffers[task - merging]);
      for (std::size_t v = rows.begin; v < rows.end; ++v) rows_[v].offset += offsets[rows.index];
    });
    for (std::size_t block = merged; block < merged + merging; ++block)
      offsets[block + 1] = offsets[block] + buffers[block - placed].size();
    std::rotate(buffers.begin(), buffers.begin() + static_cast<std::ptrdiff_t>(placing), buffers.end());
    merged += merging;
    placed += placing;
  }
  arcs_.drop_spare_room();
  gains.for_each([&](const Counts& gained) { counts_ = counts_ + gained; });
}

}  // namespace shoal
