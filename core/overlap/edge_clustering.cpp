#include "core/overlap/edge_clustering.hpp"

#include <vector>

#include "parallel/sort.hpp"
#include "parallel/union_find.hpp"

namespace shoal {
namespace {

using Spoke = EdgeSimilarity::Spoke;

struct SimilarEdges {
  EdgeId edge;
  EdgeId other;
};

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
        spokes_(executor) {}

  // The one walk. Returns the pairs of close vertices' edges that were not both cores yet. Each has brought
  // an edge nearer to being one, which bounds their number.
  std::vector<Array<SimilarEdges>> count_similar_edges() {
    std::vector<Array<SimilarEdges>> undecided(range_count(executor_, graph_.slots(), kHeavyGrain));
    PerWorker<Array<Vertex>> scratch(executor_);
    for_each_range(executor_, graph_.slots(), kHeavyGrain, [&](Range range) {
      Array<Vertex>& close = scratch[range.worker];
      Array<SimilarEdges> pairs;
      const auto take = [&](EdgeId edge, EdgeId other) {
        if (is_core(edge) && is_core(other)) return clusters_.unite(edge, other);
        count(edge);
        count(other);
        pairs.push_back({edge, other});
      };
      for (auto v = static_cast<Vertex>(range.begin); v < range.end; ++v) {
        prefetch_around(v + 1, range);
        similarity_.list_close_vertices(v, range.worker, close);
        for (const Vertex other : close) graph_.prefetch_vertex(other);
        for (const Vertex other : close) similarity_.for_each_close_pair(v, other, take);
        for_each_spoke_pair(v, range.worker, [&](EdgeId edge, EdgeId) { count(edge); });
      }
      undecided[range.index] = pairs.copy();
    });
    return undecided;
  }

  // Unites similar cores, and returns pack(edge, core) for each core that reaches an edge that is none.
  Array<std::uint64_t> connect(std::vector<Array<SimilarEdges>> undecided) {
    return collect<std::uint64_t>(executor_, graph_.slots(), kHeavyGrain, [&](Range range, auto& reached) {
      const auto reach = [&](EdgeId edge, EdgeId core) {
        if (is_core(edge)) return clusters_.unite(edge, core);
        reached.push_back(pack(edge, core));
      };
      for (const auto [edge, other] : std::exchange(undecided[range.index], {})) {
        if (is_core(other)) {
          reach(edge, other);
        } else if (is_core(edge)) {
          reach(other, edge);
        }
      }
      for (auto v = static_cast<Vertex>(range.begin); v < range.end; ++v) {
        prefetch_around(v + 1, range);
        for_each_spoke_pair(v, range.worker, [&](EdgeId edge, EdgeId other) {
          if (is_core(other)) reach(edge, other);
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

  void count(EdgeId edge) {
    if (!is_core(edge)) atomics::add(similar_counts_[edge], 1);
  }

  void prefetch_around(Vertex v, Range range) const {
    if (v >= range.end) return;
    for (const Vertex u : graph_.neighbours(v)) {
      graph_.prefetch_vertex(u);
      similarity_.prefetch(u);
    }
  }

  // Of the pairs that are similar on v alone, all those of an edge that is no core, and enough of any other's
  // to show that it is one.
  template <class Visit>
  void for_each_spoke_pair(Vertex v, int worker, const Visit& visit) {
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
  return scanner.finish(scanner.connect(scanner.count_similar_edges()));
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
