#include "core/phases/components.hpp"

#include "core/graph/build.hpp"
#include "core/phase.hpp"
#include "core/phases/sweep.hpp"
#include "parallel/union_find.hpp"

namespace shoal {
namespace {

// For each vertex of the range, its first two edges within its set.
Array<Edge> first_inner_edges(const Graph& graph, const Label* labels, Range range) {
  constexpr std::size_t kWanted = 2;
  // These many arcs are looked at whatever they hold, which leaves few branches to mispredict.
  constexpr std::size_t kHead = 4;
  const auto in_head = [](std::span<const Vertex> row, std::size_t at) {
    return row[std::min(at, row.size() - 1)];
  };
  Array<Edge> edges(kWanted * (range.end - range.begin) + 1);
  std::size_t found = 0;
  for (auto v = static_cast<Vertex>(range.begin); v < range.end; ++v) {
    if (graph.row_size(v + 12) > 0) {
      for (std::size_t at = 0; at < kHead; ++at)
        prefetch_line(labels + in_head(graph.neighbours(v + 12), at));
    }
    const std::span<const Vertex> row = graph.neighbours(v);
    const Label own = labels[v];
    if (own == kNone || row.empty()) continue;
    const std::size_t enough = found + kWanted;
    const auto try_edge = [&](Vertex u, bool counts) {
      edges[found] = {u, v};
      found += static_cast<std::size_t>(labels[u] == own) & static_cast<std::size_t>(counts) &
               static_cast<std::size_t>(found < enough);
    };
    for (std::size_t at = 0; at < kHead; ++at) try_edge(in_head(row, at), at < row.size());
    for (std::size_t at = kHead; at < row.size() && found < enough; ++at) try_edge(row[at], true);
  }
  edges.resize(found);
  return edges;
}

// The way to a root is a chain of cache misses, so each link of it is asked for in its turn.
void unite_all(UnionFind& pieces, std::span<const Edge> edges) {
  for (std::size_t i = 0; i < edges.size(); ++i) {
    if (i + 24 < edges.size()) {
      pieces.prefetch(edges[i + 24].u, 0);
      pieces.prefetch(edges[i + 12].u, 1);
      pieces.prefetch(edges[i + 12].v, 1);
      pieces.prefetch(edges[i + 5].u, 2);
    }
    pieces.unite(edges[i].u, edges[i].v);
  }
}

}  // namespace

Grouping connected_pieces(const Executor& executor, const Graph& graph, std::span<const Label> labels,
                          Label label_space) {
  const auto phase = executor.enter(Phase::kConnectivity);
  const Vertex slots = graph.slots();
  const std::size_t grain = vertex_grain(graph);
  UnionFind pieces(executor, slots);
  const auto root_of = [&](Vertex v) { return labels[v] == kNone ? kNone : pieces.root(v); };

  for_each_range(executor, slots, grain,
                 [&](Range range) { unite_all(pieces, first_inner_edges(graph, labels.data(), range)); });
  if (graph.traits().may_have_fixed()) {
    Array<Vertex> first_fixed = filled(executor, label_space, kNone);
    for_each_index(executor, slots, [&](Vertex v) {
      if (labels[v] == kNone || !graph.traits().is_fixed(v)) return;
      if (const Vertex first = atomics::exchange_if(first_fixed[labels[v]], kNone, v); first != kNone)
        pieces.unite(first, v);
    });
  }
  Array<Vertex> roots = tabulate(executor, slots, root_of);

  // Any piece may be the one that is skipped; that of an arbitrary member is probably the largest.
  Array<Vertex> skipped = filled(executor, label_space, kNone);
  for_each_index(executor, slots, [&](Vertex v) {
    if (labels[v] == kNone || roots[v] == v || atomics::load(skipped[labels[v]]) != kNone) return;
    atomics::store(skipped[labels[v]], roots[v]);
  });
  for_each_index(executor, slots, grain, [&](Vertex v) {
    if (labels[v] == kNone || roots[v] == skipped[labels[v]]) return;
    for (const Vertex u : graph.neighbours(v)) {
      if (labels[u] == labels[v]) pieces.unite(u, v);
    }
  });
  Array<Label> numbers = to_be_filled<Label>(executor, slots);
  const std::size_t count = scan(
      executor, slots, [&](Vertex v) { return labels[v] != kNone && pieces.is_root(v) ? 1U : 0U; },
      [&](Vertex v, std::size_t before) { numbers[v] = static_cast<Label>(before); });
  for_each_index(executor, slots, [&](Vertex v) {
    if (roots[v] != kNone) roots[v] = numbers[pieces.root(roots[v])];
  });
  return {std::move(roots), static_cast<Label>(count)};
}

}  // namespace shoal
