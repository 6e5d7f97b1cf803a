#include "core/metrics/set_ticks.hpp"

#include "core/graph/row_stream.hpp"
#include "core/phases/volumes.hpp"

namespace shoal {

Array<SetTicks> count_set_ticks(const Executor& executor, const Graph& graph, std::span<const Label> labels,
                                Label label_space, std::span<const Label> wanted) {
  if (wanted.empty()) return {};
  Array<std::uint32_t> place_of = filled(executor, label_space, kNone);
  for_each_index(executor, static_cast<std::uint32_t>(wanted.size()),
                 [&](std::uint32_t i) { place_of[wanted[i]] = i; });
  const Array<Vertex> members = select(
      executor, graph.slots(), [&](Vertex v) { return labels[v] != kNone && place_of[labels[v]] != kNone; });
  Array<Ticks> inner = filled<Ticks>(executor, wanted.size(), 0);
  Array<Ticks> volumes = filled<Ticks>(executor, wanted.size(), 0);
  PerWorker<Array<Vertex>> scratch(executor);
  for_each_range(executor, members.size(), kLightGrain, [&](Range range) {
    RowStream rows(
        graph, range.begin, range.end, [&](std::size_t i) { return members[i]; }, scratch[range.worker]);
    VolumeBuffer held_inner;
    VolumeBuffer held_volumes;
    for (std::size_t i = range.begin; i < range.end; ++i) {
      Lookahead lookahead = rows.next();
      const Vertex v = members[i];
      const Label own = labels[v];
      Ticks outside = 0;
      graph.for_each_arc(v, [&](Vertex u, Ticks ticks) {
        prefetch_line(&labels[lookahead.far()]);
        lookahead.advance();
        outside += ticks * static_cast<Ticks>(labels[u] != own);
      });
      held_inner.add(inner, place_of[own], graph.degree(v) - outside);
      held_volumes.add(volumes, place_of[own], graph.degree(v));
    }
    held_inner.flush(inner);
    held_volumes.flush(volumes);
  });
  return tabulate(executor, wanted.size(), [&](std::size_t i) { return SetTicks{inner[i], volumes[i]}; });
}

Array<SetTicks> count_set_ticks(const Executor& executor, const Graph& graph, const Cover& cover,
                                std::span<const Label> wanted) {
  if (wanted.empty()) return {};
  const Cover members = cover.inverted(executor);
  Array<SetTicks> counted(wanted.size(), SetTicks{});
  for_each_index(executor, wanted.size(), uneven_grain(wanted.size()), [&](std::size_t i) {
    for (const Vertex v : members.of(wanted[i])) {
      Ticks outside = 0;
      graph.for_each_arc(v, [&](Vertex u, Ticks ticks) {
        outside += std::ranges::binary_search(cover.of(u), wanted[i]) ? 0 : ticks;
      });
      counted[i].inner += graph.degree(v) - outside;
      counted[i].volume += graph.degree(v);
    }
  });
  return counted;
}

Array<Ticks> count_inner_ticks(const Executor& executor, const Graph& graph, std::span<const Label> labels,
                               Label label_space) {
  const Array<SetTicks> all =
      count_set_ticks(executor, graph, labels, label_space,
                      tabulate(executor, label_space, [](Label label) { return label; }));
  return tabulate(executor, label_space, [&](Label label) { return all[label].inner; });
}

}  // namespace shoal
