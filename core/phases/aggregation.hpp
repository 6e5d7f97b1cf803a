// Aggregation (Blondel et al. 2008): the graph of groups, on which the next level works.
#pragma once

#include "core/phases/context.hpp"
#include "core/phases/hold.hpp"
#include "core/phases/labels.hpp"

namespace shoal {

// The graph with one vertex for each group, whose weights are the ticks between groups. A group's
// inner edges become a self-loop, so any partition of the groups keeps its modularity. With `holds`, it also
// notes how firmly each vertex is held by its group.
Graph aggregate(PhaseContext& context, const Graph& graph, const Grouping& groups, const Members& members,
                std::span<Hold> holds = {});

// For each group, the label that its members share.
Array<Label> lift(const Executor& executor, std::span<const Label> labels, const Grouping& groups,
                  const Members& members);

}  // namespace shoal
