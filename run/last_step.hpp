// The communities as the last run on a state has left them.
#pragma once

#include "run/run.hpp"

namespace shoal {

// Calls use(run) with a run that has come to the end of the state's open step. It takes no lock, and writes
// nothing. Throws InputError.
void look_at_last_step(const Executor& executor, const std::filesystem::path& state,
                       FunctionRef<void(Run&)> use);

}  // namespace shoal
