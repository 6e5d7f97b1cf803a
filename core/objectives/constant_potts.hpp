// The constant Potts model (Traag, Van Dooren and Nesterov 2011): the weight inside communities, less the
// resolution for each pair of members. A community is denser than the resolution, whatever the graph's size.
#pragma once

#include <algorithm>
#include <limits>

#include "core/objectives/objective.hpp"

namespace shoal {

class ConstantPotts final : public Objective {
 public:
  explicit ConstantPotts(double resolution) : resolution_(resolution) {}

  // Twice its pairs.
  double term(const Totals& set) const override { return set.size * (set.size - 1.0); }

  double merit(const GraphTotals& graph, double terms) const override {
    return (static_cast<double>(graph.inner) - resolution_ * unit_of(graph) * terms) /
           static_cast<double>(graph.volume);
  }

  double bond(const GraphTotals& graph, const Totals& a, const Totals& b, Ticks between) const override {
    return static_cast<double>(between) - resolution_ * unit_of(graph) * a.size * b.size;
  }

  double quality(const GraphTotals& graph, double merit) const override {
    constexpr double kLargest = std::numeric_limits<double>::max();
    return std::clamp(merit * static_cast<double>(graph.volume) / (2 * unit_of(graph)), -kLargest, kLargest);
  }

  bool feels_decay() const override { return true; }

 private:
  // Where all weights are tiny, the ticks of a weight of 1 overflow. Nothing joins at either value.
  static double unit_of(const GraphTotals& graph) { return std::min(graph.unit, 0x1p200); }

  double resolution_;
};

}  // namespace shoal
