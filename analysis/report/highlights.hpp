// What a report opens with.
#pragma once

#include "analysis/questions/answers.hpp"

namespace shoal {

struct Highlights {
  // The largest real ones first.
  std::vector<EventRow> merges;
  std::vector<EventRow> splits;
  // The best first, and the position since which they are new.
  Json groups = Json::array();
  std::size_t groups_since = 0;
  // The oddest first.
  Json odd_steps = Json::array();
  std::size_t odd_count = 0;
};

// `events` are the weightiest of the steps after the window has filled, and `largest` is the size of the
// largest community.
Highlights find_highlights(History& history, std::span<const EventRow> events, std::size_t largest);

}  // namespace shoal
