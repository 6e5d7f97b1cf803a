// Decides which of today's communities is which of yesterday's, from the vertices that they share.
#pragma once

#include <span>

#include "core/membership.hpp"
#include "parallel/array.hpp"
#include "parallel/executor.hpp"

namespace shoal {

struct Community {
  CommunityId id = kNoCommunity;
  std::uint32_t size = 0;
  // The size that its last event left it with. Growth and shrinkage are measured from here.
  std::uint32_t noted_size = 0;
};

// The communities that an algorithm's labels stand for.
struct Lineage {
  Array<Community> by_label;
  CommunityId next_id = 0;
  // Labels that have members.
  std::size_t living = 0;
};

// The vertices that a community before the step shares with one after it. Both are given by position.
struct Overlap {
  std::uint32_t before;
  std::uint32_t after;
  std::uint32_t size;
};

// An id that the user has chosen, for the community that has this label now.
struct GivenId {
  Label label;
  CommunityId id;
};

struct GivenIds {
  Array<GivenId> now;
  // Ascending. These never pass on to a community that is not given them.
  std::span<const CommunityId> reserved;
  // New ids are at least this.
  CommunityId first_free = 0;
};

// Fills in the ids and noted sizes of `after`, whose sizes must be set, and returns the events. Entries
// of size zero are passed over, and communities that the step has not touched may be left out of both.
// An id that is set in `after` stays.
Array<Event> trace_lineage(const Executor& executor, std::span<const Community> before,
                           std::span<Community> after, std::span<const Overlap> overlaps,
                           CommunityId& next_id, std::span<const CommunityId> reserved = {});

// For each event, the size that its `other` has in `before`, or 0 if it has no `other`.
Array<std::uint32_t> sizes_of_others(const Executor& executor, std::span<const Event> events,
                                     std::span<const Community> before);

}  // namespace shoal
