#include "core/phases/components.hpp"

#include "core/phase.hpp"
#include "core/phases/sweep.hpp"
#include "parallel/union_find.hpp"

namespace shoal {

Grouping connected_pieces(const Executor& executor, const Graph& graph, std::span<const Label> labels,
                          Label label_space) {
  const auto phase = executor.enter(Phase::kConnectivity);
  const Vertex slots = graph.slots();
  const std::size_t grain = vertex_grain(graph);
  UnionFind pieces(executor, slots);
  const auto link = [&](Vertex v, std::uint32_t most) {
    for (const Vertex u : graph.neighbours(v)) {
      if (labels[u] != labels[v]) continue;
      pieces.unite(u, v);
      if (--most == 0) return;
    }
  };
  const auto root_of = [&](Vertex v) { return labels[v] == kNone ? kNone : pieces.root(v); };

  for_each_index(executor, slots, grain, [&](Vertex v) {
    if (v + 8 < slots) {
      const std::span<const Vertex> soon = graph.neighbours(v + 8);
      for (const Vertex u : soon.first(std::min<std::size_t>(soon.size(), 3))) {
        prefetch_line(&labels[u]);
        pieces.prefetch(u);
      }
    }
    if (labels[v] != kNone) link(v, 2);
  });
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
    if (labels[v] != kNone && roots[v] != skipped[labels[v]]) link(v, kNone);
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
