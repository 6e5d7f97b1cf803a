// Communities that have set early can come to be a poor partition that no move of a vertex or a group
// improves. So now and then rivals are grown from singletons, and crossed with the present partition (after
// Ovelgönne and Geyer-Schulz 2012).
#pragma once

#include "core/incremental/adoption.hpp"

namespace shoal {

// The present partition, with the pieces of the outcome that adopt_pieces() takes.
// The graph must have an edge. Its communities need not be connected.
Grouping search_with_rival(PhaseContext& context, const Graph& whole, const Grouping& present,
                           Allowance& allowance);

}  // namespace shoal
