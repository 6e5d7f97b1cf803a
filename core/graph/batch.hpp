// Edits are what a graph is asked to do, and deltas are what comes of them, net.
#pragma once

#include <cstdint>
#include <span>

#include "core/graph/weights.hpp"
#include "core/types.hpp"
#include "parallel/array.hpp"

namespace shoal {

enum class Op : std::uint8_t {
  kAddWeight,
  kTakeWeight,    // the edge must have at least that much
  kAdjustWeight,  // by a signed amount, unchecked: for callers whose sums are exact
  kSetWeight,     // to zero is a removal that does not mind a missing edge
  kRemoveEdge,    // the edge must exist
  kAddVertex,     // `u` stays present even without edges
  kRemoveVertex,  // `u` goes, with its edges
  kUndeclare,     // `u` stays only while it has edges
};

constexpr bool is_vertex_op(Op op) { return op >= Op::kAddVertex; }

struct SlotEdit {
  Op op;
  Vertex u;
  Vertex v = 0;
  double weight = 1;
};

// They count in order.
using Batch = Array<SlotEdit>;

// One direction of an edge whose weight changes. Weight zero is no edge.
struct ArcDelta {
  Vertex source;
  Vertex target;
  double before;
  double after;

  // True for one of an edge's two arcs, and for a self-loop's only one.
  bool is_forward() const { return source <= target; }

  // What the change does to the degree of its source.
  Ticks degree_gained(const TickScale& scale) const {
    return (scale(after) - scale(before)) * (source == target ? 2 : 1);
  }
};

// The net change to one vertex.
struct RowDelta {
  Vertex vertex;
  std::uint32_t size_after;
  std::size_t first_arc;
  std::uint32_t arc_count;
  bool declared_before;
  bool declared_after;
  bool present_before;
  bool outgrows_place;

  bool present_after() const { return size_after > 0 || declared_after; }
  bool arrives() const { return !present_before && present_after(); }
  bool departs() const { return present_before && !present_after(); }
};

// Valid for the graph it was netted against, until that graph changes.
struct Delta {
  Array<ArcDelta> arcs;  // by source, then target
  Array<RowDelta> rows;  // by vertex
  Vertex slots = 0;      // of the graph afterwards
  // For each forward arc, where in the batch its edge was first changed.
  Array<std::uint32_t> order;

  bool declares = false;
  // In a directed graph, the vertices whose lean has been set anew.
  Array<Vertex> leaning;
  // Holds every weight afterwards.
  WeightKind kind = WeightKind::kUnit;
  // In unrounded ticks of the graph before: the sum of the changes, and of their sizes.
  double volume_gained = 0;
  double volume_changed = 0;

  std::size_t changed_edges() const { return order.size(); }

  bool empty() const { return rows.empty(); }
  std::span<const ArcDelta> arcs_of(const RowDelta& row) const {
    return {arcs.begin() + row.first_arc, row.arc_count};
  }
};

}  // namespace shoal
