// Which communities a step has made stale, for those who keep something about each.
#pragma once

#include "core/tracking/identity.hpp"

namespace shoal {

// The living ones whose members or inner edges have changed, ascending. `changes` are those that `identity`
// has just told, and `arcs` those of the graph.
Array<CommunityId> list_dirty(const Executor& executor, const Algorithm& algorithm, const Identity& identity,
                              const MembershipChanges& changes, std::span<const TickDelta> arcs);

// Ascending.
Array<CommunityId> list_ended(const Executor& executor, std::span<const Event> events);

}  // namespace shoal
