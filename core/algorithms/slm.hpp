// Smart local moving (Waltman and van Eck 2013), and dSLM (Aktunc et al., ASONAM 2015), which starts it
// from the last step's communities. With a target modularity, that is the paper's dSLMEVS.
#pragma once

#include <limits>
#include <utility>

#include "core/algorithms/algorithm.hpp"
#include "core/phases/multilevel.hpp"

namespace shoal {

class Slm final : public Algorithm {
 public:
  Slm(const Executor& executor, const MethodOptions& options, bool is_dynamic)
      : Algorithm(executor, options),
        iterations_(static_cast<int>(options.iterations.value_or(3))),
        target_(options.target_modularity),
        is_dynamic_(is_dynamic) {}

  void start(const Graph& graph, Grouping initial) override {
    communities() = std::move(initial);
    for (int done = 0; done < iterations_; ++done) {
      const double missing = target_ ? *target_ - modularity(graph) : std::numeric_limits<double>::infinity();
      if (missing <= 0 || run_smart_local_moving(context(), graph, communities(), missing) < kConverged)
        return;
    }
  }

  Touched update(Graph& graph, Delta& delta) override {
    graph.apply(executor(), delta);
    start(graph, is_dynamic_ ? carried_over(graph) : singletons(graph));
    return std::nullopt;
  }

 private:
  static constexpr double kConverged = 1e-6;

  int iterations_;
  std::optional<double> target_;
  bool is_dynamic_;
};

}  // namespace shoal
