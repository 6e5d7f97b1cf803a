// What the result files are written from.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/engine.hpp"
#include "io/text/names.hpp"
#include "io/time/stamps.hpp"

namespace shoal {

// A row of confirmed.csv.
struct ConfirmedRow {
  ChangeKind kind;
  // kNone where the kind has none.
  Vertex vertex;
  Vertex old_number;
  CommunityId community;
  CommunityId other;
  Micros since;
  // Written like a step's time.
  std::string since_text;
  std::string evidence;
};

struct StepRecord {
  std::size_t index;
  std::string time;
  Step step;
  double update_seconds;
  // No row has been old enough to leave the window yet, so what changes says little about the network.
  bool filling = false;
  std::vector<ConfirmedRow> confirmed = {};
  // What `time` says.
  Stamp stamp = kNoStamp;
};

// The user's id for each slot of an engine.
struct VertexNames {
  const Names& names;
  std::span<const Name> of_slot;
};

}  // namespace shoal
