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

// Louvain in a hurry, with moves on the way back down: a partition to compare others with.
void run_rough_pass(PhaseContext& context, const Graph& graph, Grouping& communities);

struct Pass {
  // A caller that keeps the vertices settled needs only groups to move.
  bool moves_vertices_first = true;
  bool moves_vertices_last = true;
  // The share of its degree that a vertex must gain.
  double least_vertex_gain = kNegligibleGain;
  // These two are as in MovingLimits, and count on the way up.
  double last_sweep_share = tuning::kLeidenStop;
  int sweeps = tuning::kMostSweeps;
  // Up or down, a sweep is the last if it adds no more modularity than this.
  double negligible_sweep = tuning::kNegligibleSweep;
  // Whether a level of singletons starts from stars, if it is not small. The pass's gain is then an estimate.
  bool forms_stars = false;
  // Whether communities that have just formed out of singletons are refined, if the level is not large.
  bool refines_fresh_sets = true;
  // How often the first graph of groups that is small enough has a pass, as long as that gains.
  int repeats = 1;
};

// One pass of Traag, Waltman and van Eck 2019, with local moving on the way back down as well (Rotta and
// Noack 2011). A community may then not be connected. Returns the modularity gained.
double run_leiden_pass(PhaseContext& context, const Graph& graph, Grouping& communities, Pass pass);

// Connected groups inside `communities`, found by local moving from singletons. Vertices without
// edges are in none.
Grouping cluster_within(PhaseContext& context, const Graph& graph, std::span<const Label> communities);

}  // namespace shoal
