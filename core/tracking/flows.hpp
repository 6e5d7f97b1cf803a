// How many vertices a step has taken from each label to each other one.
#pragma once

#include "core/tracking/lineage.hpp"

namespace shoal {

// The communities that lost or gained a vertex, before and after, in the order of their labels.
struct Flows {
  Array<Label> labels;
  Array<Community> before;
  Array<Community> after;
  Array<std::uint32_t> stayers;
  Array<Overlap> overlaps;
};

// `changed` are the vertices whose label differs in `from` and `to`, and `communities` is by label. Of
// `after`, only the sizes are set.
Flows count_flows(const Executor& executor, std::span<const Vertex> changed, const Array<Label>& from,
                  const Array<Label>& to, const Array<Community>& communities);

}  // namespace shoal
