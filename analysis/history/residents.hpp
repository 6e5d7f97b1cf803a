// Everyone's community at one step, beside the one at an earlier step.
#pragma once

#include "analysis/history/history.hpp"

namespace shoal {

struct Resident {
  Name vertex;
  CommunityId community;
  // kNoCommunity for someone who was absent. With overlap, it is `community` if that was among the vertex's
  // own.
  CommunityId former;
};

// Those of the step at `later`, by community. It reads the moves from the nearer end of the history, as far
// as the two steps.
Array<Resident> list_residents(History& history, std::size_t earlier, std::size_t later);

}  // namespace shoal
