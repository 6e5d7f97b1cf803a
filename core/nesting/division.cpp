#include "core/nesting/division.hpp"

#include "core/graph/build.hpp"
#include "core/incremental/adoption.hpp"
#include "core/phases/components.hpp"
#include "core/phases/row_visits.hpp"
#include "core/search/leiden.hpp"
#include "core/search/recombination.hpp"

namespace shoal::nesting {
namespace {

// A row of the subgraph is written where the whole row would be, so that no pass has to count first.
Graph graph_of_vertices(const Executor& executor, const Scene& scene, Label parent,
                        std::span<const Vertex> members) {
  const Graph& graph = scene.graph;
  const Label* parents = scene.above.labels().data();
  Array<Row> rows(members.size());
  const std::size_t room = scan(
      executor, members.size(), [&](std::size_t i) { return graph.row_size(members[i]); },
      [&](std::size_t i, std::size_t offset) { rows[i].offset = offset; });
  const WeightKind of_ticks = graph.volume() <= kNone ? WeightKind::kSmallWhole : WeightKind::kLargeWhole;
  ArcStore arcs(graph.is_unweighted() ? WeightKind::kUnit : of_ticks, room);
  Array<Ticks> degrees(members.size());
  const auto loops =
      visit_rows<Vertex>(executor, graph, members, scene.above.labels(), [&](Vertex v, auto& out) {
        const Vertex own = scene.places[v];
        Row& row = rows[own];
        std::size_t at = row.offset;
        Ticks degree = 0;
        graph.for_each_arc(v, [&](Vertex u, Ticks ticks) {
          if (parents[u] != parent) return;
          arcs.set(at++, scene.places[u], static_cast<double>(ticks));
          degree += u == v ? 2 * ticks : ticks;
          if (u == v) out.push_back(v);
        });
        row.size = row.capacity = static_cast<std::uint32_t>(at - row.offset);
        degrees[own] = degree;
      });
  Graph cut(executor, std::move(rows), std::move(arcs), std::move(degrees), loops.size());
  cut.traits().set_age(graph.unit_ticks(), 0);
  return cut;
}

Graph graph_of_circles(const Executor& executor, const Scene& scene, Label parent,
                       std::span<const Vertex> members, Vertex circles) {
  struct Crossing {
    Edge circles;
    Ticks ticks;
  };
  const Array<Label>& circle_of = scene.circles->labels();
  const auto crossings =
      visit_rows<Crossing>(executor, scene.graph, members, circle_of, [&](Vertex v, auto& out) {
        scene.graph.for_each_arc(v, [&](Vertex u, Ticks ticks) {
          if (circle_of[u] < circle_of[v] && (scene.is_under_root || scene.above.labels()[u] == parent))
            out.push_back({{scene.places[circle_of[u]], scene.places[circle_of[v]]}, ticks});
        });
      });
  return build_graph(
      executor, circles,
      {tabulate(executor, crossings.size(), [&](std::size_t i) { return crossings[i].circles; }),
       tabulate(executor, crossings.size(),
                [&](std::size_t i) { return static_cast<double>(crossings[i].ticks); }),
       Repeats::kAddUp});
}

Grouping search_afresh(PhaseContext& context, const Graph& graph, Pass pass) {
  Grouping parts = complete(context.executor(), graph, {}, 0);
  if (context.effort() == Effort::kBest) {
    run_leiden(context, graph, parts);
    return parts;
  }
  run_leiden_pass(context, graph, parts, pass);
  return connected_pieces(context.executor(), graph, parts.of, parts.count);
}

Grouping improve(PhaseContext& context, const Graph& graph, Grouping present, double volume_to_tear) {
  // Where all may move, small gains are worth having too.
  const double least_gain =
      volume_to_tear < static_cast<double>(graph.volume()) ? tuning::kPriceInTree : tuning::kPriceOfMoving;
  Grouping proposed = present.copy(context.executor());
  if (run_leiden_pass(context, graph, proposed, {.least_vertex_gain = least_gain}) <= 0) return present;
  Allowance allowance{HUGE_VAL, 0, volume_to_tear, tuning::kGainToTear};
  const Adoption adoption = adopt_pieces(context, graph, present, proposed, allowance);
  if (adoption.gain <= 0) return present;
  return connected_pieces(context.executor(), graph, adoption.partition.of, adoption.partition.count);
}

// A ring of four is as good in halves as whole.
bool beats_the_whole(const PhaseContext& context, const Graph& graph, const Grouping& parts) {
  constexpr double kRounding = 1e-9;
  if (parts.count < 2 || graph.volume() == 0) return parts.count >= 2;
  const double whole =
      context.objective() == nullptr
          ? 1 - context.resolution()
          : merit_of(context, graph, {filled<Label>(context.executor(), graph.slots(), 0), 1});
  return merit_of(context, graph, parts) > whole + kRounding;
}

}  // namespace

Subgraph cut_out(const Executor& executor, const Scene& scene, Label parent,
                 std::span<const Vertex> members) {
  Subgraph cut{{}, Array<Vertex>(members.size())};
  Vertex units = 0;
  for (std::size_t i = 0; i < members.size(); ++i) {
    std::uint32_t& place = scene.places[scene.unit_of(members[i])];
    if (place == kNone) place = units++;
    cut.unit_of[i] = place;
  }
  cut.graph = scene.circles != nullptr ? graph_of_circles(executor, scene, parent, members, units)
                                       : graph_of_vertices(executor, scene, parent, members);
  for (const Vertex v : members) scene.places[scene.unit_of(v)] = kNone;
  if (cut.graph.vertex_count() < units)
    cut.graph.declare(select(executor, units, [&](Vertex unit) { return !cut.graph.present(unit); }));
  return cut;
}

std::optional<Grouping> divide(PhaseContext& context, const Graph& graph, std::optional<Grouping> present,
                               double volume_to_tear) {
  Grouping parts = present ? improve(context, graph, std::move(*present), volume_to_tear)
                           : search_afresh(context, graph, kFastPass);
  if (beats_the_whole(context, graph, parts)) return parts;
  // Before it stays a leaf of any size, it has a more careful search.
  parts = search_afresh(context, graph, {});
  return beats_the_whole(context, graph, parts) ? std::optional(std::move(parts)) : std::nullopt;
}

// That of a random graph is from Guimerà, Sales-Pardo and Amaral 2004, and Reichardt and Bornholdt 2006.
// Uneven weights count as the fewer even ones that would vary as much.
double lead_over_chance(const PhaseContext& context, const Graph& graph, const Grouping& parts) {
  if (graph.volume() == 0) return 0;
  const double squares = sum(context.executor(), graph.slots(), [&](Vertex v) {
    double own = 0;
    graph.for_each_arc(
        v, [&](Vertex, Ticks ticks) { own += static_cast<double>(ticks) * static_cast<double>(ticks); });
    return own;
  });
  const auto volume = static_cast<double>(graph.volume());
  const double degree = volume * volume / squares / graph.slots();
  return merit_of(context, graph, parts) - std::max(std::pow(2 / degree, 2.0 / 3), 0.97 / std::sqrt(degree));
}

}  // namespace shoal::nesting
