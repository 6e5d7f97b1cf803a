// Clauset, Newman and Moore 2004: keep merging the two adjacent communities that gain most. Each merge
// depends on the one before, so this runs on one thread.
#pragma once

#include "core/phases/context.hpp"
#include "core/phases/labels.hpp"

namespace shoal {

// A member of each of the two communities.
struct Merge {
  Vertex u;
  Vertex v;
};

// Goes on from `communities` until no merge gains, and returns the merges in order.
Array<Merge> merge_greedily(PhaseContext& context, const Graph& graph, Grouping& communities);

inline void run_cnm(PhaseContext& context, const Graph& graph, Grouping& communities) {
  merge_greedily(context, graph, communities);
}

}  // namespace shoal
