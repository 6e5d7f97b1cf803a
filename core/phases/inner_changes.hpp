// What moves do to the weight inside communities.
#pragma once

#include "core/phases/row_visits.hpp"

namespace shoal {

// Calls add(label, ticks), on any thread, for the two labels of each vertex that has gone from before(v) to
// after(v). Returns the sum of all those ticks.
template <class Before, class After, class Add>
Ticks for_inner_changes(const Executor& executor, const Graph& graph, const Array<Label>& labels,
                        std::span<const Vertex> moved, const Before& before, const After& after,
                        const Add& add) {
  const auto sums = visit_rows<Ticks>(executor, graph, moved, labels, [&](Vertex v, Array<Ticks>& out) {
    const Label from = before(v);
    const Label to = after(v);
    if (from == to || from == kNone || to == kNone) return;
    Ticks lost = 0;
    Ticks gained = 0;
    graph.for_each_arc(v, [&](Vertex u, Ticks ticks) {
      const Label was = before(u);
      const Label now = after(u);
      // A neighbour that has moved too counts its own end.
      const Ticks ends = u == v || was == now ? 2 * ticks : ticks;
      lost += was == from ? ends : 0;
      gained += now == to ? ends : 0;
    });
    if (lost != 0) add(from, -lost);
    if (gained != 0) add(to, gained);
    if (out.empty()) out.push_back(0);
    out[0] += gained - lost;
  });
  return std::accumulate(sums.begin(), sums.end(), Ticks{0});
}

}  // namespace shoal
