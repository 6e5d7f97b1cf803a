// The data of the drawings: communities with the ties between them, and members with theirs.
#pragma once

#include "analysis/questions/answers.hpp"

namespace shoal {

struct Sized {
  CommunityId id;
  std::uint64_t size;
};

// Those at the end, by id.
Array<Sized> sizes_at_end(const History& history);

// As `nodes` of id and size, and `ties` of two positions among them and a weight. It has `first` and their
// strongest partners, and then the same for the largest, as long as there is room. Null for a folder without
// ties.
Json draw_communities(const History& history, const Array<Sized>& sizes, CommunityIds first,
                      CommunityIds largest);

// The same with ids as `nodes`, for each of these communities whose ties the folder has.
std::map<CommunityId, Json> draw_members(History& history, CommunityIds communities);

}  // namespace shoal
