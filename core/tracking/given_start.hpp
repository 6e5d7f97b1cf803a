// Communities that the user gives for the first step, and the ids that come with them.
#pragma once

#include "core/cover.hpp"
#include "core/phases/context.hpp"
#include "core/phases/labels.hpp"
#include "core/tracking/lineage.hpp"

namespace shoal {

struct GivenStart {
  // Of present vertices, and perhaps not of all. They may overlap only if they are kept.
  Cover members;
  // By label, with kNoCommunity for one that has none. It may be empty.
  Array<CommunityId> ids;
  // They are the first step's result, and not just where its search begins.
  bool is_kept = false;
};

// The given communities without gaps in their labels, and each other present vertex on its own or with the
// others of its fixed label. Throws InputError if they go against the fixed vertices or the largest size.
GivenStart completed_start(const PhaseContext& context, const Graph& graph, const GivenStart& given);

// Each id goes to the found community that has most of its members, largest shares first. No label or id of
// `taken` is used again.
Array<GivenId> match_given_ids(const Executor& executor, const GivenStart& given,
                               std::span<const Label> found, const GivenIds& taken);

}  // namespace shoal
