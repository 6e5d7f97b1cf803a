#pragma once

#include "core/types.hpp"

namespace shoal {

struct Membership {
  Vertex vertex;
  // kNoCommunity when the vertex has left.
  CommunityId community;

  bool operator==(const Membership&) const = default;
};

// A vertex is to go where `host` is. If that is itself, it founds a community, and must come before its
// guests.
struct Placement {
  Vertex vertex;
  Vertex host;
};

}  // namespace shoal
