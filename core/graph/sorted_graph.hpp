// A graph without weights or self-loops that changes one edge at a time, for methods that intersect
// neighbourhoods. Rows are ascending.
#pragma once

#include <span>

#include "core/graph/free_places.hpp"
#include "core/graph/graph.hpp"

namespace shoal {

class SortedGraph {
 public:
  SortedGraph(const Executor& executor, const Graph& graph);

  Vertex slots() const { return static_cast<Vertex>(rows_.size()); }
  std::uint32_t degree(Vertex v) const { return rows_[v].size; }
  std::span<const Vertex> neighbours(Vertex v) const {
    return {targets_.data() + rows_[v].offset, rows_[v].size};
  }

  // Arcs are numbered from here on in each row, all below arc_space().
  std::size_t first_arc(Vertex v) const { return rows_[v].offset; }
  std::size_t arc_space() const { return targets_.size(); }

  // The position of `target` in v's row, or kNone.
  std::uint32_t position_of(Vertex v, Vertex target) const;

  void prefetch_vertex(Vertex v) const { prefetch_line(&rows_[v]); }
  void prefetch_arcs(Vertex v) const { prefetch_line(targets_.data() + rows_[v].offset); }

  void add_slots_up_to(Vertex slots) { rows_.resize(std::max(slots, this->slots()), Row{}); }
  void link(Vertex u, Vertex v);
  void unlink(Vertex u, Vertex v);

 private:
  void insert(Vertex v, Vertex target);
  void erase(Vertex v, Vertex target);

  Array<Row> rows_;
  Array<Vertex> targets_;
  FreePlaces places_;
};

}  // namespace shoal
