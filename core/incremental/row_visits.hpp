// Reading the rows of a scattered list of vertices. A row is three cache misses away, each depending on
// the one before, so a few dozen vertices go through each of them together.
#pragma once

#include <span>

#include "core/phases/sweep.hpp"

namespace shoal {

// Calls visit(vertex, out) for each, after asking for its own and its first neighbours' entries in `cells`.
// Returns what the calls append, in the order of the vertices.
template <class T, class Cell, class Visit>
Array<T> visit_rows(const Executor& executor, const Graph& graph, std::span<const Vertex> vertices,
                    const Array<Cell>& cells, const Visit& visit) {
  constexpr std::size_t kTogether = 32;
  constexpr std::size_t kFirstNeighbours = 24;
  return collect<T>(executor, vertices.size(), vertex_grain(graph) / 4 + 1, [&](Range range, Array<T>& out) {
    for (std::size_t first = range.begin; first < range.end; first += kTogether) {
      const std::span<const Vertex> some = vertices.subspan(first, std::min(kTogether, range.end - first));
      for (const Vertex v : some) {
        graph.prefetch_row(v);
        prefetch_line(&cells[v]);
      }
      for (const Vertex v : some) graph.prefetch_arcs(v);
      for (const Vertex v : some) {
        const std::span<const Vertex> row = graph.neighbours(v);
        for (const Vertex u : row.first(std::min(row.size(), kFirstNeighbours))) prefetch_line(&cells[u]);
      }
      for (const Vertex v : some) visit(v, out);
    }
  });
}

}  // namespace shoal
