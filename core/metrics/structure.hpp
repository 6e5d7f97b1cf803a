// How well communities, which may overlap, fit a graph.
#pragma once

#include "core/cover.hpp"
#include "core/graph/graph.hpp"

namespace shoal {

// EQ (Shen et al. 2009): each vertex is shared equally among its communities. For a partition, modularity.
double overlapping_modularity(const Executor& executor, const Graph& graph, const Cover& cover,
                              double resolution);

// The mean over communities of the weight that leaves one, divided by the smaller of the two volumes.
double mean_conductance(const Executor& executor, const Graph& graph, const Cover& cover);

std::size_t count_disconnected(const Executor& executor, const Graph& graph, const Cover& cover);

}  // namespace shoal
