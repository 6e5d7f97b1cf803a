// Dividing one community: its subgraph, and a search on that which prefers the parts that it has.
#pragma once

#include <optional>

#include "core/nesting/scene.hpp"

namespace shoal::nesting {

// The edges among a community's members. Its vertices are the scene's units, and its weights are ticks.
// Circles have no self-loops here, or a large town would fall apart for being less tight than they are.
struct Subgraph {
  Graph graph;
  // For each member, its vertex in the graph.
  Array<Vertex> unit_of;
};

// `members` are all those of `parent`, ascending.
Subgraph cut_out(const Executor& executor, const Scene& scene, Label parent, std::span<const Vertex> members);

// Connected parts, or nothing if the graph is better left whole. MembershipChanges to `present`, whose sets
// must be connected, have to be worth their price, and only those that are plain to see go beyond
// `volume_to_tear`.
std::optional<Grouping> divide(PhaseContext& context, const Graph& graph, std::optional<Grouping> present,
                               double volume_to_tear);

// A random graph has parts too. This is by how much the modularity of these is higher than that of those.
double lead_over_chance(const PhaseContext& context, const Graph& graph, const Grouping& parts);

}  // namespace shoal::nesting
