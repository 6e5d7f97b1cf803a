// A directed graph is kept as an undirected one of twice the slots, in which each vertex has an end that
// sends and one that receives. So batches, windows, decay and saving need know nothing of direction.
// Algorithms see the graph in which the two ends are one, and each vertex's lean.
#pragma once

#include "core/graph/graph.hpp"

namespace shoal {

constexpr Vertex sending_end(Vertex v) { return 2 * v; }
constexpr Vertex receiving_end(Vertex v) { return 2 * v + 1; }
constexpr Vertex vertex_of_end(Vertex end) { return end / 2; }

// As net_batch(), for changes whose `u` is a sending end. Removing a vertex removes both its ends.
Delta net_directed_batch(const Executor& executor, const Graph& directed, std::span<const SlotEdit> batch);

// A vertex that would both send and receive after the delta, or kNone. Unless it `checks_all`, it is one
// that the delta changes.
Vertex find_on_both_sides(const Executor& executor, const Graph& directed, const Delta& delta,
                          bool checks_all);

// The two directions add up. With `unweighted`, each counts 1.
Graph undirected(const Executor& executor, const Graph& directed, bool unweighted);
// What a delta that has been applied to `directed` does to that.
Batch undirected(const Executor& executor, const Graph& directed, const Delta& delta, bool unweighted);

// From -1 for a vertex that only receives to 1 for one that only sends.
double lean_of(const Graph& directed, Vertex v, bool unweighted);

// For WeightEdits::setting(), after `directed` has absorbed a list.
Array<WeightEdit> undirected_weights(const Executor& executor, const Graph& directed,
                                     std::span<const WeightEdit> absorbed, bool unweighted);

}  // namespace shoal
