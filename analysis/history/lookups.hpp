// What the index finds about a few vertices or communities, at a cost that follows their own rows.
#pragma once

#include <map>

#include "analysis/history/rows.hpp"
#include "analysis/history/tree.hpp"

namespace shoal {

struct Stay {
  std::size_t position;
  // None if it left.
  std::vector<CommunityId> communities;
};

// For each of these vertices that has been seen, the steps in which its communities changed.
std::map<Name, std::vector<Stay>> paths_of(History& history, std::span<const Name> vertices);

// The vertex that a user means, whose id the run may have normalised.
Name vertex_called(History& history, std::string_view id);

// Throws InputError for a vertex that has never been seen.
std::vector<Stay> path_of(History& history, Name vertex);

struct Passage {
  Name vertex;
  CommunityId community;
  bool joins;
};

// Who joined and left these communities in a step, by vertex.
Array<Passage> passages_in(History& history, CommunityIds communities, std::size_t position);

// Leaves out those who left and came back, or came and left again.
Array<Passage> net_passages(Array<Passage> passages);

struct MemberLists {
  std::map<CommunityId, std::vector<Name>> of;
  // Each list starts with those who have been members for longest. Otherwise it is by id.
  bool by_seniority = false;
};

MemberLists members_at(History& history, CommunityIds communities, std::size_t position);
// The same, sooner, for communities that have no parts at that step.
MemberLists members_of_leaves(History& history, CommunityIds communities, std::size_t position);

struct Moment {
  CommunityId community;
  std::size_t position;
};

// The members at each, in no order, by one walk through the steps between them.
std::vector<std::vector<Name>> members_at_each(History& history, std::span<const Moment> moments);

// Those up to `last` that have one of them as `community` or `other`, oldest first.
std::vector<EventRow> events_of(const History& history, CommunityIds communities, std::size_t last);

// The birth or split with which a community began, at or before `last`.
std::optional<EventRow> beginning_of(const History& history, CommunityId community, std::size_t last);

// For communities that live at that step. At the last step the weights are of that step, unless the community
// has parts, and otherwise of its last change. Sizes are left to the caller.
std::vector<Profile> weights_at(const History& history, CommunityIds communities, std::size_t position);

struct KeyMember {
  Name vertex;
  std::uint64_t neighbours;
  // In its leaf. An older folder has not counted them.
  std::optional<std::uint64_t> inner_neighbours;
};

// From hubs.csv.
std::map<CommunityId, std::vector<KeyMember>> hubs_of(History& history, CommunityIds communities);

}  // namespace shoal
