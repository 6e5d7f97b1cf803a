// Files that are alike, as the thousands are that an exchange writes in a day.
#pragma once

#include "io/input/reader.hpp"

namespace shoal {

// A short look at the start of a file that is to be compared with `model`. Zero if that is no table of a kind
// that a short look can tell.
std::size_t glance_bytes(const OpenInput& model);

// Whether all that has been decided about the two is the same.
bool are_read_alike(const OpenInput& a, const OpenInput& b);

// Has those inputs wait for their turn of which one may begin with all of another.
void hold_back_twins(std::span<OpenInput> inputs);

}  // namespace shoal
