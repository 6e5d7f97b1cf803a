#include "core/overlap/edge_clustering.hpp"

#include <vector>

#include "parallel/sort.hpp"
#include "parallel/union_find.hpp"

namespace shoal {
namespace {

using Spoke = EdgeSimilarity::Spoke;

class Scanner {
 public:
  Scanner(const Executor& executor, const SortedGraph& graph, const EdgeSimilarity& similarity,
          std::uint32_t core_edges)
      : executor_(executor),
        graph_(graph),
        similarity_(similarity),
        core_edges_(core_edges),
        similar_counts_(filled<std::uint32_t>(executor, similarity.edge_count(), 0)),
        clusters_(executor, similarity.edge_count()),
        spokes_(executor),
        close_(executor),
        remembered_(range_count(executor, graph.slots(), kHeavyGrain)) {}

  void count_similar_edges() {
    for_each_range(executor_, graph_.slots(), kHeavyGrain, [&](Range range) {
      Array<Vertex>& close = close_[range.worker];
      Array<Vertex>& remembered = remembered_[range.index];
      for (auto v = static_cast<Vertex>(range.begin); v < range.end; ++v) {
        prefetch_around(v + 1, range);
        similarity_.list_close_vertices(v, range.worker, close);
        // So memory stays linear.
        const bool is_kept = close.size() <= 2 * std::size_t{graph_.degree(v)};
        remembered.push_back(is_kept ? static_cast<Vertex>(close.size()) : kNone);
        if (is_kept) remembered.append(close);
        for_each_pair(v, close, range.worker, [&](EdgeId edge, EdgeId) {
          if (!is_core(edge)) atomics::add(similar_counts_[edge], 1);
        });
      }
    });
  }

  // Unites similar cores, and returns pack(edge, core) for each core that reaches an edge that is none.
  Array<std::uint64_t> connect() {
    return collect<std::uint64_t>(executor_, graph_.slots(), kHeavyGrain, [&](Range range, auto& reached) {
      const Array<Vertex> remembered = std::move(remembered_[range.index]);
      const Vertex* next = remembered.data();
      for (auto v = static_cast<Vertex>(range.begin); v < range.end; ++v) {
        prefetch_around(v + 1, range);
        const Vertex count = *next++;
        if (count == kNone) similarity_.list_close_vertices(v, range.worker, close_[range.worker]);
        const std::span<const Vertex> close = count == kNone
                                                  ? std::span<const Vertex>(close_[range.worker])
                                                  : std::span(std::exchange(next, next + count), count);
        for_each_pair(v, close, range.worker, [&](EdgeId edge, EdgeId other) {
          if (!is_core(other)) return;
          if (is_core(edge)) {
            clusters_.unite(edge, other);
          } else {
            reached.push_back(pack(edge, other));
          }
        });
        unite_spokes(spokes_[range.worker]);
      }
    });
  }

  Grouping finish(Array<std::uint64_t> reached) {
    Array<Label> labels = tabulate(executor_, similarity_.edge_count(),
                                   [&](EdgeId edge) { return is_core(edge) ? clusters_.root(edge) : kNone; });
    for_each_index(executor_, reached.size(), [&](std::size_t i) {
      reached[i] = pack(high_half(reached[i]), labels[low_half(reached[i])]);
    });
    sort_numbers(executor_, reached);
    for (std::size_t begin = 0, end = 0, most = 0; begin < reached.size(); begin = end) {
      while (end < reached.size() && reached[end] == reached[begin]) ++end;
      Label& label = labels[high_half(reached[begin])];
      if (label != kNone && end - begin <= most) continue;
      label = low_half(reached[begin]);
      most = end - begin;
    }
    return renumber(executor_, std::move(labels), similarity_.edge_count());
  }

 private:
  bool is_core(EdgeId edge) const { return atomics::load(similar_counts_[edge]) >= core_edges_; }

  void prefetch_around(Vertex v, Range range) const {
    if (v >= range.end) return;
    for (const Vertex u : graph_.neighbours(v)) {
      graph_.prefetch_vertex(u);
      similarity_.prefetch(u);
    }
  }

