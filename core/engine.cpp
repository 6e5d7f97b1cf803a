#include "core/engine.hpp"

#include <utility>

#include "core/algorithms/registry.hpp"
#include "core/graph/netting.hpp"
#include "core/phases/coarsening.hpp"
#include "core/phases/constraints.hpp"
#include "core/tracking/cover_identity.hpp"
#include "core/tracking/dirty.hpp"
#include "core/tracking/partition_identity.hpp"
#include "parallel/sort.hpp"

namespace shoal {

namespace {

std::unique_ptr<Identity> identity_for(const Algorithm& algorithm) {
  if (algorithm.cover() != nullptr) return std::make_unique<CoverIdentity>();
  return std::make_unique<PartitionIdentity>();
}

}  // namespace

SlotEngine::SlotEngine(const Executor& executor, const MethodOptions& options)
    : executor_(executor),
      options_(options),
      algorithm_(find_algorithm(options.algorithm).make(executor, options)),
      identity_(identity_for(*algorithm_)) {
  if (options.is_nested) hierarchy_.emplace(executor, options);
}

void SlotEngine::set_fixed_ids(Array<CommunityId> ids) {
  fixed_ids_ = std::move(ids);
  reserved_ids_ = fixed_ids_.copy();
  std::ranges::sort(reserved_ids_);
}

void SlotEngine::set_leans(Array<Vertex> vertices, FunctionRef<double(Vertex)> lean_of) {
  Array<double>& leans = graph_.traits().leans();
  if (!vertices.empty()) leans.resize(std::max<std::size_t>(leans.size(), vertices.back() + 1), 0);
  for_each_index(executor_, vertices.size(),
                 [&](std::size_t i) { leans[vertices[i]] = lean_of(vertices[i]); });
  leaning_ = std::move(vertices);
}

void SlotEngine::set_age(double unit, double half_lives) {
  graph_.traits().set_age(unit, half_lives);
  has_decayed_ = algorithm_->objective() != nullptr && algorithm_->objective()->feels_decay();
}

void SlotEngine::place(Array<Placement> placements) {
  has_placements_ = !placements.empty();
  algorithm_->place(std::move(placements));
}

void SlotEngine::take_graph(Graph graph) {
  graph.traits() = std::move(graph_.traits());
  graph_ = std::move(graph);
  leaning_ = {};
}

GivenIds SlotEngine::fixed_ids() const {
  GivenIds given{{}, reserved_ids_, reserved_ids_.empty() ? 0 : reserved_ids_.back() + 1};
  const Array<Label> homes = homes_of_fixed(graph_, algorithm_->labels());
  for (std::size_t i = 0; i < homes.size(); ++i) {
    if (homes[i] != kNone) given.now.push_back({homes[i], fixed_ids_[i]});
  }
  return given;
}

Step SlotEngine::start(Graph graph, const GivenStart& given) {
  take_graph(std::move(graph));
  GivenIds ids;
  if (given.is_kept) {
    const GivenStart kept = completed_start(PhaseContext(executor_, options_), graph_, given);
    algorithm_->resume(graph_, kept.members, 0);
    ids = fixed_ids();
    Array<CommunityId> by_label = kept.ids.copy();
    for (const GivenId& fixed : ids.now) by_label[fixed.label] = kNoCommunity;
    for (Label label = 0; label < by_label.size(); ++label) {
      if (by_label[label] != kNoCommunity && !std::ranges::binary_search(reserved_ids_, by_label[label]))
        ids.now.push_back({label, by_label[label]});
    }
  } else {
    Grouping initial{given.members.first_labels(executor_), given.members.count};
    gather_fixed(graph_, initial);
    algorithm_->start(graph_, complete(executor_, graph_, std::move(initial.of), initial.count));
    ids = fixed_ids();
    ids.now.append(match_given_ids(executor_, given, algorithm_->labels(), ids));
  }
  for (const CommunityId id : given.ids)
    ids.first_free = std::max(ids.first_free, id == kNoCommunity ? 0 : id + 1);
  modularity_ = algorithm_->modularity(graph_);
  return describe(std::nullopt, graph_.edge_count(), std::move(ids));
}

Step SlotEngine::update(std::span<const SlotEdit> batch) {
  const std::size_t edges_before = graph_.edge_count();
  Delta delta = net_batch(executor_, graph_, batch);
  delta.leaning = std::move(leaning_);
  if (delta.empty() && delta.leaning.empty() && !has_decayed_ && !has_placements_)
    return describe(Array<Vertex>(), 0, {});
  if (watcher_) watcher_(delta);
  const std::size_t changed_edges = delta.changed_edges();
  DeltaLog log = start_log();
  log.take(delta);
  return conclude(algorithm_->update(graph_, delta), changed_edges, edges_before, log);
}

Step SlotEngine::absorb(WeightEdits edits) {
  const std::size_t edges_before = graph_.edge_count();
  DeltaLog log = start_log();
  const auto note = [&](std::span<const TickDelta> changes, int worker) { log.take(changes, worker); };
  if (const std::optional<Absorbed> absorbed =
          watcher_ ? std::nullopt : algorithm_->absorb(graph_, edits, leaning_, note)) {
    const bool has_leaned = !std::exchange(leaning_, {}).empty();
    if (absorbed->changed_edges == 0 && !has_placements_ && !has_leaned)
      return describe(absorbed->touched, 0, {});
    return conclude(absorbed->touched, absorbed->changed_edges, edges_before, log);
  }
  const Batch batch = as_batch(executor_, edits.list(), edits.sets_weights());
  edits = {};
  return update(batch);
}

Step SlotEngine::conclude(const Touched& touched, std::size_t changed_edges, std::size_t edges_before,
                          DeltaLog& log) {
  modularity_ = algorithm_->modularity(graph_);
  Step step = describe(touched, changed_edges, fixed_ids(), log.finish());
  step.abnormal = anomalies_.observe(changed_edges, edges_before);
  return step;
}

Step SlotEngine::describe(const Touched& touched, std::size_t changed_edges, GivenIds given,
                          const StepDeltas& changed) {
  if (hierarchy_) given.first_free = std::max(given.first_free, hierarchy_->next_id());
  MembershipChanges changes = identity_->update(executor_, graph_, *algorithm_, touched, given);
  Step step{.vertices = graph_.vertex_count(),
            .edges = graph_.edge_count(),
            .changed_edges = changed_edges,
            .communities = identity_->lineage().living,
            .modularity = modularity_,
            .changes = std::move(changes),
            .quality = algorithm_->objective() != nullptr ? algorithm_->quality(graph_) : modularity_};
  if (lists_dirty_) step.dirty = list_dirty(executor_, *algorithm_, *identity_, step.changes, changed.arcs);
  if (hierarchy_) add_tree(changed, step);
  return step;
}

// Events go from the top down.
void SlotEngine::add_tree(const StepDeltas& changed, Step& step) {
  nesting::Hierarchy& hierarchy = hierarchy_.value();
  auto [changes, dirty] = hierarchy.update(graph_, changed, step.changes.moves, identity_->lineage().next_id);
  if (lists_dirty_) {
    step.dirty.append(dirty);
    sort_unique(executor_, step.dirty);
  }
  MembershipChanges& upper = divides_communities() ? step.changes : changes;
  const MembershipChanges& lower = divides_communities() ? changes : step.changes;
  upper.events.append(lower.events);
  upper.other_sizes.append(lower.other_sizes);
  Array<Event> events = std::move(upper.events);
  Array<std::uint32_t> other_sizes = std::move(upper.other_sizes);
  if (divides_communities()) {
    step.of_top = std::exchange(step.changes, std::move(changes));
    step.communities = hierarchy.leaf_count();
    step.modularity = hierarchy.leaf_sums().modularity(graph_.volume(), options_.modularity_resolution());
  }
  step.changes.events = std::move(events);
  step.changes.other_sizes = std::move(other_sizes);
}

std::size_t SlotEngine::largest_community() const {
  const Array<Community>& communities = identity_->lineage().by_label;
  return communities.empty() ? 0 : std::ranges::max(communities, {}, &Community::size).size;
}

Cover SlotEngine::cover() const {
  if (const Cover* overlapping = algorithm_->cover()) return overlapping->copy();
  return cover_of(executor_, algorithm_->labels(), algorithm_->label_space());
}

std::vector<Grouping> SlotEngine::find_levels() const {
  PhaseContext context(executor_, options_);
  const Grouping communities =
      divides_communities() ? hierarchy_.value().leaves().sets
                            : renumber(executor_, algorithm_->labels().copy(), algorithm_->label_space());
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
