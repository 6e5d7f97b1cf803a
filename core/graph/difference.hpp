// What separates two graphs.
#pragma once

#include "core/graph/graph.hpp"

namespace shoal {

// The batch that gives `from` the edges and vertices of `to`, which must be as build_graph made it.
Batch difference(const Executor& executor, const Graph& from, const Graph& to);

}  // namespace shoal
