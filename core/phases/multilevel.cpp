#include "core/phases/multilevel.hpp"

#include <limits>
#include <optional>
#include <utility>

#include "core/phases/aggregation.hpp"
#include "core/phases/components.hpp"
#include "core/phases/constraints.hpp"
#include "core/phases/local_moving.hpp"
#include "core/phases/refinement.hpp"

namespace shoal {
namespace {

enum class Grouper : std::uint8_t { kCommunities, kRefinement, kLocalMoving };

struct Recipe {
  Grouper grouper;
  MovingLimits going_up;
  std::optional<MovingLimits> going_down;
  // The pass ends as soon as it has gained this much.
  double enough = std::numeric_limits<double>::infinity();
  // On the level in hand. Groups always move, and for any gain.
  bool moves_vertices_first = true;
  bool moves_vertices_last = true;

  Recipe for_groups() const {
    Recipe above{grouper, {.share = going_up.share, .least_bond = going_up.least_bond}, going_down, enough};
    if (above.going_down) above.going_down->least_gain = kNegligibleGain;
    return above;
  }
};

constexpr Recipe kLeiden{Grouper::kRefinement, {.share = tuning::kLeidenStop}, MovingLimits{}};
constexpr Recipe kFastLeiden{Grouper::kRefinement, {.share = tuning::kFastLeidenStop}, MovingLimits{}};
constexpr Recipe kRough{Grouper::kCommunities,
                        {.share = tuning::kFastLeidenStop},
                        MovingLimits{.share = tuning::kFastLeidenStop}};
constexpr Recipe kSmartLocalMoving{Grouper::kLocalMoving, {.share = tuning::kLouvainStop}, std::nullopt};
constexpr Recipe kLouvain{Grouper::kCommunities, {.share = tuning::kLouvainStop}, std::nullopt};

double move_and_renumber(PhaseContext& context, const Graph& graph, Grouping& communities,
                         MovingLimits limits) {
  Volumes volumes = measure_sets(context, graph, communities.of, communities.count);
  const double gain = move_vertices(context, graph, communities.of, volumes, limits);
  communities = renumber(context.executor(), std::move(communities.of), volumes.size());
  return gain;
}

Grouping form_groups(PhaseContext& context, const Graph& graph, const Grouping& communities,
                     Grouper grouper) {
  const Executor& executor = context.executor();
  if (grouper != Grouper::kCommunities) {
    Grouping groups = grouper == Grouper::kRefinement ? refine(context, graph, communities.of)
                                                      : cluster_within(context, graph, communities.of);
    // With too little shrinkage, the levels would go on and on.
    const std::size_t linked =
        sum(executor, graph.slots(), [&](Vertex v) { return graph.degree(v) > 0 ? 1U : 0U; });
    const std::size_t possible_joins = graph.vertex_count() - communities.count;
    if (10 * (linked - groups.count) > possible_joins) return groups;
  }
  const auto own = [&](Vertex v) { return graph.degree(v) > 0 ? communities.of[v] : kNone; };
  return renumber(executor, tabulate(executor, graph.slots(), own), communities.count);
}

// One pass up and down the levels. Returns the modularity gained.
double improve(PhaseContext& context, const Graph& graph, Grouping& communities, Recipe recipe) {
  const Executor& executor = context.executor();
  const bool from_singletons = communities.count == graph.vertex_count();
  double gain =
      recipe.moves_vertices_first ? move_and_renumber(context, graph, communities, recipe.going_up) : 0;
  if (communities.count == graph.vertex_count() || gain >= recipe.enough) return gain;
  recipe.enough -= gain;

  // Communities fresh out of singletons are as small as refined groups. On a large graph, refining
  // them anyway would add a whole level of nearly full size.
  const bool skip_refinement = recipe.grouper == Grouper::kRefinement && from_singletons &&
                               (context.is_large(graph) || context.effort() == Effort::kFast);
  Grouping groups =
      form_groups(context, graph, communities, skip_refinement ? Grouper::kCommunities : recipe.grouper);
  Grouping above;
  {
    Members members = list_members(executor, groups);
    const Graph coarse = aggregate(context, graph, groups, members);
    above = renumber(executor, lift(executor, communities.of, groups, members), communities.count);
    members = {};
    communities.of = {};
    if (coarse.vertex_count() < graph.vertex_count())
      gain += improve(context, coarse, above, recipe.for_groups());
  }
  communities = complete(executor, graph, compose(executor, groups.of, above.of), above.count);
  groups = {};
  if (!recipe.going_down || !recipe.moves_vertices_last) return gain;
  return gain + move_and_renumber(context, graph, communities, *recipe.going_down);
}

// What several independent passes agree on is rarely wrong (Ovelgönne and Geyer-Schulz 2012). Starting
// from that avoids the early merges that no later pass can undo. False if one of them has left nothing to
// find.
bool start_from_core_groups(PhaseContext& context, const Graph& graph, Grouping& communities) {
  const Executor& executor = context.executor();
  Grouping common;
  for (int attempt = 0; attempt < tuning::kEnsembleSize; ++attempt) {
    Grouping found{communities.of.copy(), communities.count};
    if (improve(context, graph, found, kFastLeiden) > tuning::kNearlyPerfect) {
      communities = std::move(found);
      return false;
    }
    common = attempt == 0 ? std::move(found) : intersect(executor, common, found);
  }
  communities = std::move(common);
  return true;
}

void search(PhaseContext& context, const Graph& graph, Grouping& communities, int passes) {
  const bool may_agree = passes >= tuning::kPassesForCoreGroups && communities.count == graph.vertex_count();
  if (may_agree && !start_from_core_groups(context, graph, communities)) return;
  for (int pass = 0; pass < passes; ++pass) {
    if (improve(context, graph, communities, kLeiden) < tuning::kNegligiblePass) break;
  }
}

void gather_and_renumber(const Executor& executor, const Graph& graph, Grouping& communities) {
  if (graph.traits().fixed().empty()) return;
  gather_fixed(graph, communities);
  communities = renumber(executor, std::move(communities.of), communities.count);
}

}  // namespace

void run_louvain(PhaseContext& context, const Graph& graph, Grouping& communities) {
  improve(context, graph, communities, kLouvain);
}

double run_smart_local_moving(PhaseContext& context, const Graph& graph, Grouping& communities,
                              double enough) {
  Recipe recipe = kSmartLocalMoving;
  recipe.enough = enough;
  return improve(context, graph, communities, recipe);
}

void run_leiden(PhaseContext& context, const Graph& graph, Grouping& communities) {
  gather_and_renumber(context.executor(), graph, communities);
  break_up_large(context, graph, communities);
  if (context.effort() == Effort::kFast) {
    improve(context, graph, communities, kFastLeiden);
  } else {
    const std::size_t arcs =
        graph.arc_count() * (context.seeks_small_sets() ? tuning::kThriftForSmallSets : 1);
    const auto affordable = static_cast<int>(
        std::clamp<std::size_t>(2 * context.large_graph_arcs() / (arcs + 1), 1, tuning::kUsualPasses));
    search(context, graph, communities,
           context.effort() == Effort::kBest ? tuning::kThoroughPasses : affordable);
  }
  keep_guarantees(context, graph, communities);
}

void keep_guarantees(PhaseContext& context, const Graph& graph, Grouping& communities) {
  const Executor& executor = context.executor();
  // The levels leave behind a fixed vertex that has no edge.
  gather_and_renumber(executor, graph, communities);
  // Moves on the way down can take away a vertex that held a community together.
  communities = connected_pieces(executor, graph, communities.of, communities.count);
  absorb_small(context, graph, communities);
}

void run_rough_pass(PhaseContext& context, const Graph& graph, Grouping& communities) {
  improve(context, graph, communities, kRough);
}

double run_leiden_pass(PhaseContext& context, const Graph& graph, Grouping& communities, Pass pass) {
  Recipe recipe = kLeiden;
  const MovingLimits going_down{.least_gain = pass.least_vertex_gain, .least_bond = pass.least_bond};
  recipe.going_up.least_bond = pass.least_bond;
  recipe.going_up.least_gain = pass.least_vertex_gain;
  recipe.going_down = going_down;
  recipe.moves_vertices_first = pass.moves_vertices_first;
  recipe.moves_vertices_last = pass.moves_vertices_last;
  return improve(context, graph, communities, recipe);
}

Grouping cluster_within(PhaseContext& context, const Graph& graph, std::span<const Label> communities) {
  const Executor& executor = context.executor();
  Array<Label> groups = linked_singletons(executor, graph);
  Volumes volumes = measure_singletons(context, graph);
  move_vertices(context, graph, groups, volumes, {.share = tuning::kGroupingStop}, communities);
  return connected_pieces(executor, graph, groups, volumes.size());
}

}  // namespace shoal
