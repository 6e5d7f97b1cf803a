// Improving a partition for as long as time allows, by a memetic search (after Biedermann et al. 2018). A
// child keeps together whatever both of its parents do, so the search for it runs on a small graph of such
// groups.
#pragma once

#include <chrono>

#include "core/phases/context.hpp"
#include "core/phases/labels.hpp"

namespace shoal {

// By the context's objective. Higher is better.
double merit_of(const PhaseContext& context, const Graph& graph, const Grouping& partition);

// Replaces `communities`, which keep Leiden's guarantees, by the best such partition that turns up within the
// context's time limit from `began`.
void keep_recombining(PhaseContext& context, const Graph& graph, Grouping& communities,
                      std::chrono::steady_clock::time_point began);

}  // namespace shoal
