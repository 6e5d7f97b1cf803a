// The communities that a user gives by vertex id: those to start from, and those that are fixed.
#pragma once

#include "core/tracking/given_start.hpp"
#include "io/formats/communities_file.hpp"
#include "run/facts.hpp"
#include "run/ids/vertex_table.hpp"

namespace shoal {

GivenFacts facts_of(const Executor& executor, const Names& names, const Assignments& given);
// Throws Archive::Unsound.
Assignments assignments_from(const Executor& executor, Names& names, GivenFacts facts);

// Leaves out the vertices that `graph` lacks, and counts them in `unused`. Throws InputError if that is all
// of them, or if a vertex is in two communities and must not be.
GivenStart place_initial(const Executor& executor, const Names& names, const VertexTable& table,
                         const Graph& graph, const Assignments& initial, bool may_overlap,
                         std::size_t& unused);

// Each vertex once and in the order of their ids, with the labels numbered in that order too. So the order of
// a file's rows does not matter. Throws InputError for a vertex with two labels, or a label with more than
// `max_size` vertices.
Assignments checked_fixed(const Executor& executor, const Names& names, const Assignments& fixed,
                          std::optional<double> max_size);

// An id for each fixed label. Those that are no numbers count on from the largest of these and of `initial`.
Array<CommunityId> ids_for_fixed(const Assignments& fixed, const Assignments& initial);

// Those that have a slot.
Array<FixedVertex> place_fixed(const Executor& executor, const VertexTable& table, const Assignments& fixed);

}  // namespace shoal
