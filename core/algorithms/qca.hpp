// The QCA baseline (Nguyen et al. 2011): local rules for one change at a time, after Louvain has given
// the first communities.
#pragma once

#include "core/algorithms/local_rules.hpp"
#include "core/incremental/region.hpp"

namespace shoal {

class Qca final : public LocalRules {
 public:
  using LocalRules::LocalRules;

  Touched update(Graph& graph, Delta& delta) override;
  bool follows_order() const override { return true; }

 private:
  double gain_of_joining(const Graph& graph, Vertex v, Label to);
  void take_crossing_edge(const Graph& graph, Vertex u, Vertex v);
  void rebuild_around_cores(const Graph& graph, std::span<const Label> weakened);
  Array<Vertex> merge_communities_around(const Graph& graph, const Region& region, const Grouping& found,
                                         Array<Label>& homes);
  Grouping find_cores(const Graph& graph, const Region& region);

  RegionCutter cutter_;
  // For each vertex of the region in hand, its number there.
  Array<Vertex> places_;
};

}  // namespace shoal
