// Leiden on a whole graph: how many passes of which kind the effort and the graph's size call for.
#pragma once

#include "core/phases/multilevel.hpp"

namespace shoal {

// A pass that leaves to the way down whatever it can.
inline constexpr Pass kFastPass{.last_sweep_share = tuning::kFastLeidenStop,
                                .sweeps = tuning::kFastSweeps,
                                .negligible_sweep = tuning::kNegligibleFastSweep,
                                .forms_stars = true,
                                .refines_fresh_sets = false};

// `communities` labels exactly the present vertices, before and after. Every community comes out connected,
// and within the context's limits.
void run_leiden(PhaseContext& context, const Graph& graph, Grouping& communities);

// What run_leiden() ends with, for the outcome of a single pass.
void keep_guarantees(PhaseContext& context, const Graph& graph, Grouping& communities);

}  // namespace shoal
