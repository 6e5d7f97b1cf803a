// Directed modularity (Leicht and Newman 2008) expects weight from u to v in proportion to what u sends and v
// receives. Four times that product is the squared volume less the squared skew. So without skew this is
// plain modularity, and where every vertex only sends or only receives it is Barber's (2007), for bipartite
// graphs.
#pragma once

#include "core/objectives/objective.hpp"

namespace shoal {

class DirectedModularity final : public Objective {
 public:
  explicit DirectedModularity(double resolution) : resolution_(resolution) {}

  double term(const Totals& set) const override { return product(set, set); }

  double merit(const GraphTotals& graph, double terms) const override {
    const auto volume = static_cast<double>(graph.volume);
    return (static_cast<double>(graph.inner) - resolution_ * terms / volume) / volume;
  }

  double bond(const GraphTotals& graph, const Totals& a, const Totals& b, Ticks between) const override {
    return static_cast<double>(between) - resolution_ * product(a, b) / static_cast<double>(graph.volume);
  }

 private:
  static double product(const Totals& a, const Totals& b) {
    return static_cast<double>(a.volume) * static_cast<double>(b.volume) -
           static_cast<double>(a.skew) * static_cast<double>(b.skew);
  }

  double resolution_;
};

}  // namespace shoal
