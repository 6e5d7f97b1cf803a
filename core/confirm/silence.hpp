// Numbers that have stopped. A silence is surprising in proportion to the number's own pace, and to what the
// whole network has done meanwhile.
#pragma once

#include "core/confirm/scene.hpp"

namespace shoal::confirm {

// In nats, that v has had next to no contact in the last `days`. Others may well try a number that has been
// given up, so a stray contact lowers this without ruling it out.
double surprise_of_silence(const Scene& scene, Vertex v, int days);

// For a number that has stopped for the last `days`.
Finding as_silent(const Scene& scene, Vertex v, int days);

// By vertex.
std::vector<Finding> find_silent(const Scene& scene);

}  // namespace shoal::confirm
