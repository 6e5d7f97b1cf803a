#include "run/ids/graph_rows.hpp"

#include <atomic>
#include <mutex>
#include <shared_mutex>

#include "core/graph/direction.hpp"

namespace shoal {
namespace {

// Blocks get their places in order, and are copied there by several threads at once.
class GraphCollector {
 public:
  void take(RowBlock& block) {
    const std::size_t first = size_;
    size_ += block.rows.size();
    is_weighted_ = is_weighted_ || block.weighted;
    if (2 * size_ > graph_.ends.size() || (is_weighted_ && size_ > graph_.weights.size())) make_room(first);
    block.rest_of_work = [this, first, is_weighted = is_weighted_](const RowBlock& own) {
      copy(own.rows, first, is_weighted);
    };
  }

  std::size_t size() const { return size_; }

  // For an input, from `first` on, that has listed each edge from both ends.
  void halve_weights(std::size_t first) {
    for (std::size_t edge = first; is_weighted_ && edge < size_; ++edge)
      graph_.weights[edge] /= graph_.ends[2 * edge] == graph_.ends[2 * edge + 1] ? 1 : 2;
  }

  GraphRows finish(bool repeats_add_up) && {
    const std::size_t edges = declares_ ? set_declared_aside() : size_;
    graph_.ends.resize(2 * edges);
    graph_.weights.resize(is_weighted_ ? edges : 0);
    if (repeats_add_up || is_weighted_) graph_.repeats = Repeats::kAddUp;
    return std::move(graph_);
  }

 private:
  // Room that is never filled takes no memory.
  void make_room(std::size_t filled) {
    const std::scoped_lock lock(moving_);
    graph_.ends.resize(std::max(graph_.ends.size(), 3 * size_));
    if (!is_weighted_) return;
    if (graph_.weights.empty()) graph_.weights.resize(filled, 1);
    graph_.weights.resize(graph_.ends.size() / 2);
  }

  void copy(std::span<const InputRow> rows, std::size_t edge, bool is_weighted) {
    const std::shared_lock lock(moving_);
    Name* ends = graph_.ends.data();
    bool declares = false;
    for (const InputRow& row : rows) {
      const bool is_vertex = row.operation() == Op::kAddVertex;
      declares = declares || is_vertex;
      ends[2 * edge] = row.source;
      ends[2 * edge + 1] = is_vertex ? kNoName : row.target;
      if (is_weighted) graph_.weights[edge] = row.weight;
      ++edge;
    }
    if (declares) declares_ = true;
  }

  // Returns the number of edges.
  std::size_t set_declared_aside() {
    std::size_t edges = 0;
    for (std::size_t row = 0; row < size_; ++row) {
      if (graph_.ends[2 * row + 1] == kNoName) {
        graph_.declared.push_back(graph_.ends[2 * row]);
        continue;
      }
      graph_.ends[2 * edges] = graph_.ends[2 * row];
      graph_.ends[2 * edges + 1] = graph_.ends[2 * row + 1];
      if (is_weighted_) graph_.weights[edges] = graph_.weights[row];
      ++edges;
    }
    return edges;
  }

  GraphRows graph_;
  std::size_t size_ = 0;
  bool is_weighted_ = false;
  std::atomic<bool> declares_ = false;
  std::shared_mutex moving_;
};

}  // namespace

GraphRows read_graph_rows(Reader& reader, std::span<OpenInput> inputs) {
  GraphCollector collector;
  std::size_t first = 0;
  reader.read(inputs, {.begin = [&](OpenInput& /*input*/) { first = collector.size(); },
                       .take = [&](OpenInput& /*input*/, RowBlock& block) { collector.take(block); },
                       .end =
                           [&](OpenInput& input) {
                             if (input.has_each_edge_twice) collector.halve_weights(first);
                           }});
  const bool repeats_add_up =
      std::ranges::any_of(inputs, [](const OpenInput& input) { return input.layout.repeats_add_up; });
  return std::move(collector).finish(repeats_add_up);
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
