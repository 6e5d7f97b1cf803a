// A level of a tree, with all that is kept about it.
#pragma once

#include "core/nesting/level_sums.hpp"

namespace shoal::nesting {

struct Tier {
  Level level;
  LevelSums sums;
  // By label: how many members are in a community of the next level.
  Array<std::int64_t> in_parts;
  // By label: its size, as the proposals of a step have it.
  Array<std::uint32_t> proposed_sizes;
  // By label: what it adds to the modularity of the leaves. The inner ticks are -1 if it is none.
  Array<SetTicks> as_leaf;
  // Those that have changed parent in the last step, with repeats and kNone among them.
  Array<Label> rehung;
};

}  // namespace shoal::nesting
