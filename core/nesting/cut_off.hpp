// Whether a community is still connected after losing edges or members.
//
// Every piece that it may have fallen into holds a seed: a vertex that has lost a neighbour. A search starts
// from each seed, they take turns, and two that meet become one. When only one is left running, it is the
// rest of the community and need not go on. So the cost follows the distance between the seeds, and the size
// of what is cut off.
#pragma once

#include <vector>

#include "core/nesting/scene.hpp"

namespace shoal::nesting {

// The connected pieces of a part with that many members, apart from the largest. The seeds are members.
std::vector<Array<Vertex>> find_cut_off(const Scene& scene, Label parent, Label part, std::size_t members,
                                        std::span<const Vertex> seeds);

}  // namespace shoal::nesting
