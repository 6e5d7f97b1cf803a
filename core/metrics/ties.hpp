// What a drawing needs of the graph: the strongest ties between communities, those within some, and the
// best-connected members of each, by which people recognise it.
#pragma once

#include <cmath>
#include <span>

#include "core/phases/labels.hpp"

namespace shoal {

struct Profile {
  CommunityId id;
  std::uint32_t size;
  // Of the edges with both ends in it, and of those with one.
  double inner_weight;
  double outer_weight;

  // The inner weight of a member, less as more of all weight leads outside, and more for a larger group.
  double tightness() const {
    if (inner_weight <= 0) return 0;
    return inner_weight / size * inner_weight / (inner_weight + outer_weight) * std::log2(size);
  }
};

struct CommunityTie {
  CommunityId community;
  // The community itself for its inner weight, and kNoCommunity for all that have no tie of their own.
  CommunityId other;
  double weight;
};

struct MemberTie {
  CommunityId community;
  Vertex u;
  Vertex v;
  double weight;
};

struct Hub {
  CommunityId community;
  std::uint32_t community_size;
  Vertex vertex;
  std::uint32_t neighbours;
  // Those in the community. It is not its own.
  std::uint32_t inner_neighbours;
};

struct Ties {
  // By id.
  Array<Profile> profiles;
  Array<CommunityTie> between;
  Array<MemberTie> within;
  Array<Hub> hubs;
};

inline constexpr std::size_t kPartnersOfCommunity = 3;
inline constexpr std::size_t kHubsOfCommunity = 5;

// For each set in turn: its inner weight, its strongest partners if it has links, and the rest. The weights
// of `links` are ticks.
Array<CommunityTie> find_community_ties(const Executor& executor, const Graph& links, double unit_ticks,
                                        std::span<const Profile> sets);

// For each set in turn, by falling number of neighbours in it. `set_of` is by vertex, or
// empty if the sets overlap.
Array<Hub> find_hubs(const Executor& executor, const Graph& graph, const Members& members,
                     std::span<const Label> set_of, std::span<const CommunityId> ids);

// Among the best-connected members of the largest sets, the tightest, and the tightest of the young.
// `sets` must be by id.
Array<MemberTie> find_member_ties(const Executor& executor, const Graph& graph, const Members& members,
                                  std::span<const Profile> sets);

}  // namespace shoal
