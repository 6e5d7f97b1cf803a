// A whole graph as it was read, and turning it into a Graph.
#pragma once

#include <span>

#include "core/graph/build.hpp"
#include "io/input/reader.hpp"
#include "run/ids/vertex_table.hpp"

namespace shoal {

struct GraphRows {
  Array<Name> ends;       // two for each edge
  Array<double> weights;  // empty when no row gave one
  Array<Name> declared;
  Repeats repeats = Repeats::kCountOnce;
};

// Several inputs make one graph.
GraphRows read_graph_rows(Reader& reader, std::span<OpenInput> inputs);

// The edges as they were listed, in slots.
struct PlacedRows {
  EdgeList list;
  Array<Vertex> declared;

  // Turns the slots into ends, as in direction.hpp.
  void direct(const Executor& executor);
};

PlacedRows place_rows(const Executor& executor, const Names& names, VertexTable& table, GraphRows rows);
Graph make_graph(const Executor& executor, Vertex slots, PlacedRows rows);

}  // namespace shoal
