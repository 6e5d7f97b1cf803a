// The migration from format 1, which Shoal 1.0 wrote. Nothing else knows that format.
#pragma once

#include "io/state/sections.hpp"
#include "run/facts.hpp"

namespace shoal {

// Fills in `facts`; its caches are of no use any more. Throws Archive::Unsound.
void read_version_1(const Executor& executor, const File& file, Facts& facts);

bool is_intact_version_1(const Executor& executor, const File& file);

}  // namespace shoal
