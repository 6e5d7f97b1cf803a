// DynaMo (Zhuang, Chang and Li, IEEE TKDE 2021): dissolve the communities that a batch may have upset,
// pair up the vertices that it has bound together, and run Louvain from there.
#pragma once

#include "core/algorithms/algorithm.hpp"
#include "core/graph/build.hpp"

namespace shoal {

// The paper's Algorithm 1.
struct DynamoPlan {
  Array<std::uint8_t> dissolved;  // by label
  Array<Edge> pairs;              // no two share a vertex
};

// `graph` and `communities` are as they were before the delta.
DynamoPlan plan_dynamo(PhaseContext& context, const Graph& graph, const Grouping& communities,
                       const Delta& delta);

class Dynamo final : public Algorithm {
 public:
  Dynamo(const Executor& executor, const MethodOptions& options)
      : Algorithm(executor, options), restart_below_(options.restart_below) {}

  void start(const Graph& graph, Grouping initial) override;
  Touched update(Graph& graph, Delta& delta) override;

 private:
  std::optional<double> restart_below_;
};

}  // namespace shoal
