// The two-level map equation (Rosvall and Bergstrom 2008): how much shorter the description of a random walk
// gets if each community has a code of its own. It has no parameter, and the size of its communities grows
// only with the logarithm of the graph's.
//
// With f(x) = x ln x, a set's cut c and volume v, the cut C of all sets and the graph's volume V, V steps
// take this many nats less than with one code: f(V) - f(C) - the sum of f(c + v) - 2 f(c).
#pragma once

#include <array>
#include <cmath>
#include <numbers>

#include "core/objectives/objective.hpp"

namespace shoal {

class MapEquation final : public Objective {
 public:
  MapEquation() {
    for (std::size_t x = 1; x < table_.size(); ++x) table_[x] = x_ln_x(static_cast<double>(x));
  }

  double term(const Totals& set) const override { return cost(set.volume, set.inner); }

  double merit(const GraphTotals& graph, double terms) const override {
    return 2 * (f(graph.volume) - f(graph.volume - graph.inner) - terms) /
           (kNatsPerTick * static_cast<double>(graph.volume));
  }

  double bond(const GraphTotals& graph, const Totals& a, const Totals& b, Ticks between) const override {
    const double saved = term(a) + term(b) - cost(a.volume + b.volume, a.inner + b.inner + 2 * between);
    return (saved + fall(graph.volume - graph.inner, 2 * between)) * (1 / kNatsPerTick);
  }

  // The fall of f(C) gives at most 2 + 2 ln V for a tick, and the sets' own terms less than 3.
  double steepest_bond(Ticks volume) const override {
    return (2 * std::log(static_cast<double>(volume) + 1) + 5) / kNatsPerTick;
  }

  // Joining two sets costs about 2 ln 2 for each inner tick of the lighter, or more. A tick between them
  // saves twice the logarithm of all cuts against their own, which is below 44 with 2^31 vertices. So the
  // lighter of a pair that gains has a 32nd of its inner ticks to the other. A set that has a much stronger
  // tie can also leave a weak one for the other side to find.
  Ticks least_tie(const Totals& set, Ticks strongest) const override {
    return std::max(set.inner / 32, std::min(set.inner / 4, strongest / 3));
  }

  // In bits a step.
  double quality(const GraphTotals& /*graph*/, double merit) const override {
    return merit * kNatsPerTick / 2 / std::numbers::ln2;
  }

  bool seeks_small_sets() const override { return true; }

 private:
  // What a tick saves by coming inside a community: about 10 in a graph of hundreds, and 26 in one of
  // millions.
  static constexpr double kNatsPerTick = 24;

  static double x_ln_x(double x) { return x * std::log(x); }

  // While threads move vertices, a cut may be read as slightly negative.
  double f(Ticks x) const {
    return x < std::ssize(table_) ? table_[static_cast<std::size_t>(std::max<Ticks>(x, 0))]
                                  : x_ln_x(static_cast<double>(x));
  }

  double cost(Ticks volume, Ticks inner) const { return f(2 * volume - inner) - 2 * f(volume - inner); }

  // f(x) - f(x - by). For a small step the difference would lose its digits, and the slope halfway is exact
  // enough.
  double fall(Ticks x, Ticks by) const {
    if (x < std::ssize(table_) || by > x >> 12) return f(x) - f(x - by);
    return static_cast<double>(by) * (1 + std::log(static_cast<double>(x) - 0.5 * static_cast<double>(by)));
  }

  // Most circles' sums are small whole numbers.
  std::array<double, 4096> table_{};
};

}  // namespace shoal
