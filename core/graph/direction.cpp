#include "core/graph/direction.hpp"

#include "core/graph/build.hpp"
#include "core/graph/netting.hpp"
#include "parallel/sort.hpp"
#include "shoal/errors.hpp"

namespace shoal {
namespace {

Vertex vertices_in(const Graph& directed) { return vertex_of_end(directed.slots() + 1); }

double counted_weight(double weight, bool unweighted) { return unweighted && weight > 0 ? 1 : weight; }

}  // namespace

Delta net_directed_batch(const Executor& executor, const Graph& directed, std::span<const SlotEdit> batch) {
  if (std::ranges::count(batch, Op::kRemoveVertex, &SlotEdit::op) == 0)
    return net_batch(executor, directed, batch);
  Batch both;
  Array<std::size_t> positions;
  for (std::size_t i = 0; i < batch.size(); ++i) {
    both.push_back(batch[i]);
    if (batch[i].op == Op::kRemoveVertex)
      both.push_back({Op::kRemoveVertex, receiving_end(vertex_of_end(batch[i].u))});
    positions.resize(both.size(), i);
  }
  try {
    return net_batch(executor, directed, both);
  } catch (const BatchError& error) {
    std::vector<BatchError::Fault> faults = error.faults();
    for (BatchError::Fault& fault : faults) fault.position = positions[fault.position];
    throw BatchError(std::move(faults));
  }
}

Vertex find_on_both_sides(const Executor& executor, const Graph& directed, const Delta& delta,
                          bool checks_all) {
  const auto has_arcs = [&](Vertex end) {
    const RowDelta* row = std::ranges::lower_bound(delta.rows, end, {}, &RowDelta::vertex);
    return (row != delta.rows.end() && row->vertex == end ? row->size_after : directed.row_size(end)) > 0;
  };
  const auto vertex_at = [&](std::size_t i) {
    return checks_all ? static_cast<Vertex>(i) : vertex_of_end(delta.rows[i].vertex);
  };
  const Array<std::size_t> found =
      select(executor, checks_all ? std::size_t{vertex_of_end(delta.slots + 1)} : delta.rows.size(),
             [&](std::size_t i) {
               return has_arcs(sending_end(vertex_at(i))) && has_arcs(receiving_end(vertex_at(i)));
             });
  return found.empty() ? kNone : vertex_at(found[0]);
}

Graph undirected(const Executor& executor, const Graph& directed, bool unweighted) {
  const Vertex vertices = vertices_in(directed);
  const std::size_t arcs = directed.edge_count();
  EdgeList list{to_be_filled<Edge>(executor, arcs), to_be_filled<double>(executor, arcs), Repeats::kAddUp};
  scan(
      executor, vertices, [&](Vertex v) { return directed.row_size(sending_end(v)); },
      [&](Vertex v, std::size_t first) {
        for (std::uint32_t at = 0; at < directed.row_size(sending_end(v)); ++at) {
          list.edges[first + at] = {v, vertex_of_end(directed.neighbours(sending_end(v))[at])};
          list.weights[first + at] = counted_weight(directed.weight_at(sending_end(v), at), unweighted);
        }
      });
  Graph graph = build_graph(executor, vertices, std::move(list));
  graph.declare(select(executor, vertices, [&](Vertex v) { return directed.declared(sending_end(v)); }));
  return graph;
}

Batch undirected(const Executor& executor, const Graph& directed, const Delta& delta, bool unweighted) {
  return collect<SlotEdit>(executor, delta.rows.size(), kMediumGrain, [&](Range range, Batch& out) {
    for (const RowDelta& row : std::span(delta.rows).subspan(range.begin, range.end - range.begin)) {
      const Vertex u = vertex_of_end(row.vertex);
      if (row.vertex != sending_end(u)) continue;
      if (row.declared_after != row.declared_before)
        out.push_back({row.declared_after ? Op::kAddVertex : Op::kUndeclare, u});
      for (const ArcDelta& arc : delta.arcs_of(row)) {
        const Vertex v = vertex_of_end(arc.target);
        const double back = u == v ? 0 : directed.weight(sending_end(v), receiving_end(u));
        out.push_back(
            {Op::kSetWeight, u, v, counted_weight(arc.after, unweighted) + counted_weight(back, unweighted)});
      }
    }
  });
}

Array<WeightEdit> undirected_weights(const Executor& executor, const Graph& directed,
                                     std::span<const WeightEdit> absorbed, bool unweighted) {
  Array<std::uint64_t> edges = tabulate(executor, absorbed.size(), [&](std::size_t i) {
    return pack(vertex_of_end(absorbed[i].smaller), vertex_of_end(absorbed[i].larger));
  });
  sort_unique(executor, edges);
  return tabulate(executor, edges.size(), [&](std::size_t i) {
    const Vertex u = high_half(edges[i]);
    const Vertex v = low_half(edges[i]);
    // Both are in rows of `u`, which come in order.
    const double back = u == v ? 0 : directed.weight(receiving_end(u), sending_end(v));
    return WeightEdit{u, v,
                      counted_weight(directed.weight(sending_end(u), receiving_end(v)), unweighted) +
                          counted_weight(back, unweighted)};
  });
}

double lean_of(const Graph& directed, Vertex v, bool unweighted) {
  const auto amount = [&](Vertex end) {
    const std::uint32_t arcs = directed.row_size(end);
    return unweighted || arcs == 0 ? arcs : static_cast<double>(directed.degree(end));
  };
  const double sent = amount(sending_end(v));
  const double received = amount(receiving_end(v));
  return sent + received == 0 ? 0 : (sent - received) / (sent + received);
}

}  // namespace shoal
