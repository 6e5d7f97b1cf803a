// A first grouping for half the price of a sweep. Among singletons, a vertex's best move is to one
// neighbour, which takes no tally, no label and no write that another thread must see.
#pragma once

#include "core/phases/context.hpp"
#include "core/phases/labels.hpp"

namespace shoal {

struct Stars {
  Grouping sets;
  // The modularity that the joins would add, each on its own.
  double gain = 0;
};

// Each vertex chooses the neighbour with which it would gain most modularity. It joins that one unless it has
// been chosen itself, since longer chains would tie strangers together. Two that choose each other join too.
// Vertices without edges are in no star. The threads do not affect the result.
Stars form_stars(PhaseContext& context, const Graph& graph);

}  // namespace shoal
