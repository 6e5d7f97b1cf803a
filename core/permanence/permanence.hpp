// Permanence (Chakraborty et al. 2014), kept up to date as edges and communities change:
//
//   inner neighbours / (degree * most neighbours in one other community) - (1 - inner clustering)
//
// With no other community nearby, the pull counts as 1, as in NetworKit. Weights and self-loops play no part.
#pragma once

#include <map>
#include <unordered_map>

#include "core/graph/sorted_graph.hpp"
#include "core/phases/labels.hpp"
#include "parallel/intersect.hpp"

namespace shoal {

struct PermanenceTerms {
  std::uint32_t degree;
  std::uint32_t inner;
  // Edges among the inner neighbours.
  std::uint64_t inner_links;
  std::uint32_t pull;

  double permanence() const {
    if (degree == 0) return 0;
    const double clustering = inner < 2 ? 0 : 2 * static_cast<double>(inner_links) / inner / (inner - 1);
    return static_cast<double>(inner) / degree / std::max(1U, pull) - 1 + clustering;
  }

  // DyPerm's paper gives 1 to a vertex that has neighbours, and all of them inside.
  double as_in_dyperm() const { return degree > 0 && pull == 0 ? 1 : permanence(); }
};

// How many neighbours of one vertex each community has, with the largest counts at hand.
class NeighbourCounts {
 public:
  void add(Label label);
  void remove(Label label);

  std::uint32_t count(Label label) const {
    const auto found = counts_.find(label);
    return found == counts_.end() ? 0 : found->second;
  }

  // The largest count apart from that of `own`, if `leaving` (which may be kNone) had one less.
  std::uint32_t pull(Label own, Label leaving) const;

  const std::unordered_map<Label, std::uint32_t>& counts() const { return counts_; }

 private:
  std::unordered_map<Label, std::uint32_t> counts_;
  // For each count, how many communities have it.
  std::map<std::uint32_t, std::uint32_t> frequencies_;
};

class PermanenceState {
 public:
  // Neighbours' labels are counted afresh up to this degree, and kept in NeighbourCounts beyond it.
  static constexpr std::uint32_t kHubDegree = 48;

  PermanenceState(const Executor& executor, const Graph& graph, Array<Label> labels);

  const SortedGraph& graph() const { return graph_; }
  const Array<Label>& labels() const { return labels_; }
  std::uint64_t inner_links(Vertex v) const { return inner_links_[v]; }

  // Null for a vertex of modest degree.
  const NeighbourCounts* neighbour_counts(Vertex v) const;

  PermanenceTerms terms(Vertex v) const { return terms_in(v, labels_[v], inner_links_[v]); }

  // The common neighbours of u and v that are in u's community.
  std::uint32_t common_inside(Vertex u, Vertex v) const {
    std::uint32_t count = 0;
    const std::span<const Vertex> row = graph_.neighbours(u);
    for_each_common(row, graph_.neighbours(v),
                    [&](std::size_t at, std::size_t) { count += labels_[row[at]] == labels_[u] ? 1 : 0; });
    return count;
  }

  // None of these is for parallel use.
  void add_slots_up_to(Vertex slots);
  void move(Vertex v, Label to);
  // Both return the third corners of the edge's triangles within one community, which last until the next
  // call.
  std::span<const Vertex> link(Vertex u, Vertex v);
  std::span<const Vertex> unlink(Vertex u, Vertex v);
  // Whether v's own permanence, as in DyPerm, would be above `now` if it alone went to another community.
  bool would_exceed(Vertex v, Label to, double now);

 private:
  PermanenceTerms terms_in(Vertex v, Label own, std::uint64_t inner_links) const;
  // The same as common_inside(), while each of v's neighbours has its label in `marks_`.
  std::uint32_t common_with_marked(Vertex u, Vertex v) const;
  void mark_neighbours(Vertex v, bool are_marked);
  void count_triangles_on(Vertex u, Vertex v, std::uint64_t step);
  NeighbourCounts count_neighbours(Vertex v) const;

  SortedGraph graph_;
  Array<Label> labels_;
  Array<std::uint64_t> inner_links_;
  // All kNone between calls.
  Array<Label> marks_;
  Array<Vertex> corners_;
  std::unordered_map<Vertex, NeighbourCounts> hubs_;
};

// The mean over the present vertices.
double mean_permanence(const Executor& executor, const Graph& graph, std::span<const Label> labels);

}  // namespace shoal
