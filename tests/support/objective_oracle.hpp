// Each objective from its textbook formula.
#pragma once

#include <cmath>

#include "tests/support/model.hpp"

namespace shoal::testing {

// For objectives with direction, a model's edge points one way or the other by its ends.
inline std::pair<Vertex, Vertex> pointed(Vertex u, Vertex v) {
  return (u + v) % 3 == 0 ? std::pair(std::max(u, v), std::min(u, v))
                          : std::pair(std::min(u, v), std::max(u, v));
}

inline double quality_by_formula(const Model& model, const Communities& communities,
                                 const MethodOptions& options) {
  struct Sums {
    double size = 0;
    double sent = 0;
    double received = 0;
    double cut = 0;
  };
  std::map<std::uint64_t, Sums> sums;
  double total = 0;
  double inner = 0;
  for (const auto& [v, community] : communities) ++sums[community].size;
  for (const auto& [ends, weight] : model.edges) {
    const auto [u, v] = pointed(ends.first, ends.second);
    Sums& from = sums[communities.at(u)];
    Sums& to = sums[communities.at(v)];
    from.sent += weight;
    to.received += weight;
    total += weight;
    inner += &from == &to ? weight : 0;
    for (Sums* end : {&from, &to}) end->cut += &from == &to ? 0 : weight;
  }
  const double resolution = options.resolution.value_or(1);
  if (options.circles) {
    const auto p_log_p = [&](double weight) {
      return weight > 0 ? weight / (2 * total) * std::log2(weight / (2 * total)) : 0;
    };
    double saved = -p_log_p(2 * (total - inner));
    for (const auto& [community, own] : sums)
      saved += 2 * p_log_p(own.cut) - p_log_p(own.cut + own.sent + own.received);
    return saved;
  }
  if (options.objective_name() == "modularity") return model.modularity(communities, resolution);
  double expected = 0;
  for (const auto& [community, own] : sums)
    expected += options.objective == "cpm" ? own.size * (own.size - 1) / 2 : own.sent * own.received / total;
  return (inner - resolution * expected) / (options.objective == "cpm" ? 1 : total);
}

inline std::vector<MethodOptions> every_objective() {
  return {{.circles = true},
          {.resolution = 0.125, .objective = "cpm"},
          {.resolution = 1.5, .objective = "directed"},
          {.max_size = 1000}};
}

}  // namespace shoal::testing
