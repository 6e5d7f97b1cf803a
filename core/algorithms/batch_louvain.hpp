// The Batch baseline (Chong and Teow 2013): new and changed vertices become singletons, and Louvain runs.
#pragma once

#include <utility>

#include "core/algorithms/algorithm.hpp"
#include "core/phases/multilevel.hpp"

namespace shoal {

class BatchLouvain final : public Algorithm {
 public:
  using Algorithm::Algorithm;

  void start(const Graph& graph, Grouping initial) override {
    communities() = std::move(initial);
    run_louvain(context(), graph, communities());
  }

  Touched update(Graph& graph, Delta& delta) override {
    graph.apply(executor(), delta);
    Array<Label>& kept = communities().of;
    kept.resize(graph.slots(), kNone);
    for_each_index(executor(), delta.rows.size(), [&](std::size_t i) { kept[delta.rows[i].vertex] = kNone; });
    start(graph, carried_over(graph));
    return std::nullopt;
  }
};

}  // namespace shoal
