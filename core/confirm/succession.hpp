// New numbers that belong to old people. A number has taken over from another if that one fell silent as it
// began, and its partners fit that one's far better than a newcomer's or anyone else's would. Only the
// partners of its partners can fit at all.
#pragma once

#include "core/confirm/scene.hpp"

namespace shoal::confirm {

// By new number. No number is in two of them.
std::vector<Finding> find_successors(const Scene& scene);

}  // namespace shoal::confirm
