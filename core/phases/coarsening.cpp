#include "core/phases/coarsening.hpp"

#include <utility>

#include "core/phases/aggregation.hpp"
#include "core/phases/components.hpp"
#include "core/phases/multilevel.hpp"

namespace shoal {
namespace {

// On a large graph, a level of tiny groups that still has most of the arcs says little.
bool is_too_fine(const PhaseContext& context, const Graph& graph, const Graph& groups) {
  return context.is_large(graph) && 2 * groups.arc_count() > graph.arc_count() &&
         8 * groups.vertex_count() > graph.vertex_count();
}

// The mean number of groups in the communities that have more than one.
double parts_of_divided(const Executor& executor, const Grouping& groups, std::span<const Label> communities,
                        Label label_space) {
  Array<Label> community_of = filled(executor, groups.count, kNone);
  for_each_index(executor, groups.of.size(), [&](std::size_t v) {
    if (groups.of[v] == kNone || atomics::load(community_of[groups.of[v]]) != kNone) return;
    atomics::store(community_of[groups.of[v]], communities[v]);
  });
  Array<std::uint32_t> parts(label_space, 0);
  for (const Label community : community_of) ++parts[community];
  const auto whole = std::ranges::count(parts, 1U);
  const auto divided = std::ranges::count_if(parts, [](std::uint32_t count) { return count > 1; });
  return divided == 0 ? 0 : static_cast<double>(groups.count - whole) / static_cast<double>(divided);
}

}  // namespace

std::vector<Coarsening> coarsen(PhaseContext& context, const Graph& graph, const Grouping& partition) {
  const Executor& executor = context.executor();
  const Label label_space = partition.count;
  std::span<const Label> communities = partition.of;
  std::vector<Coarsening> steps;
  steps.reserve(tuning::kMostLevels);
  const Graph* fine = &graph;
  const auto is_worth_keeping = [&](const Grouping& groups) {
    // Not if it is hardly smaller than the level below, or hardly finer than the top.
    return 10 * std::size_t{groups.count} <= 9 * fine->vertex_count() &&
           parts_of_divided(executor, groups, communities, label_space) >= tuning::kFewestParts;
  };
  bool passed_over = false;
  for (bool last = false; !last;) {
    Coarsening step;
    last = steps.size() + 1 == tuning::kMostLevels;
    if (!last) {
      step.groups = cluster_within(context, *fine, communities);
      last = !is_worth_keeping(step.groups);
    }
    if (last) {
      const auto own = [&](Vertex v) { return fine->degree(v) > 0 ? communities[v] : kNone; };
      step.groups = connected_pieces(executor, *fine, tabulate(executor, fine->slots(), own), label_space);
    }
    step.members = list_members(executor, step.groups);
    step.graph = aggregate(context, *fine, step.groups, step.members);
    step.communities = lift(executor, communities, step.groups, step.members);
    if (steps.size() == 1 && !last && !passed_over && is_too_fine(context, graph, steps[0].graph)) {
      passed_over = true;
      step.groups.of = compose(executor, steps[0].groups.of, step.groups.of);
      steps.clear();
      step.members = list_members(executor, step.groups);
    }
    steps.push_back(std::move(step));
    fine = &steps.back().graph;
    communities = steps.back().communities;
  }
  return steps;
}

}  // namespace shoal
