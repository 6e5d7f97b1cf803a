// The LBTR baselines (Shang et al. 2016): a classifier, trained on the first graph, picks the vertices that
// are worth a look after each batch.
#pragma once

#include <optional>

#include "core/algorithms/linear_classifier.hpp"
#include "core/algorithms/local_rules.hpp"

namespace shoal {

class Lbtr final : public LocalRules {
 public:
  Lbtr(const Executor& executor, const MethodOptions& options, Loss loss)
      : LocalRules(executor, options), options_(options), loss_(loss) {}

  void prepare_for_changes(const Graph& graph) override;
  Touched update(Graph& graph, Delta& delta) override;
  void serialize_cache(Archive& archive) override;

 private:
  Features features_of(const Graph& graph, Vertex v) const;
  // Applies the delta, and has the ends of its edges settle as far as is_wanted().
  void revise(Graph& graph, const Delta& delta, FunctionRef<bool(Vertex)> is_wanted);
  Array<Example> rehearse(const Graph& graph) const;
  void merge_tiny_communities(const Graph& graph);

  MethodOptions options_;
  Loss loss_;
  std::optional<LinearClassifier> classifier_;
};

}  // namespace shoal
