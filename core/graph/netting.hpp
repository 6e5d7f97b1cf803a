// Netting: from the changes that were asked for to the one net change of each edge.
#pragma once

#include <span>

#include "core/graph/graph.hpp"

namespace shoal {

// What the changes come to, taken in order. Only reads the graph, so a batch that throws BatchError
// has changed nothing.
Delta net_batch(const Executor& executor, const Graph& graph, std::span<const SlotEdit> batch);

// One arc for each changed edge, in the order in which the batch first touched them.
Array<ArcDelta> edges_in_order(const Executor& executor, const Delta& delta);

// For methods that take one change at a time: applies the change of this edge alone.
void apply_edge(const Executor& executor, Graph& graph, const ArcDelta& edge);

// The rest of a delta whose edges have been applied one by one.
void apply_declarations(const Executor& executor, Graph& graph, const Delta& delta);

}  // namespace shoal
