// Making a graph from a list of edges.
#pragma once

#include "core/graph/graph.hpp"

namespace shoal {

struct Edge {
  Vertex u;
  Vertex v;
};

enum class Repeats : std::uint8_t { kCountOnce, kAddUp };

struct EdgeList {
  Array<Edge> edges;
  Array<double> weights;  // finite and not negative; empty when each is 1
  Repeats repeats = Repeats::kCountOnce;
};

// Every end must be below `slots`. Rows come out sorted by neighbour.
Graph build_graph(const Executor& executor, Vertex slots, EdgeList list);

}  // namespace shoal
