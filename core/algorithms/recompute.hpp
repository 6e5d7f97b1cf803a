// A static method as a tracker: every step starts again from singletons.
#pragma once

#include <utility>

#include "core/algorithms/algorithm.hpp"

namespace shoal {

class Recompute final : public Algorithm {
 public:
  using Detect = void (*)(PhaseContext&, const Graph&, Grouping&);

  Recompute(const Executor& executor, const MethodOptions& options, Detect detect)
      : Algorithm(executor, options), detect_(detect) {}

  void start(const Graph& graph, Grouping initial) override {
    communities() = std::move(initial);
    detect_(context(), graph, communities());
  }

  Touched update(Graph& graph, Delta& delta) override {
    graph.apply(executor(), delta);
    start(graph, singletons(graph));
    return std::nullopt;
  }

 private:
  Detect detect_;
};

}  // namespace shoal
