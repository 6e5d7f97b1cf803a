// People who have changed community. Their ties with one community have ended, and ties with another have
// begun at about the same time. Where the tracker has put them plays no part, so putting right a guess is no
// move.
#pragma once

#include <optional>

#include "core/confirm/scene.hpp"

namespace shoal::confirm {

// A tie with the partner's community.
struct LabelledTie {
  Label label;
  Vertex partner;
  Days days;
  bool has_ended;
};

// How often the tie of a member that leaves its community goes to the one with this label.
using Affinity = FunctionRef<double(Label)>;

// `ties` are those with partners who have a community, and are put into another order.
std::optional<Finding> find_move(const Scene& scene, Vertex v, std::span<LabelledTie> ties,
                                 Affinity affinity);

}  // namespace shoal::confirm
