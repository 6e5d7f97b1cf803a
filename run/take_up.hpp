// A saved state that takes up --confirm.
#pragma once

#include "run/confirming/day_scale.hpp"
#include "run/facts.hpp"

namespace shoal {

// Turns the facts of a log that was tracked without --confirm into those of one with it. The same pairs have
// edges afterwards, and the days are those that the window has kept. Throws Archive::Unsound.
void take_up_confirming(const Executor& executor, const ConfirmOptions& options, Zone zone, bool is_directed,
                        Facts& facts);

}  // namespace shoal
