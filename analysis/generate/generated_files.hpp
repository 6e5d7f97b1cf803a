// The generators' networks as the files that a user would have.
#pragma once

#include <filesystem>

#include "core/generators/calls.hpp"
#include "core/generators/lfr.hpp"
#include "io/text/strings.hpp"
#include "io/time/zone.hpp"
#include "parallel/executor.hpp"

namespace shoal {

// Call records in time order, from the midnight `start` on.
void write_calls(const Executor& executor, const CallOptions& options, Micros start, const TextSink& write);

// Their communities at the end, as `vertex,community` rows: the areas, or the circles within them.
void write_call_truth(const CallOptions& options, bool of_circles, const TextSink& write);

// edges/ and truth/ with a file for each step, and events.csv. Replaces an earlier benchmark.
void write_lfr(const Executor& executor, const LfrOptions& options, std::size_t steps,
               const std::filesystem::path& folder);

}  // namespace shoal
