// --merge-legs: an exchange writes a row for each phone that a call has rung or been passed to.
#pragma once

#include "io/input/reader.hpp"

namespace shoal {

// Chooses one row for each call, over all the inputs: the answered leg that lasted longest, or else the
// first. The others go into their layouts' `other_legs`.
void choose_legs(const Executor& executor, std::span<OpenInput> inputs);

}  // namespace shoal
