#include "core/phases/team_rating.hpp"

#include "parallel/sort.hpp"

namespace shoal {

Array<LabelTicks> rate_as_team(PhaseContext& context, const Graph& graph, std::span<const Vertex> vertices,
                               const Label* labels, Label label_space, const Label* bounds) {
  const Executor& executor = context.executor();
  Array<std::size_t> firsts(vertices.size());
  const std::size_t arcs = scan(
      executor, vertices.size(), [&](std::size_t i) { return graph.row_size(vertices[i]); },
      [&](std::size_t i, std::size_t before) { firsts[i] = before; });

  // A task takes a stretch of the rows laid end to end, wherever they begin.
  auto parts =
      collect<LabelTicks>(executor, arcs, 4 * kMediumGrain, [&](Range range, Array<LabelTicks>& out) {
        auto i = static_cast<std::size_t>(std::ranges::upper_bound(firsts, range.begin) - firsts.begin()) - 1;
        // Counting first lets the cache misses overlap, which the table's branches would not.
        RatingTables tables = context.open_tables(range.worker, label_space);
        LabelTicks* const first = tables.room_for(range.end - range.begin);
        LabelTicks* next = first;
        for (; i < vertices.size() && firsts[i] < range.end; ++i) {
          const Vertex v = vertices[i];
          const std::size_t last = std::min<std::size_t>(graph.row_size(v), range.end - firsts[i]);
          graph.for_each_arc(
              v, range.begin - std::min(range.begin, firsts[i]), last, [&](Vertex u, Ticks ticks) {
                *next = {ticks, labels[u]};
                next +=
                    static_cast<int>(u != v) & static_cast<int>(bounds == nullptr || bounds[u] == bounds[v]);
              });
        }
        tables.tally({first, next}, [&](Label label, Ticks ticks) { out.push_back({ticks, label}); });
      });

  sort_by_key(executor, parts, [](const LabelTicks& part) -> std::uint64_t { return part.label; });
  const auto starts = run_starts(executor, parts.size(), [&](std::size_t i) { return parts[i].label; });
  return tabulate(executor, starts.size() - 1, [&](std::size_t run) {
    LabelTicks total{0, parts[starts[run]].label};
    for (std::size_t i = starts[run]; i < starts[run + 1]; ++i) total.ticks += parts[i].ticks;
    return total;
  });
}

}  // namespace shoal
