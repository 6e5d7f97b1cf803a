// By the map equation, a component without groups is best left as one circle. Moves and merges may not get
// there, since each on the way can lose.
#pragma once

#include "core/phases/labels.hpp"

namespace shoal {

// The partition with those components as one set each that gain by it, which is no worse than one set for
// every component. Nothing if none does. The sets must be connected, and `volumes` must have their masses.
std::optional<Grouping> with_whole_components(const PhaseContext& context, const Graph& graph,
                                              std::span<const Label> labels, const Volumes& volumes);

}  // namespace shoal
