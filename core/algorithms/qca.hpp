// The QCA baseline (Nguyen et al. 2011): local rules for one change at a time, after Louvain has given
// the first communities.
#pragma once

#include "core/algorithms/algorithm.hpp"

namespace shoal {

class Qca final : public Algorithm {
 public:
  using Algorithm::Algorithm;

  void start(const Graph& graph, Grouping initial) override;
  Touched update(Graph& graph, Delta& delta) override;
  bool follows_order() const override { return true; }

 private:
  void take_crossing_edge(const Graph& graph, Vertex u, Vertex v, Volumes& volumes);
  void rebuild_around_cores(const Graph& graph, std::span<const Label> weakened);
};

}  // namespace shoal
