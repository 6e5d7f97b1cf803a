// Lock-free union-find with the shortcut of Afforest (Sutton et al. 2018). Two links a vertex already
// join most of each set into one piece. Only the vertices outside that piece need all their edges read.
#pragma once

#include <span>

#include "core/phases/labels.hpp"

namespace shoal {

// Splits each set into its connected pieces, which never lowers modularity. Pieces are numbered by
// their first vertex. `labels` are below `label_space`, or kNone for a vertex to leave out. The fixed
// vertices of a set count as linked.
Grouping connected_pieces(const Executor& executor, const Graph& graph, std::span<const Label> labels,
                          Label label_space);

}  // namespace shoal
