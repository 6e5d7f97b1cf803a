#include "core/engine.hpp"

#include <utility>

#include "core/algorithms/registry.hpp"
#include "core/graph/netting.hpp"
#include "core/phases/coarsening.hpp"
#include "core/tracking/cover_identity.hpp"
#include "core/tracking/partition_identity.hpp"

namespace shoal {

namespace {

std::unique_ptr<Identity> identity_for(const Algorithm& algorithm) {
  if (algorithm.cover() != nullptr) return std::make_unique<CoverIdentity>();
  return std::make_unique<PartitionIdentity>();
}

}  // namespace

Engine::Engine(const Executor& executor, const MethodOptions& options)
    : executor_(executor),
      options_(options),
      algorithm_(find_algorithm(options.algorithm).make(executor, options)),
      identity_(identity_for(*algorithm_)) {}

Step Engine::start(Graph graph, Grouping initial) {
  graph_ = std::move(graph);
  algorithm_->start(graph_, complete(executor_, graph_, std::move(initial.of), initial.count));
  modularity_ = algorithm_->modularity(graph_);
  return describe(std::nullopt, graph_.edge_count());
}

Step Engine::update(std::span<const Change> batch) {
  const std::size_t edges_before = graph_.edge_count();
  Delta delta = net_batch(executor_, graph_, batch);
  if (delta.empty()) return describe(Array<Vertex>(), 0);
  const std::size_t changed_edges = delta.changed_edges();
  return conclude(algorithm_->update(graph_, delta), changed_edges, edges_before);
}

Step Engine::absorb(Additions additions) {
  const std::size_t edges_before = graph_.edge_count();
  if (const std::optional<Absorbed> absorbed = algorithm_->absorb(graph_, additions)) {
    if (absorbed->changed_edges == 0) return describe(absorbed->touched, 0);
    return conclude(absorbed->touched, absorbed->changed_edges, edges_before);
  }
  const Batch batch = as_batch(executor_, std::exchange(additions, {}).list());
  return update(batch);
}

Step Engine::conclude(const Touched& touched, std::size_t changed_edges, std::size_t edges_before) {
  modularity_ = algorithm_->modularity(graph_);
  Step step = describe(touched, changed_edges);
  step.abnormal = anomalies_.observe(changed_edges, edges_before);
  return step;
}

Step Engine::describe(const Touched& touched, std::size_t changed_edges) {
  Changes changes = identity_->update(executor_, graph_, *algorithm_, touched);
  return {graph_.vertex_count(),       graph_.edge_count(), changed_edges,
          identity_->lineage().living, modularity_,         std::move(changes)};
}

Cover Engine::cover() const {
  if (const Cover* overlapping = algorithm_->cover()) return overlapping->copy();
  return cover_of(executor_, algorithm_->labels(), algorithm_->label_space());
}

std::vector<Grouping> Engine::find_levels() const {
  PhaseContext context(executor_, options_);
  const Grouping communities = renumber(executor_, algorithm_->labels().copy(), algorithm_->label_space());
  const std::vector<Coarsening> steps = coarsen(context, graph_, communities);

  std::vector<Grouping> levels;
  Array<Label> groups = linked_singletons(executor_, graph_);
  // The last step gives the communities again, and is kept only if there is nothing finer.
  for (std::size_t at = 0; at < std::max<std::size_t>(1, steps.size() - 1); ++at) {
    groups = compose(executor_, groups, steps[at].groups.of);
    levels.insert(levels.begin(), complete(executor_, graph_, groups.copy(), steps[at].groups.count));
  }
  return levels;
}

}  // namespace shoal
