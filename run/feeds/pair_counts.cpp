#include "run/feeds/pair_counts.hpp"

#include "parallel/sort.hpp"

namespace shoal {

PairCounts::PairCounts(const Executor& executor, const Graph& graph, std::span<const std::uint32_t> counts)
    : blocks_(graph.slots() / kVerticesInBlock + 1) {
  for_each_range(executor, blocks_.size(), kHeavyGrain, [&](Range range) {
    Array<Entry> entries;
    for (std::size_t block = range.begin; block < range.end; ++block) {
      entries.clear();
      for (auto u = static_cast<Vertex>(block * kVerticesInBlock);
           u < graph.slots() && u / kVerticesInBlock == block; ++u) {
        for (const Vertex v : graph.neighbours(u)) {
          if (u <= v) entries.push_back({u, v, 0});
        }
      }
      blocks_[block] = entries.copy();
    }
  });
  const Array<std::size_t> starts = block_starts();
  Archive::require(starts.back() == counts.size());
  for_each_index(executor, blocks_.size(), kHeavyGrain, [&](std::size_t block) {
    for (std::size_t i = 0; i < blocks_[block].size(); ++i)
      blocks_[block][i].count = counts[starts[block] + i];
  });
}

Array<std::size_t> PairCounts::block_starts() const {
  Array<std::size_t> starts{0};
  for (const Array<Entry>& block : blocks_) starts.push_back(starts.back() + block.size());
  return starts;
}

Array<std::uint32_t> PairCounts::by_edge(const Executor& executor) const {
  const Array<std::size_t> starts = block_starts();
  Array<std::uint32_t> counts(starts.back());
  for_each_index(executor, blocks_.size(), kHeavyGrain, [&](std::size_t block) {
    std::ranges::transform(blocks_[block], counts.begin() + starts[block], &Entry::count);
  });
  return counts;
}

void PairCounts::change(const Executor& executor, std::span<const Contact> entering,
                        std::span<const Contact> leaving) {
  const auto entry = [&](std::size_t i) {
    const Contact& contact = i < entering.size() ? entering[i] : leaving[i - entering.size()];
    return Entry{std::min(contact.u, contact.v), std::max(contact.u, contact.v),
                 i < entering.size() ? 1 : ~0U};
  };
  const Array<Entry> changes = sorted(executor, entering.size() + leaving.size(), entry,
                                      [](const Entry& made) { return made.pair(); });
  if (changes.empty()) return;
  const auto block_of = [&](std::size_t i) { return changes[i].smaller / kVerticesInBlock; };
  blocks_.resize(std::max<std::size_t>(blocks_.size(), block_of(changes.size() - 1) + 1));
  const Array<std::size_t> starts = run_starts(executor, changes.size(), block_of);
  for_each_range(executor, starts.size() - 1, kHeavyGrain, [&](Range range) {
    Array<Entry> sums;
    for (std::size_t run = range.begin; run < range.end; ++run) {
      Array<Entry>& block = blocks_[block_of(starts[run])];
      const Entry* old = block.begin();
      sums.clear();
      for (std::size_t i = starts[run]; i < starts[run + 1];) {
        Entry total{changes[i].smaller, changes[i].larger, 0};
        while (old != block.end() && old->pair() < total.pair()) sums.push_back(*old++);
        if (old != block.end() && old->pair() == total.pair()) total = *old++;
        for (; i < starts[run + 1] && changes[i].pair() == total.pair(); ++i) total.count += changes[i].count;
        if (total.count != 0) sums.push_back(total);
      }
      sums.append({old, std::as_const(block).end()});
      block = sums.copy();
    }
  });
}

bool PairCounts::has(Vertex u, Vertex v) const {
  const std::size_t block = std::min(u, v) / kVerticesInBlock;
  return block < blocks_.size() &&
         std::ranges::binary_search(blocks_[block], pack(std::min(u, v), std::max(u, v)), {}, &Entry::pair);
}

}  // namespace shoal
