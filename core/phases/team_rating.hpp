// Ratings that all threads sum together, for a hub or a group so large that the others would wait for
// the one that has it.
#pragma once

#include <span>

#include "core/phases/context.hpp"

namespace shoal {

// The most arcs that one thread rates alone.
inline std::size_t most_arcs_alone(const Executor& executor, const Graph& graph) {
  return std::max(executor.grain(tuning::kLeastHubArcs), graph.arc_count() / tuning::kMostHubs);
}

// The ticks from `vertices` to each set, by ascending label, without self-loops. With `bounds`, only arcs
// within a bound count.
Array<LabelTicks> rate_as_team(PhaseContext& context, const Graph& graph, std::span<const Vertex> vertices,
                               const Label* labels, Label label_space, const Label* bounds = nullptr);

}  // namespace shoal
