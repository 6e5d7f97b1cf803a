// Merges and splits. Two sets have merged if they now mix as one community does, and did not before. They
// have split if it is the other way round. Time is measured by their own contacts, so a team on holiday has
// done neither.
#pragma once

#include <optional>

#include "core/confirm/scene.hpp"

namespace shoal::confirm {

// Some people, and the ties among them.
struct Group {
  struct Pair {
    // Places in `members`.
    std::uint32_t a;
    std::uint32_t b;
    Days days;
    bool has_ended;
  };

  Array<Vertex> members;
  Array<Pair> pairs;
  // How many days count as evidence.
  int span = 0;
};

// For each member, 0 or 1.
using Sides = Array<std::uint8_t>;

std::optional<Finding> test_merge(const Group& group, const Sides& sides);
std::optional<Finding> test_split(const Group& group, const Sides& sides);

}  // namespace shoal::confirm