  // All the similar pairs of an edge that is no core, and enough of any other's to show that it is one.
  template <class Visit>
  void for_each_pair(Vertex v, std::span<const Vertex> close, int worker, const Visit& visit) {
    for (const Vertex other : close) graph_.prefetch_vertex(other);
    for (const Vertex other : close) similarity_.for_each_close_pair(v, other, visit);
    Array<Spoke>& spokes = spokes_[worker];
    similarity_.list_spokes(v, core_edges_ + 1, spokes);
    for (const Spoke& spoke : spokes) {
      for (std::size_t i = 0;
           i < std::min<std::size_t>(spokes.size(), core_edges_ + 1) && spoke.slack + spokes[i].slack >= 0;
           ++i) {
        if (spokes[i].edge != spoke.edge) visit(spoke.edge, spokes[i].edge);
      }
    }
  }

  // A core that is similar to any core here is also similar to the one with the most slack.
  void unite_spokes(const Array<Spoke>& spokes) {
    const Spoke* best = nullptr;
    for (const Spoke& spoke : spokes) {
      if ((best == nullptr || spoke.slack > best->slack) && is_core(spoke.edge)) best = &spoke;
    }
    for (const Spoke& spoke : spokes) {
      if (best != nullptr && spoke.slack + best->slack >= 0 && is_core(spoke.edge))
        clusters_.unite(spoke.edge, best->edge);
    }
  }

  const Executor& executor_;
  const SortedGraph& graph_;
  const EdgeSimilarity& similarity_;
  std::uint32_t core_edges_;
  Array<std::uint32_t> similar_counts_;
  UnionFind clusters_;
  PerWorker<Array<Spoke>> spokes_;
  PerWorker<Array<Vertex>> close_;
  // For each task, each vertex's close vertices after their count, or kNone where there were too many to
  // keep.
  std::vector<Array<Vertex>> remembered_;
};

struct Leftover {
  Vertex u;
  Vertex v;
  EdgeId edge;
};

}  // namespace

Grouping cluster_edges(const Executor& executor, const SortedGraph& graph, const EdgeSimilarity& similarity,
                       std::uint32_t core_edges) {
  Scanner scanner(executor, graph, similarity, core_edges);
  scanner.count_similar_edges();
  return scanner.finish(scanner.connect());
}

void place_leftovers(const Executor& executor, const SortedGraph& graph, const EdgeSimilarity& similarity,
                     Grouping& clusters) {
  // Of a vertex's clusters, a leftover edge joins the one with most of that vertex's edges.
  Array<Label> home(graph.slots());
  auto leftovers = collect<Leftover>(executor, graph.slots(), kMediumGrain, [&](Range range, auto& out) {
    Array<Label> own;
    for (auto v = static_cast<Vertex>(range.begin); v < range.end; ++v) {
      own.clear();
      for (std::uint32_t at = 0; at < graph.degree(v); ++at) {
        const EdgeId edge = similarity.edge_at(v, at);
        if (clusters.of[edge] != kNone) own.push_back(clusters.of[edge]);
        if (clusters.of[edge] == kNone && v < graph.neighbours(v)[at])
          out.push_back({v, graph.neighbours(v)[at], edge});
      }
      std::ranges::sort(own);
      home[v] = kNone;
      for (std::size_t i = 0, most = 0; i < own.size(); ++i) {
        if (i < most || own[i - most] != own[i]) continue;
        home[v] = own[i];
        ++most;
      }
    }
  });
  sort_by_key(executor, leftovers, [&](const Leftover& edge) {
    return ~(std::uint64_t{graph.degree(edge.u)} + graph.degree(edge.v));
  });
  for (const auto& [u, v, edge] : leftovers) {
    if (home[u] != kNone && home[v] != kNone) continue;
    clusters.of[edge] = home[u] = home[v] =
        home[u] == home[v] ? clusters.count++ : std::min(home[u], home[v]);
  }
}

Cover vertices_of(const Executor& executor, const SortedGraph& graph, const EdgeSimilarity& similarity,
                  const Grouping& clusters) {
  auto entries = collect<std::uint64_t>(executor, graph.slots(), kMediumGrain, [&](Range range, auto& out) {
    for (auto v = static_cast<Vertex>(range.begin); v < range.end; ++v) {
      for (std::uint32_t at = 0; at < graph.degree(v); ++at) {
        const std::uint64_t entry = pack(v, clusters.of[similarity.edge_at(v, at)]);
        if (low_half(entry) != kNone && (out.empty() || out.back() != entry)) out.push_back(entry);
      }
    }
  });
  return cover_from(executor, std::move(entries), graph.slots(), clusters.count);
}

}  // namespace shoal
