// A tally that all threads make together, for a hub or a group so large that the others would wait for
// the one that has it.
#pragma once

#include <functional>
#include <span>

#include "core/phases/context.hpp"

namespace shoal {

struct LabelTicks {
  Ticks ticks;
  Label label;
};

// The most arcs that one thread tallies alone. At most 1,024 rows or groups of a graph have more.
inline std::size_t most_arcs_alone(const Executor& executor, const Graph& graph) {
  return std::max(executor.grain(std::size_t{1} << 14), graph.arc_count() / 1024);
}

// What the arc from one vertex to another counts as. No ticks leaves it out.
using ArcCount = std::function<LabelTicks(Vertex, Vertex, Ticks)>;

// The sums over the rows of `vertices`, by ascending label.
Array<LabelTicks> tally_as_team(PhaseContext& context, const Graph& graph, std::span<const Vertex> vertices,
                                Label label_space, const ArcCount& count);

}  // namespace shoal
