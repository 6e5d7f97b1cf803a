#include "core/metrics/modularity.hpp"

#include "core/graph/row_stream.hpp"
#include "core/phases/labels.hpp"

namespace shoal {

double ModularitySums::modularity(Ticks volume, double resolution) const {
  if (volume == 0) return 0;
  const auto total = static_cast<double>(volume);
  return static_cast<double>(inner) / total -
         resolution * (static_cast<double>(squared_volumes) / (total * total));
}

ModularitySums modularity_sums(const Executor& executor, const Graph& graph, std::span<const Label> labels,
                               Label label_space) {
  PerWorker<Array<Vertex>> scratch(executor);
  Ticks inner_volume = 0;
  for_each_range(executor, graph.slots(), kMediumGrain, [&](Range range) {
    Ticks inner = 0;
    const RowView view = graph.view();
    auto rows = rows_of_slots(graph, range.begin, range.end, scratch[range.worker]);
    for (auto v = static_cast<Vertex>(range.begin); v < range.end; ++v) {
      Lookahead lookahead = rows.next();
      const Label own = labels[v];
      if (own == kNone) continue;
      Ticks outside = 0;
      const auto add = [&](Vertex u, Ticks ticks) {
        outside += ticks & -static_cast<Ticks>(labels[u] != own);
      };
      if (lookahead.is_idle()) {
        view.for_each_arc(v, add);
      } else {
        view.for_each_arc(v, [&](Vertex u, Ticks ticks) {
          prefetch_line(&labels[lookahead.far()]);
          lookahead.advance_along();
          add(u, ticks);
        });
      }
      inner += view.degree(v) - outside;
    }
    atomics::add(inner_volume, inner);
  });
  const Volumes volumes(executor, graph, labels, label_space);
  return {inner_volume, sum(executor, label_space,
                            [&](Label label) { return WideTicks{volumes[label]} * volumes[label]; })};
}

}  // namespace shoal
