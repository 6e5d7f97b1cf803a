// What the result files are written from.
#pragma once

#include <span>
#include <string>

#include "core/engine.hpp"
#include "io/text/names.hpp"

namespace shoal {

struct StepRecord {
  std::size_t index;
  std::string time;
  Step step;
  double update_seconds;
  // No row has been old enough to leave the window yet, so what changes says little about the network.
  bool filling = false;
};

// The user's id for each slot of an engine.
struct VertexNames {
  const Names& names;
  std::span<const Name> of_slot;
};

}  // namespace shoal
