#include "core/algorithms/qca.hpp"

#include <array>
#include <utility>

#include "core/graph/netting.hpp"
#include "core/phases/contraction.hpp"
#include "core/phases/multilevel.hpp"
#include "parallel/intersect.hpp"
#include "parallel/sort.hpp"
#include "parallel/union_find.hpp"

namespace shoal {

// In ticks.
double Qca::gain_of_joining(const Graph& graph, Vertex v, Label to) {
  const auto degree = static_cast<double>(graph.degree(v));
  const double crowding = static_cast<double>(volumes()[to] - volumes()[labels()[v]]) + degree;
  return static_cast<double>(pull_of(graph, v, to)) - context().penalty(graph) * degree * crowding -
         kNegligibleGain * degree;
}

Touched Qca::update(Graph& graph, Delta& delta) {
  admit(delta);
  Array<Label> weakened;
  for (const ArcDelta& edge : edges_in_order(executor(), delta)) {
    const TickScale scale = graph.scale();
    apply_edge(executor(), graph, edge);
    const std::array arcs{edge, ArcDelta{edge.target, edge.source, edge.before, edge.after}};
    count_changes(graph, std::span(arcs).first(edge.source == edge.target ? 1 : 2), scale);
    const bool inner = labels()[edge.source] == labels()[edge.target];
    if (!inner && edge.after > edge.before) take_crossing_edge(graph, edge.source, edge.target);
    // Losing a leaf does not weaken what it hung from.
    const bool was_leaf = graph.row_size(edge.source) == 0 || graph.row_size(edge.target) == 0;
    if (inner && edge.after == 0 && !was_leaf && edge.source != edge.target)
      weakened.push_back(labels()[edge.source]);
  }
  apply_declarations(executor(), graph, delta);
  if (!weakened.empty()) rebuild_around_cores(graph, weakened);
  return dismiss(graph, delta);
}

// This is also how a newcomer, which starts alone, comes to its best neighbouring community.
void Qca::take_crossing_edge(const Graph& graph, Vertex u, Vertex v) {
  const double gain_of_u = gain_of_joining(graph, u, labels()[v]);
  const double gain_of_v = gain_of_joining(graph, v, labels()[u]);
  if (std::max(gain_of_u, gain_of_v) <= 0) return;
  const Vertex mover = gain_of_u > gain_of_v ? u : v;
  move(graph, mover, labels()[mover == u ? v : u]);
  const auto is_outside = [&](Vertex neighbour) { return labels()[neighbour] != labels()[mover]; };
  settle(graph, filter(executor(), graph.neighbours(mover), is_outside), [](Vertex) { return true; });
}

// The vertices that triangles within their community tie together. Any other is on its own.
Grouping Qca::find_cores(const Graph& graph, const Region& region) {
  const auto size = static_cast<Vertex>(region.vertices.size());
  places_.resize(graph.slots());
  for_each_index(executor(), size, [&](Vertex i) { places_[region.vertices[i]] = i; });
  const Array<Label>& own = labels();
  UnionFind cores(executor(), region.graph.slots());
  for_each_index(executor(), size, kMediumGrain / 4, [&](Vertex i) {
    const Vertex v = region.vertices[i];
    const std::span<const Vertex> row = graph.neighbours(v);
    for (const Vertex u : row) {
      if (u >= v || own[u] != own[v] || cores.root(places_[u]) == cores.root(i)) continue;
      bool in_triangle = false;
      for_each_common(row, graph.neighbours(u), [&](std::size_t at, std::size_t) {
        in_triangle = in_triangle || (row[at] != u && row[at] != v && own[row[at]] == own[v]);
      });
      if (in_triangle) cores.unite(places_[u], i);
    }
  });
  const auto core_of = [&](Vertex i) { return region.graph.degree(i) > 0 ? cores.root(i) : kNone; };
  return renumber(executor(), tabulate(executor(), region.graph.slots(), core_of), region.graph.slots());
}

// A set that has communities from around the region gets the label of the largest. Any others join it, as the
// search has assumed. Returns their members.
Array<Vertex> Qca::merge_communities_around(const Graph& graph, const Region& region, const Grouping& found,
                                            Array<Label>& homes) {
  const std::size_t first = region.vertices.size();
  const std::span<const Label> around = std::span(region.labels).subspan(first);
  const auto home_of = [&](std::size_t i) -> Label& { return homes[found.of[first + i]]; };
  for (std::size_t i = 0; i < around.size(); ++i) home_of(i) = around[i];
  for (std::size_t i = 0; i < around.size(); ++i) {
    if (volumes()[around[i]] > volumes()[home_of(i)]) home_of(i) = around[i];
  }
  Array<Label> ending;
  for (std::size_t i = 0; i < around.size(); ++i) {
    if (home_of(i) != around[i]) ending.push_back(around[i]);
  }
  if (ending.empty()) return {};
  Array<Vertex> members = members_of(graph, ending);
  for (const Vertex v : members)
    move(graph, v,
         home_of(static_cast<std::size_t>(std::ranges::lower_bound(around, labels()[v]) - around.begin())));
  return members;
}

// Cores and single members merge, with each other and with the communities around, until none gains by it.
// Only the rows of communities that are weakened or merged are read.
void Qca::rebuild_around_cores(const Graph& graph, std::span<const Label> weakened) {
  const Array<Vertex> members = members_of(graph, weakened);
  const Region region =
      cutter_.cut(executor(), graph, labels(), volumes(),
                  filter<Vertex>(executor(), members, [&](Vertex v) { return graph.row_size(v) > 0; }));
  if (region.vertices.empty()) return;
  const Contraction cores(context(), region.graph, find_cores(graph, region));
  Grouping merged = complete(executor(), cores.graph(), {}, 0);
  run_rough_pass(context(), cores.graph(), merged);
  const Grouping found = cores.down(executor(), merged);

  Array<Label> homes = match_labels(executor(), region.graph, region.labels, found);
  Array<Vertex> stirred = merge_communities_around(graph, region, found, homes);
  for (std::size_t i = 0; i < region.vertices.size(); ++i) {
    Label& home = homes[found.of[i]];
    if (home == kNone) home = take_label();
    const Vertex v = region.vertices[i];
    if (home == labels()[v]) continue;
    move(graph, v, home);
    stirred.push_back(v);
    stirred.append(graph.neighbours(v));
  }
  sort_unique(executor(), stirred);
  settle(graph, std::move(stirred), [](Vertex) { return true; });
}

}  // namespace shoal
