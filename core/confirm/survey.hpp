// One pass over the communities, which reads each member's ties once, and hands the few that need a closer
// look to the tests for merges, splits and moves.
#pragma once

#include "core/confirm/scene.hpp"

namespace shoal::confirm {

// Merges and splits come first. No vertex is in two findings, so none moves by being carried along.
std::vector<Finding> survey_communities(const Scene& scene);

}  // namespace shoal::confirm
