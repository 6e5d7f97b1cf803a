#include "core/phases/joint_moves.hpp"

#include "core/phases/inner_changes.hpp"

namespace shoal {

Ticks JointMoves::move_masses(const Executor& executor, const Graph& graph, const Array<Label>& labels,
                              std::span<const Vertex> vertices, std::span<const Label> destinations,
                              Volumes& volumes) {
  extend(executor, destinations_, labels.size(), kNone);
  for_each_index(executor, vertices.size(), kMediumGrain / 2, [&](std::size_t i) {
    const Masses masses = graph.masses(vertices[i]);
    volumes.add_masses(labels[vertices[i]], -masses);
    volumes.add_masses(destinations_[vertices[i]] = destinations[i], masses);
  });
  const Ticks inner = for_inner_changes(
      executor, graph, labels, vertices, [&](Vertex v) { return labels[v]; },
      [&](Vertex v) { return destinations_[v] != kNone ? destinations_[v] : labels[v]; },
      [&](Label label, Ticks ticks) { volumes.add_masses(label, {.inner = ticks}); });
  for_each_index(executor, vertices.size(), [&](std::size_t i) { destinations_[vertices[i]] = kNone; });
  return inner;
}

Ticks JointMoves::move(const Executor& executor, const Graph& graph, Array<Label>& labels,
                       std::span<const Move> moves, Volumes& volumes) {
  const Ticks inner =
      move_masses(executor, graph, labels,
                  tabulate(executor, moves.size(), [&](std::size_t i) { return moves[i].vertex; }),
                  tabulate(executor, moves.size(), [&](std::size_t i) { return moves[i].to; }), volumes);
  for_each_index(executor, moves.size(), kMediumGrain, [&](std::size_t i) {
    const auto [v, from, to] = moves[i];
    volumes.move(graph.degree(v), from, to);
    labels[v] = to;
  });
  return inner;
}

}  // namespace shoal
