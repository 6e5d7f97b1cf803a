// Bringing one community's parts up to date, with as little change as will do.
//
// Those who arrive join the part that suits them, and those who came from one part stay together. A vertex
// whose edges have turned against its part may move, and what is cut off from a part finds another. Only when
// enough of the community has changed is it searched again, which the changes since have paid for.
#pragma once

#include "core/nesting/scene.hpp"

namespace shoal::nesting {

// What has happened to a vertex in a parent.
struct Notice {
  enum class Kind : std::uint8_t {
    // It has come to the parent, or to another circle, and has no part yet.
    kArrival,
    // It has gone to another parent.
    kDeparture,
    // It has lost an edge inside its part.
    kSeed,
    // It has reason to look for a better part.
    kRestless,
  };

  Label parent;
  Vertex vertex;
  Kind kind;
};

struct Proposals {
  // Those for whom the scene's level has a proposal. Some come twice.
  Array<Vertex> vertices;
  // New parts have the labels from the level's label_space() on, whatever other parents have.
  Label new_parts = 0;
};

// Whether a parent without parts should be searched for some.
bool is_due_for_division(const Scene& scene, Label parent);

// `sizes` has for each of the level's labels how many members it has without the notices' vertices.
Proposals keep_up(PhaseContext& context, const Scene& scene, Label parent, bool has_parts,
                  std::span<const Notice> notices, std::span<std::uint32_t> sizes);

}  // namespace shoal::nesting
