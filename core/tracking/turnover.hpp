// How many have joined and left each community in a step.
#pragma once

#include "core/tracking/identity.hpp"

namespace shoal {

struct MemberTurnover {
  CommunityId id;
  std::uint32_t joiners;
  std::uint32_t leavers;
};

// By id, for the communities whose members have changed.
Array<MemberTurnover> count_turnover(const Executor& executor, const MembershipChanges& changes);

}  // namespace shoal
