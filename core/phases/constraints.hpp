// Fixed vertices and limits on size, as far as local moving does not see to them: it moves no fixed vertex,
// and fills no set beyond the largest size.
#pragma once

#include "core/phases/context.hpp"
#include "core/phases/labels.hpp"

namespace shoal {

// For each fixed label, the label of its first vertex that has one, or kNone. Vertices with edges go first.
Array<Label> homes_of_fixed(const Graph& graph, std::span<const Label> labels);

// Puts the present vertices of each fixed label into one set, apart from those of any other. That is the set
// of the first of them if it is to be had, and a new one otherwise.
void gather_fixed(const Graph& graph, Grouping& communities);

// Sets the free members of each set that is too large on their own. Returns whether there were any.
bool break_up_large(const PhaseContext& context, const Graph& graph, Grouping& communities);

// Each vertex on its own, except that the fixed ones stay together as they are in `partition`.
Grouping loosened(const Executor& executor, const Graph& graph, const Grouping& partition);

// Joins each set that is too small to its best neighbour, as long as it has one with room. Returns whether
// any has.
bool absorb_small(PhaseContext& context, const Graph& graph, Grouping& communities);

}  // namespace shoal
