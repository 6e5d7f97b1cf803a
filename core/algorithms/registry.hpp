// The algorithms by name.
#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "core/algorithms/algorithm.hpp"

namespace shoal {

// What only some algorithms can be given: the optional fields of MethodOptions, a partition to start
// from, and a request for the levels inside the communities. Each is one bit.
enum Parameter : std::uint16_t {
  kInitial = 1U << 0U,
  kLevels = 1U << 1U,
  kEffort = 1U << 2U,
  kResolution = 1U << 3U,
  kRestartBelow = 1U << 4U,
  kIterations = 1U << 5U,
  kTargetModularity = 1U << 6U,
  kEpsilon = 1U << 7U,
  kCoreEdges = 1U << 8U,
  kBeta = 1U << 9U,
  kTheta = 1U << 10U,
  // Any but modularity, limits on size, and fixed vertices.
  kObjective = 1U << 11U,
  kConfirm = 1U << 12U,
};

struct AlgorithmEntry {
  std::string_view name;
  // A static method looks at one graph only; as a tracker it starts again at each step.
  bool is_static;
  unsigned parameters;
  std::unique_ptr<Algorithm> (*make)(const Executor&, const MethodOptions&);

  bool takes(Parameter parameter) const { return (parameters & parameter) != 0; }
  // Those that cluster edges by their similarity put a vertex in the community of each of its edges.
  bool may_overlap() const { return takes(kEpsilon); }
};

std::span<const AlgorithmEntry> algorithm_table();

// Throws OptionError for an unknown name.
const AlgorithmEntry& find_algorithm(std::string_view name);

// The names of those that take all of these parameters, separated by commas.
std::string algorithm_names(unsigned parameters = 0);

}  // namespace shoal
