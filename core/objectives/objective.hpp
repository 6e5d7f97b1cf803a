// What a partition is to be good at. The kernels tally a vertex's row by community, and ask the objective
// what each would be worth. To add one, implement this in a file and give it a line in objective.cpp.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "core/graph/traits.hpp"
#include "core/options.hpp"

namespace shoal {

// All that an objective knows of a set of vertices.
struct Totals : Masses {
  Ticks volume = 0;

  Totals joined(const Totals& other, Ticks between) const {
    return {*this + other + Masses{2 * between}, volume + other.volume};
  }
  Totals negated() const { return {-*this, -volume}; }
};

// And of the whole graph.
struct GraphTotals {
  Ticks volume;
  // Of all sets.
  Ticks inner;
  // The ticks of a weight of 1.
  double unit;
};

class Objective {
 public:
  Objective() = default;
  Objective(const Objective&) = delete;
  Objective& operator=(const Objective&) = delete;
  virtual ~Objective() = default;

  // The merit of a partition follows from the sum of a term for each set. It is on modularity's scale, so
  // that the same thresholds serve: a tick more inside a set adds about 2 / volume.
  virtual double term(const Totals& set) const = 0;
  virtual double merit(const GraphTotals& graph, double terms) const = 0;

  // What joining two sets adds to the merit, times half the graph's volume.
  virtual double bond(const GraphTotals& graph, const Totals& a, const Totals& b, Ticks between) const = 0;

  // No bond is above this for each tick between the sets. Most neighbours then need no closer look.
  virtual double steepest_bond(Ticks /*volume*/) const { return 1; }

  // A set may pass over those to which it has fewer ticks than this, where `strongest` is the most that it
  // has to any. Between small communities that is nearly all.
  virtual Ticks least_tie(const Totals& /*set*/, Ticks /*strongest*/) const { return 0; }

  // The merit in the objective's own unit, for users.
  virtual double quality(const GraphTotals& /*graph*/, double merit) const { return merit; }

  // Whether its communities stay small however large the graph. Those need fewer passes.
  virtual bool seeks_small_sets() const { return false; }

  // Whether the best partition changes when all weights decay alike.
  virtual bool feels_decay() const { return false; }
};

// Null for modularity without limits, which the kernels have built in.
std::shared_ptr<const Objective> make_objective(const MethodOptions& options);

// Those that --objective takes, separated by commas.
std::string objective_names();
bool is_objective(std::string_view name);

}  // namespace shoal
