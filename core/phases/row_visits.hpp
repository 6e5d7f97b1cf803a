// Reading the rows of a scattered list of vertices. A row is three cache misses away, each depending on
// the one before, so each is asked for a few vertices before the next.
#pragma once

#include <span>

#include "core/phases/task_sizes.hpp"

namespace shoal {

// Calls visit(vertex, out) for each, after asking for its own and its first neighbours' entries in `cells`.
// Returns what the calls append, in the order of the vertices.
template <class T, class Cell, class Visit>
Array<T> visit_rows(const Executor& executor, const Graph& graph, std::span<const Vertex> vertices,
                    const Array<Cell>& cells, const Visit& visit) {
  constexpr std::size_t kLag = 4;
  constexpr std::size_t kFirstNeighbours = 24;
  // Most of a tree's levels are short, and at three misses a vertex even they are worth sharing out.
  const std::size_t grain = std::min(vertex_grain(graph) / 4 + 1, kHeavyGrain / 2 + vertices.size() / 16);
  return collect<T>(executor, vertices.size(), finer_grain(executor, vertices.size(), grain),
                    [&](Range range, Array<T>& out) {
                      const auto with_lag = [&](std::size_t at, std::size_t lag, const auto& stage) {
                        if (at >= range.begin + lag && at < range.end + lag) stage(vertices[at - lag]);
                      };
                      for (std::size_t at = range.begin; at < range.end + 4 * kLag; ++at) {
                        with_lag(at, 0, [&](Vertex v) {
                          graph.prefetch_row(v);
                          prefetch_line(&cells[v]);
                        });
                        with_lag(at, 2 * kLag, [&](Vertex v) { graph.prefetch_arcs(v); });
                        with_lag(at, 3 * kLag, [&](Vertex v) {
                          const std::span<const Vertex> row = graph.neighbours(v);
                          for (const Vertex u : row.first(std::min(row.size(), kFirstNeighbours)))
                            prefetch_line(&cells[u]);
                        });
                        with_lag(at, 4 * kLag, [&](Vertex v) { visit(v, out); });
                      }
                    });
}

}  // namespace shoal
