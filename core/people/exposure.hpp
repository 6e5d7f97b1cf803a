// Who is closest to a list of vertices, such as those who have left. docs/profiles.md has the rule.
#pragma once

#include "core/engine.hpp"
#include "core/people/contact_view.hpp"

namespace shoal {

struct Exposed {
  Vertex vertex;
  // kNone if the exposure is 0.
  Vertex nearest;
  std::uint32_t listed_contacts;
  std::uint32_t listed_in_community;
  double exposure;
  CommunityId community;
};

// Everyone present but the listed, the most exposed first. `listed` has each once, with the community that it
// counts towards, if any. Among equally near vertices, the first by `comes_first` is the nearest.
Array<Exposed> rank_by_exposure(const Executor& executor, const SlotEngine& engine,
                                const ContactView& contacts, std::span<const Membership> listed,
                                FunctionRef<bool(Vertex, Vertex)> comes_first);

}  // namespace shoal
