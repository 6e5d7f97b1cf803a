// The scheme that Louvain, Leiden and smart local moving share: move vertices, form groups, and do the
// same to the graph of groups. They differ in what a group is.
#pragma once

#include <span>

#include "core/phases/context.hpp"
#include "core/phases/labels.hpp"
#include "core/phases/move_rater.hpp"

namespace shoal {

// In each of these, `communities` labels exactly the present vertices, before and after.

// Blondel et al. 2008: groups are the communities themselves.
void run_louvain(PhaseContext& context, const Graph& graph, Grouping& communities);

// One iteration of Waltman and van Eck 2013: groups come from local moving within each community. It
// ends early once it has gained `enough` modularity, and returns what it has gained.
double run_smart_local_moving(PhaseContext& context, const Graph& graph, Grouping& communities,
                              double enough);

// Traag, Waltman and van Eck 2019, with local moving on the way back down as well (Rotta and Noack
// 2011). Every community comes out connected, and within the context's limits.
void run_leiden(PhaseContext& context, const Graph& graph, Grouping& communities);

// What run_leiden() ends with, for the outcome of a single pass.
void keep_guarantees(PhaseContext& context, const Graph& graph, Grouping& communities);

// Louvain in a hurry, with moves on the way back down: a partition to compare others with.
void run_rough_pass(PhaseContext& context, const Graph& graph, Grouping& communities);

struct Pass {
  // A caller that keeps the vertices settled needs only groups to move.
  bool moves_vertices_first = true;
  bool moves_vertices_last = true;
  // The share of its degree that a vertex must gain.
  double least_vertex_gain = kNegligibleGain;
  // As in MovingLimits.
  double least_bond = 0;
};

// One of Leiden's passes, after which a community may not be connected. Returns the modularity gained.
double run_leiden_pass(PhaseContext& context, const Graph& graph, Grouping& communities, Pass pass);

// Connected groups inside `communities`, found by local moving from singletons. Vertices without
// edges are in none.
Grouping cluster_within(PhaseContext& context, const Graph& graph, std::span<const Label> communities);

}  // namespace shoal
