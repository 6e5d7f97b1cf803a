// Growing all the trees of a SpanningForest anew. A search looks up no neighbour's label: the members that it
// has yet to reach are bits in a set of the thread's own, which stays in cache.
#include "core/incremental/spanning_forest.hpp"
#include "parallel/sort.hpp"

namespace shoal {

class SpanningForest::Planter {
 public:
  // Each of `members` is pack(label, vertex). Returns its entry for roots_.
  std::uint64_t plant(SpanningForest& forest, const Graph& graph, std::span<const std::uint64_t> members,
                      Array<Vertex>& cut_off) {
    const Label label = high_half(members[0]);
    unreached_.resize(graph.slots() / 64 + 1, 0);
    for (const std::uint64_t member : members)
      unreached_[low_half(member) / 64] |= std::uint64_t{1} << member % 64;
    // The best-connected of a few, which is unlikely to be in a small piece that is cut off.
    const std::size_t stride = members.size() / kRootCandidates + 1;
    std::uint64_t root = kNoRoot;
    for (std::size_t at = 0; at < members.size(); at += stride)
      root = std::max(root, pack(graph.row_size(low_half(members[at])) + 1, low_half(members[at])));
    queue_.clear();
    for (const std::uint64_t member : graph.traits().fixed().empty() ? members.first(0) : members) {
      if (graph.traits().is_fixed(low_half(member))) queue_.push_back({low_half(member), kNone, 0});
    }
    if (queue_.empty()) queue_.push_back({low_half(root), kNone, 0});
    search(graph, members.size());

    for (std::size_t at = 0; at < queue_.size(); ++at) {
      forest.prefetch(queue_[std::min(at + 16, queue_.size() - 1)].vertex);
      forest.links_[queue_[at].vertex] = {label, queue_[at].parent, queue_[at].depth};
    }
    if (queue_.size() == members.size()) return root;
    for (const std::uint64_t member : members) {
      if (reach(low_half(member)) == 0) continue;
      forest.links_[low_half(member)] = {label, kNone, kDetached};
      cut_off.push_back(low_half(member));
    }
    return root;
  }

 private:
  static constexpr std::size_t kRootCandidates = 128;

  // 1 the first time.
  std::size_t reach(Vertex v) {
    const std::uint64_t bit = unreached_[v / 64] >> v % 64 & 1;
    unreached_[v / 64] ^= bit << v % 64;
    return bit;
  }

  // From the roots that are in the queue.
  void search(const Graph& graph, std::size_t size) {
    std::size_t end = 0;
    for (const Finding& root : queue_) end += reach(root.vertex);
    queue_.resize(size + 1);
    Finding* queue = queue_.data();
    for (std::size_t at = 0; at < end && end < size; ++at) {
      graph.prefetch_row(queue[std::min(at + 24, end - 1)].vertex);
      graph.prefetch_targets(queue[std::min(at + 12, end - 1)].vertex);
      const Vertex v = queue[at].vertex;
      const std::uint32_t depth = queue[at].depth + 1;
      for (const Vertex u : graph.neighbours(v)) {
        queue[end] = {u, v, depth};
        end += reach(u);
      }
    }
    queue_.resize(end);
  }

  Array<std::uint64_t> unreached_;
  Array<Finding> queue_;
};

Array<Vertex> SpanningForest::grow_anew(const Executor& executor, const Graph& graph,
                                        const Array<Label>& labels) {
  const auto absent = static_cast<Label>(roots_.size());
  const Array<std::uint64_t> members = sorted(
      executor, labels.size(),
      [&](std::size_t v) { return pack(std::min(labels[v], absent), static_cast<Vertex>(v)); },
      [](std::uint64_t member) { return high_half(member); });
  const Array<std::size_t> starts =
      run_starts(executor, members.size(), [&](std::size_t i) { return high_half(members[i]); });
  Array<std::uint64_t> roots = filled(executor, roots_.size(), kNoRoot);
  PerWorker<Planter> planters(executor);
  // A task takes the communities that start in its range of members.
  Array<Vertex> cut_off =
      collect<Vertex>(executor, members.size(), 4 * kMediumGrain, [&](Range range, Array<Vertex>& out) {
        for (const std::size_t* start = std::ranges::lower_bound(starts, range.begin); *start < range.end;
             ++start) {
          const std::span<const std::uint64_t> own(members.begin() + start[0], members.begin() + start[1]);
          if (high_half(own[0]) != absent) {
            roots[high_half(own[0])] = planters[range.worker].plant(*this, graph, own, out);
          } else {
            for (const std::uint64_t member : own) links_[low_half(member)] = {};
          }
        }
      });
  roots_ = std::move(roots);
  rounds_ = 0;
  sort_unique(executor, cut_off);
  return cut_off;
}

}  // namespace shoal
