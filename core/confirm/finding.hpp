// A change that the evidence has made clear.
#pragma once

#include <vector>

#include "core/confirm/days.hpp"
#include "core/types.hpp"
#include "shoal/results.hpp"

namespace shoal::confirm {

// Contacts with some people, or between two sets of them, over some days.
struct Contacts {
  // For a vertex, the days on which it had any. For two sets, the sum of each pair's days.
  std::uint32_t count = 0;
  // Partners of a vertex, or pairs.
  std::uint32_t ties = 0;
};

// What a person can check against the log.
struct Evidence {
  // The change has lasted this many days, today included, and was compared with the rest of `span`.
  int days = 0;
  int span = 0;
  // Those that the change has begun and ended. For a new number, the first are with the old one's partners,
  // and the second are all that it has.
  Contacts begun_after;
  Contacts begun_before;
  Contacts ended_after;
  Contacts ended_before;
  // For a merge or a split: contacts within the two sides since.
  std::uint32_t within_after = 0;
};

struct Finding {
  ChangeKind kind;
  // Who has moved or fallen silent, or the new number.
  Vertex vertex = kNone;
  // The old number. For a move or a merge, a member of the community to go to.
  Vertex other = kNone;
  // The community that a move has left, that a merge ends, or in which a silent number was last.
  CommunityId former = kNoCommunity;
  // The one that a merge should leave. But where the sides are alike in size, either id may end.
  CommunityId lasting = kNoCommunity;
  // The present communities that a move, a merge or a split concerns.
  std::array<Label, 2> labels{kNone, kNone};
  // The two sides of a merge or a split, the smaller first. For a move, the partners who were left.
  std::vector<Vertex> side;
  std::vector<Vertex> other_side;
  // Of a split, the members that have shown no side.
  std::vector<Vertex> undecided;
  Evidence evidence;
  // How many days ago it most likely happened.
  int age = 0;
  // In nats, beyond what is asked.
  double margin = 0;
};

// A finding, once the communities have followed it. The columns are those of confirmed.csv.
struct Confirmation {
  ChangeKind kind;
  Vertex vertex;
  Vertex old_number;
  CommunityId community;
  CommunityId other;
  int age;
  Evidence evidence;
};

}  // namespace shoal::confirm
