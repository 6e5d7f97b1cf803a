#pragma once

#include <atomic>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace shoal {

// How hard Leiden works on a whole graph.
enum class Effort : std::uint8_t { kFast, kDefault, kBest };

// How communities are found. A field that is optional belongs to some algorithms only, and leaving it
// out gives that algorithm's default.
struct MethodOptions {
  std::string algorithm = "shoal";
  std::uint64_t seed = 1;
  bool deterministic = false;

  std::optional<Effort> effort;
  std::optional<double> resolution;
  std::optional<double> restart_below;
  std::optional<double> iterations;
  std::optional<double> target_modularity;
  std::optional<double> epsilon;
  std::optional<double> core_edges;
  std::optional<double> beta;
  std::optional<double> theta;

  // Empty unless it was asked for by name.
  std::string objective;
  bool circles = false;
  bool bipartite = false;
  std::optional<double> max_size;
  std::optional<double> min_size;
  bool fixes_vertices = false;
  // Changes are told from chance, and communities are kept steadier.
  bool confirms = false;
  // Communities are a tree, whose leaves have up to `leaf_size` vertices where they can be divided.
  bool is_nested = false;
  std::optional<double> leaf_size;
  // Seconds for which one graph's communities are improved.
  std::optional<double> time_limit;
  // Set from outside to end that time early.
  const std::atomic<bool>* time_is_up = nullptr;

  std::string_view objective_name() const {
    if (!objective.empty()) return objective;
    return bipartite ? "bipartite" : "modularity";
  }
  bool is_directed() const { return objective_name() == "directed" || objective_name() == "bipartite"; }
  // That of the modularity which is reported. CPM's resolution is a density, and another thing.
  double modularity_resolution() const { return objective == "cpm" ? 1 : resolution.value_or(1); }
};

}  // namespace shoal
