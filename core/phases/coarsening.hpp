// The nested groups inside given communities, from the finest to the communities themselves.
#pragma once

#include <span>
#include <vector>

#include "core/phases/context.hpp"
#include "core/phases/labels.hpp"

namespace shoal {

// One step of the way. The vertices of each step are the groups of the one before.
struct Coarsening {
  Grouping groups;
  Members members;
  Graph graph;               // of the groups
  Array<Label> communities;  // of the groups
};

// At least one step. Every group is connected, and those of the last are the communities' connected
// pieces. Vertices without edges are in no group.
std::vector<Coarsening> coarsen(PhaseContext& context, const Graph& graph, const Grouping& partition);

}  // namespace shoal
