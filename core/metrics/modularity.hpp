// Modularity (Newman and Girvan 2004) with a resolution (Reichardt and Bornholdt 2006).
#pragma once

#include <span>

#include "core/graph/graph.hpp"

namespace shoal {

__extension__ using WideTicks = __int128;

// The two exact sums that modularity is made of, so that it can be kept up to date without drift.
struct ModularitySums {
  Ticks inner = 0;                // ticks inside communities, counted from both ends
  WideTicks squared_volumes = 0;  // summed over communities

  ModularitySums operator+(const ModularitySums& other) const {
    return {inner + other.inner, squared_volumes + other.squared_volumes};
  }

  // Changes one community's volume.
  void add_volume(Ticks& volume, Ticks ticks) {
    squared_volumes += WideTicks{ticks} * (2 * volume + ticks);
    volume += ticks;
  }

  void serialize(Archive& archive) {
    auto low = static_cast<std::uint64_t>(squared_volumes);
    auto high = static_cast<std::int64_t>(squared_volumes >> 64);
    archive(inner, low, high);
    squared_volumes = WideTicks{high} << 64 | low;
  }

  // Zero for a graph without edges.
  double modularity(Ticks volume, double resolution) const;
};

// Whether `added` weight between two communities makes it pay to merge them. The other amounts are from
// before the addition, and `volume` is that of the graph.
inline bool merging_pays(double between, double added, double volume_a, double volume_b, double volume,
                         double resolution) {
  return (between + added) * (volume + 2 * added) > resolution * (volume_a + added) * (volume_b + added);
}

// A vertex with kNone counts for nothing.
ModularitySums modularity_sums(const Executor& executor, const Graph& graph, std::span<const Label> labels,
                               Label label_space);

}  // namespace shoal
