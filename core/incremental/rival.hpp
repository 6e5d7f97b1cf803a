// Communities that have set early can come to be a poor partition that no move of a vertex or a group
// improves. So now and then rivals are grown from singletons, and crossed with the present partition (after
// Ovelgönne and Geyer-Schulz 2012). The outcome takes over only if it gains enough to be worth the vertices
// that it moves.
#pragma once

#include <span>

#include "core/phases/context.hpp"
#include "core/phases/labels.hpp"

namespace shoal {

// The rival, or else the present partition with what small improvements the search has found.
// The graph must have an edge. Its communities need not be connected.
Grouping search_with_rival(PhaseContext& context, const Graph& whole, const Grouping& present);

}  // namespace shoal
