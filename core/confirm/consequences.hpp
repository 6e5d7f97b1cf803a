// What follows from findings: ties end or pass to a new number, and people are put where they belong.
#pragma once

#include "core/confirm/scene.hpp"
#include "core/membership.hpp"

namespace shoal::confirm {

struct Consequences {
  Array<TieEdit> edits;
  Array<Placement> placements;
};

// Also marks those concerned, so that nothing is found twice.
Consequences draw_consequences(std::span<const Finding> findings, const TieHistory& history,
                               std::span<Marks> marks);

}  // namespace shoal::confirm
