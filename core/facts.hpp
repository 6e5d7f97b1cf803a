// What an engine knows that cannot be worked out again, as plain data. Any version can carry on from
// this, however it keeps its graph and its communities.
#pragma once

#include <cstdint>

#include "core/archive.hpp"
#include "core/types.hpp"

namespace shoal {

// Each edge once, packed. docs/state-format.md gives the layout of the bytes.
struct GraphFacts {
  static constexpr Vertex kRowsInChunk = 4096;

  // Ticks are weights times two to this power.
  std::int32_t tick_exponent = 0;
  // As WeightKind.
  std::uint8_t weight_kind = 0;
  Vertex slots = 0;
  std::vector<Array<char>> chunks;

  void serialize(Archive& archive) { archive(tick_exponent, weight_kind, slots, chunks); }
};

struct CommunityFacts {
  struct Entry {
    CommunityId id;
    // At its last event.
    std::uint32_t noted_size;
  };

  // An entry that has no member means nothing.
  Array<Entry> entries;
  // For each vertex, how many communities it is in; and then which entries those are, ascending.
  Array<std::uint32_t> membership_counts;
  Array<std::uint32_t> memberships;
  CommunityId next_id = 0;
};

struct EngineFacts {
  CommunityFacts communities;
  double modularity = 0;
  // How far the sequence of random numbers has come.
  std::uint64_t draws = 0;
  // Of the last steps that changed anything, oldest first.
  Array<double> recent_churn;
};

}  // namespace shoal
