// Which adjacent edges are similar. Edges (i,k) and (j,k) are compared through the neighbourhoods of i
// and j, and both of the papers' measures come to one test:
//
//   the sum over common neighbours z of (weight(i,z) + weight(j,z))  >=  need(i) + need(j)
//
// Listing all pairs would be quadratic in a hub's degree. But pairs that pass on k alone form a
// threshold graph, in which the few edges with the most slack stand for all. Any other pair has a second
// common neighbour, so a vertex can leave its largest neighbour out of the search.
#pragma once

#include <span>

#include "core/cover.hpp"
#include "core/graph/sorted_graph.hpp"
#include "core/phases/context.hpp"
#include "parallel/intersect.hpp"

namespace shoal {

using EdgeId = std::uint32_t;

class EdgeSimilarity {
 public:
  // OCDEDC: Jaccard of the closed neighbourhoods is at least epsilon.
  EdgeSimilarity(PhaseContext& context, const SortedGraph& graph, double epsilon);

  // DCDEM's Equation 4, on the evolutionary matrix of Equation 2.
  EdgeSimilarity(PhaseContext& context, const SortedGraph& graph, double epsilon, const Cover& before,
                 double beta);

  EdgeId edge_count() const { return edge_count_; }
  EdgeId edge_at(Vertex v, std::size_t position) const { return edges_[graph_.first_arc(v) + position]; }

  void prefetch(Vertex v) const { prefetch_line(&needs_[v]); }

  // An edge at a shared vertex. Two are similar on that vertex alone if their slacks add up to 0 or more.
  struct Spoke {
    double slack;
    EdgeId edge;
  };

  // The edges at k, the first `ranked` of them in falling order of slack. There may be none if no two are
  // similar there.
  void list_spokes(Vertex k, std::size_t ranked, Array<Spoke>& spokes) const;

  // The vertices above i that pass the test with it, as far as that may take more than one common neighbour.
  void list_close_vertices(Vertex i, int worker, Array<Vertex>& close) const;

  // Calls visit(edge, other edge) once for each of the similar pairs of two close vertices that the
  // spokes do not show.
  template <class Visit>
  void for_each_close_pair(Vertex i, Vertex j, const Visit& visit) const {
    for_each_common(graph_.neighbours(i), graph_.neighbours(j), [&](std::size_t at_i, std::size_t at_j) {
      if (slack(i, at_i) + slack(j, at_j) < 0) visit(edge_at(i, at_i), edge_at(j, at_j));
    });
  }

 private:
  void number_edges();
  Ticks weight_at(Vertex v, std::size_t position) const {
    return weights_.empty() ? kFullWeight : weights_[graph_.first_arc(v) + position];
  }
  double slack(Vertex v, std::size_t position) const {
    return static_cast<double>(weight_at(v, position)) - needs_[v];
  }

  static constexpr std::uint32_t kFullWeight = 1 << 24;

  PhaseContext& context_;
  const SortedGraph& graph_;
  Array<EdgeId> edges_;  // by arc
  EdgeId edge_count_ = 0;
  Array<std::uint32_t> weights_;  // by arc; empty for the static measure
  Array<double> needs_;
};

}  // namespace shoal
