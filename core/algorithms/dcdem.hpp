// DCDEM (Wu et al., CCPE 2021): overlapping communities from clusters of edges, on a graph whose edges
// are weighted by what their ends shared in the step before. Its first step, and the static method, is
// OCDEDC.
#pragma once

#include "core/algorithms/algorithm.hpp"

namespace shoal {

class Dcdem final : public Algorithm {
 public:
  Dcdem(const Executor& executor, const MethodOptions& options, bool is_dynamic)
      : Algorithm(executor, options), options_(options), is_dynamic_(is_dynamic) {}

  void start(const Graph& graph, Grouping initial) override;
  Touched update(Graph& graph, Delta& delta) override;

  const Cover* cover() const override { return &cover_; }

  // Overlapping modularity, EQ.
  double modularity(const Graph& graph) const override;
  void resume(const Graph& graph, const Cover& cover, std::uint64_t draws) override;

 private:
  void detect(const Graph& graph, bool remembers);

  MethodOptions options_;
  bool is_dynamic_;
  Cover cover_;
};

}  // namespace shoal
