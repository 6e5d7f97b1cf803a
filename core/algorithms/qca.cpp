#include "core/algorithms/qca.hpp"

#include <utility>

#include "core/graph/netting.hpp"
#include "core/graph/sorted_graph.hpp"
#include "core/phases/aggregation.hpp"
#include "core/phases/local_moving.hpp"
#include "core/phases/multilevel.hpp"
#include "parallel/intersect.hpp"
#include "parallel/union_find.hpp"

namespace shoal {
namespace {

// The modularity gain, in ticks, of moving v to another community.
double gain_of_joining(const PhaseContext& context, const Graph& graph, const Array<Label>& labels,
                       const Volumes& volumes, Vertex v, Label to) {
  Ticks pull = 0;
  graph.for_each_arc(v, [&](Vertex u, Ticks ticks) {
    if (u != v)
      pull += ticks * (static_cast<int>(labels[u] == to) - static_cast<int>(labels[u] == labels[v]));
  });
  const auto degree = static_cast<double>(graph.degree(v));
  const double crowding = static_cast<double>(volumes[to] - volumes[labels[v]]) + degree;
  return static_cast<double>(pull) - context.penalty(graph) * degree * crowding - kNegligibleGain * degree;
}

// Within the flagged communities, the vertices that triangles tie together; any other is on its own.
// The remaining communities stay whole.
Grouping find_cores(const Executor& executor, const Graph& graph, const Grouping& communities,
                    const Array<std::uint8_t>& flagged) {
  const SortedGraph sorted(executor, graph);
  const Array<Label>& labels = communities.of;
  const auto is_flagged = [&](Vertex v) { return labels[v] != kNone && flagged[labels[v]] != 0; };
  UnionFind cores(executor, graph.slots());
  for_each_index(executor, graph.slots(), kMediumGrain / 4, [&](Vertex v) {
    if (!is_flagged(v)) return;
    for (const Vertex u : sorted.neighbours(v)) {
      if (u > v || labels[u] != labels[v]) continue;
      bool in_triangle = false;
      for_each_common(sorted.neighbours(v), sorted.neighbours(u), [&](std::size_t at, std::size_t) {
        in_triangle = in_triangle || labels[sorted.neighbours(v)[at]] == labels[v];
      });
      if (in_triangle) cores.unite(u, v);
    }
  });
  const auto unit = [&](Vertex v) { return is_flagged(v) ? communities.count + cores.root(v) : labels[v]; };
  return renumber(executor, tabulate(executor, graph.slots(), unit),
                  std::size_t{communities.count} + graph.slots());
}

}  // namespace

void Qca::start(const Graph& graph, Grouping initial) {
  communities() = std::move(initial);
  run_louvain(context(), graph, communities());
}

Touched Qca::update(Graph& graph, Delta& delta) {
  Array<Label>& labels = communities().of;
  Volumes volumes(executor(), graph, labels, label_space());
  labels.resize(delta.slots, kNone);
  for (const RowChange& row : delta.rows) {
    if (row.arrives()) labels[row.vertex] = volumes.take_label();
  }

  Array<Label> weakened;
  for (const ArcChange& edge : edges_in_order(executor(), delta)) {
    const int scale = graph.scale().exponent();
    apply_edge(executor(), graph, edge);
    if (graph.scale().exponent() == scale) {
      for (const Vertex end : {edge.source, edge.target})
        volumes[labels[end]] += graph.scale()(edge.after) - graph.scale()(edge.before);
    } else {
      volumes = Volumes(executor(), graph, labels, volumes.size());
    }
    const bool inner = labels[edge.source] == labels[edge.target];
    if (!inner && edge.after > edge.before) take_crossing_edge(graph, edge.source, edge.target, volumes);
    // Losing a leaf does not weaken what it hung from.
    const bool was_leaf = graph.row_size(edge.source) == 0 || graph.row_size(edge.target) == 0;
    if (inner && edge.after == 0 && !was_leaf && edge.source != edge.target)
      weakened.push_back(labels[edge.source]);
  }
  apply_declarations(executor(), graph, delta);
  communities().count = volumes.size();
  if (!weakened.empty()) rebuild_around_cores(graph, weakened);
  communities() = carried_over(graph);
  return std::nullopt;
}

// This is also how a newcomer, which starts alone, comes to its best neighbouring community.
void Qca::take_crossing_edge(const Graph& graph, Vertex u, Vertex v, Volumes& volumes) {
  Array<Label>& labels = communities().of;
  const auto move = [&](Vertex mover, Label to) {
    volumes.move(graph.degree(mover), std::exchange(labels[mover], to), to);
  };
  const double gain_of_u = gain_of_joining(context(), graph, labels, volumes, u, labels[v]);
  const double gain_of_v = gain_of_joining(context(), graph, labels, volumes, v, labels[u]);
  if (std::max(gain_of_u, gain_of_v) <= 0) return;
  const Vertex mover = gain_of_u > gain_of_v ? u : v;
  move(mover, labels[mover == u ? v : u]);

  const MoveRater rater(context(), graph, labels, volumes);
  for (const Vertex neighbour : graph.neighbours(mover)) {
    const Rating best = rater.best_move(neighbour);
    if (best.to != kNone && rater.is_worthwhile(neighbour, best)) move(neighbour, best.to);
  }
}

// Each core moves as one, and each other member by itself, to the community that suits it best.
void Qca::rebuild_around_cores(const Graph& graph, std::span<const Label> weakened) {
  Array<std::uint8_t> flagged(label_space(), 0);
  for (const Label label : weakened) flagged[label] = 1;
  for_each_index(executor(), graph.slots(), [&](Vertex v) {
    if (!graph.present(v)) communities().of[v] = kNone;
  });
  const Grouping units = find_cores(executor(), graph, communities(), flagged);
  const Graph of_units = aggregate(context(), graph, units, list_members(executor(), units));
  Array<Label> chosen = tabulate(executor(), units.count, [](Label unit) { return unit; });
  Volumes volumes = measure_singletons(context(), of_units);
  move_vertices(context(), of_units, chosen, volumes, {.share = tuning::kLouvainStop});
  communities() = {tabulate(executor(), graph.slots(),
                            [&](Vertex v) { return units.of[v] == kNone ? kNone : chosen[units.of[v]]; }),
                   volumes.size()};
}

}  // namespace shoal
