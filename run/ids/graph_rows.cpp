#include "run/ids/graph_rows.hpp"

#include "core/graph/direction.hpp"

namespace shoal {

GraphRows read_graph_rows(Reader& reader, std::span<OpenInput> inputs) {
  GraphRows graph;
  bool weighted = false;
  for (OpenInput& input : inputs) {
    if (input.layout.repeats_add_up) graph.repeats = Repeats::kAddUp;
    const std::size_t first_edge = graph.ends.size() / 2;
    reader.read(input, [&](const RowBlock& block) {
      weighted = weighted || block.weighted;
      // Blocks come here one at a time, so this loop bounds the reader's speed on many threads.
      std::size_t edges = graph.ends.size() / 2;
      graph.ends.resize(2 * (edges + block.rows.size()));
      if (weighted) graph.weights.resize(edges + block.rows.size(), 1);
      Name* ends = graph.ends.data();
      for (const InputRow& row : block.rows) {
        if (row.operation() == Op::kAddVertex) {
          graph.declared.push_back(row.source);
          continue;
        }
        ends[2 * edges] = row.source;
        ends[2 * edges + 1] = row.target;
        if (weighted) graph.weights[edges] = row.weight;
        ++edges;
      }
      graph.ends.resize(2 * edges);
      if (weighted) graph.weights.resize(edges);
    });
    for (std::size_t edge = first_edge; input.has_each_edge_twice && edge < graph.weights.size(); ++edge)
      graph.weights[edge] /= graph.ends[2 * edge] == graph.ends[2 * edge + 1] ? 1 : 2;
  }
  if (weighted) graph.repeats = Repeats::kAddUp;
  return graph;
}

PlacedRows place_rows(const Executor& executor, const Names& names, VertexTable& table, GraphRows rows) {
  const std::size_t edges = rows.ends.size() / 2;
  rows.ends.append(rows.declared);
  Array<Vertex> fresh;
  const Array<Vertex> slots = table.admit(executor, names, rows.ends, fresh);
  rows.ends = {};
  const auto edge = [&](std::size_t i) { return Edge{slots[2 * i], slots[2 * i + 1]}; };
  return {{tabulate(executor, edges, edge), std::move(rows.weights), rows.repeats},
          Array<Vertex>(std::span<const Vertex>(slots).subspan(2 * edges))};
}

void PlacedRows::direct(const Executor& executor) {
  for_each_index(executor, list.edges.size(), [&](std::size_t i) {
    list.edges[i] = {sending_end(list.edges[i].u), receiving_end(list.edges[i].v)};
  });
  for (Vertex& v : declared) v = sending_end(v);
}

Graph make_graph(const Executor& executor, Vertex slots, PlacedRows rows) {
  Graph graph = build_graph(executor, slots, std::move(rows.list));
  graph.declare(rows.declared);
  return graph;
}

}  // namespace shoal
