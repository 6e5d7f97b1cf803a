// A graph's rows by value. A hot loop that keeps one as a local has the pointers at hand, where it would
// otherwise fetch them through the graph again after each store. It is valid until the graph changes.
#pragma once

#include "core/graph/arc_store.hpp"

namespace shoal {

class RowView {
 public:
  RowView(const Row* rows, const Ticks* degrees, const ArcStore& arcs, const TickScale& scale, bool has_loops)
      : rows_(rows),
        degrees_(degrees),
        targets_(arcs.targets()),
        small_weights_(arcs.small_weights()),
        wide_weights_(arcs.wide_weights()),
        scale_(&scale),
        kind_(arcs.kind()),
        has_loops_(has_loops) {}

  std::uint32_t row_size(Vertex v) const { return rows_[v].size; }
  Ticks degree(Vertex v) const { return degrees_[v]; }
  bool has_loops() const { return has_loops_; }
  void prefetch_row(Vertex v) const { prefetch_line(rows_ + v); }

  // Calls visit(neighbour, ticks) for the positions from `first` up to `last`.
  template <class Visit>
  [[gnu::always_inline]] void for_each_arc(Vertex v, std::size_t first, std::size_t last, Visit visit) const {
    const std::size_t begin = rows_[v].offset + first;
    const std::size_t end = rows_[v].offset + last;
    if (kind_ == WeightKind::kUnit) {
      for (std::size_t arc = begin; arc < end; ++arc) visit(targets_[arc], Ticks{1});
    } else if (kind_ == WeightKind::kSmallWhole) {
      for (std::size_t arc = begin; arc < end; ++arc) visit(targets_[arc], Ticks{small_weights_[arc]});
    } else {
      const TickScale scale = *scale_;
      for (std::size_t arc = begin; arc < end; ++arc) visit(targets_[arc], scale(wide_weights_[arc]));
    }
  }

  template <class Visit>
  [[gnu::always_inline]] void for_each_arc(Vertex v, Visit visit) const {
    for_each_arc(v, 0, rows_[v].size, visit);
  }

 private:
  const Row* rows_;
  const Ticks* degrees_;
  const Vertex* targets_;
  const std::uint32_t* small_weights_;
  const double* wide_weights_;
  const TickScale* scale_;
  WeightKind kind_;
  bool has_loops_;
};

}  // namespace shoal
