// The weight in and around each community of a level, kept exact at a cost that follows the changes.
#pragma once

#include "core/nesting/level.hpp"

namespace shoal::nesting {

// All by label, and each edge counts from both ends. `above` is null for the top level.
class LevelSums {
 public:
  Ticks volume(Label label) const { return sums_[kVolume][label]; }
  // The part of the volume that stays within the parent, which is the volume in the parent's subgraph.
  Ticks within(Label label) const { return sums_[kWithin][label]; }
  Ticks inner(Label label) const { return sums_[kInner][label]; }

  // The inner weight that has come or gone since the community was last divided.
  Ticks& churn(Label label) { return sums_[kChurn][label]; }
  Array<Ticks>& churns() { return sums_[kChurn]; }
  const Array<Ticks>& churns() const { return sums_[kChurn]; }

  // For a level that has not begun its step. The churn stays.
  void count_anew(const Executor& executor, const Graph& graph, const Level& level, const Level* above);
  // The same after ticks have got another unit. Churn keeps its share of the inner weight.
  void rescale(const Executor& executor, const Graph& graph, const Level& level, const Level* above);
  void follow_edges(const Executor& executor, std::span<const TickDelta> arcs, const Level& level,
                    const Level* above);

  // Once both levels are settled. `vertices` are those that have changed in either.
  void follow_vertices(const Executor& executor, const Graph& graph, std::span<const Vertex> vertices,
                       const Level& level, const Level* above);

 private:
  enum Kind : std::uint8_t { kVolume, kWithin, kInner, kChurn, kKinds };
  class Adder;

  void make_room(const Executor& executor, Label label_space);

  std::array<Array<Ticks>, kKinds> sums_;
};

}  // namespace shoal::nesting
