// A batch sorted by edge, so that one thread sees all that happens to an edge, in order, and can fold it
// against the weight that the edge has now.
#pragma once

#include <span>
#include <vector>

#include "core/graph/graph.hpp"

namespace shoal {

// A change with its place in the batch. It carries its own copy, which spares the fold a cache miss.
struct PlacedChange {
  // The smaller end and then the larger, which is kNone when only a vertex is meant.
  std::uint64_t ends;
  double weight;
  std::uint32_t position;
  Op op;
};

class SortedBatch {
 public:
  // A batch that is in order already is not copied. Throws BatchError.
  SortedBatch(const Executor& executor, const Graph& graph, std::span<const SlotEdit> batch);

  // Of the graph, and whatever the batch names beyond it.
  Vertex slots() const { return slots_; }
  bool names_vertices() const { return names_vertices_; }

  std::size_t size() const { return sorted_.empty() ? batch_.size() : sorted_.size(); }
  PlacedChange operator[](std::size_t i) const { return sorted_.empty() ? placed(batch_[i], i) : sorted_[i]; }

  // What the changes from `first` on make of their edge's `weight`. Moves `first` past them.
  double fold(double weight, std::size_t& first, int worker);

  // Throws BatchError if folding has met changes that cannot be made.
  void throw_faults();

 private:
  using Faults = std::vector<BatchError::Fault>;

  static PlacedChange placed(const SlotEdit& change, std::size_t position) {
    const std::uint64_t ends = is_vertex_op(change.op)
                                   ? pack(change.u, kNone)
                                   : pack(std::min(change.u, change.v), std::max(change.u, change.v));
    return {ends, change.weight, static_cast<std::uint32_t>(position), change.op};
  }

  bool check_form(const Executor& executor);
  Batch edges_of_removed() const;
  bool is_removed(Vertex v, std::uint32_t from, std::uint32_t until) const;

  const Graph& graph_;
  std::span<const SlotEdit> batch_;
  Vertex slots_ = 0;
  bool names_vertices_ = false;
  // pack(vertex, position) for each removal of a vertex, whose edges go at that point in the order.
  Array<std::uint64_t> removals_;
  Array<PlacedChange> sorted_;
  PerWorker<Faults> faults_;
};

}  // namespace shoal
