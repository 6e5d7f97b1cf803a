// The data of the flow diagram: some communities at some of the steps, and who went between them.
#pragma once

#include "analysis/questions/answers.hpp"

namespace shoal {

// At most `most` positions from `first` up to `end`, evenly spread, with the first and the last among them.
std::vector<std::size_t> spread(std::size_t first, std::size_t end, std::size_t most);

struct Flow {
  Json columns = Json::array();
  // At each of the points asked for.
  std::map<CommunityId, std::vector<std::size_t>> sizes;
  // Of those that have ended.
  std::map<CommunityId, std::vector<Name>> last_members;
};

// Follows all of `followed`, and has columns for those that are `drawn`.
Flow trace_flow(History& history, CommunityIds followed, CommunityIds drawn,
                std::span<const std::size_t> points);

}  // namespace shoal
