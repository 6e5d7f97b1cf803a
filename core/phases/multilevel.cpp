#include "core/phases/multilevel.hpp"

#include <limits>
#include <optional>
#include <utility>

#include "core/phases/aggregation.hpp"
#include "core/phases/components.hpp"
#include "core/phases/local_moving.hpp"
#include "core/phases/refinement.hpp"
#include "core/phases/stars.hpp"

namespace shoal {
namespace {

// Beyond this, a level's arrays are mappings of their own, and reuse little of the heap.
constexpr std::size_t kMostVerticesOnHeap = pages::kSmallestMapping / sizeof(Ticks);

enum class Grouper : std::uint8_t { kCommunities, kRefinement, kLocalMoving };

struct Recipe {
  Grouper grouper;
  MovingLimits going_up;
  std::optional<MovingLimits> going_down;
  Pass pass = {};
  // The pass ends as soon as it has gained this much.
  double enough = std::numeric_limits<double>::infinity();

  // Groups always move, and for any gain.
  Recipe for_groups(bool repeats_here) const {
    Recipe above = *this;
    above.going_up.least_gain = kNegligibleGain;
    if (above.going_down) above.going_down->least_gain = kNegligibleGain;
    above.pass.moves_vertices_first = above.pass.moves_vertices_last = true;
    if (repeats_here) above.pass.repeats = 1;
    return above;
  }
};

constexpr Recipe kRough{Grouper::kCommunities,
                        {.share = tuning::kFastLeidenStop},
                        MovingLimits{.share = tuning::kFastLeidenStop}};
constexpr Recipe kSmartLocalMoving{Grouper::kLocalMoving, {.share = tuning::kLouvainStop}, std::nullopt};
constexpr Recipe kLouvain{Grouper::kCommunities, {.share = tuning::kLouvainStop}, std::nullopt};

// The vertices without edges take no part in a pass, and have no label during it.
struct Level {
  const Graph& graph;
  std::size_t linked;
};

// Out of singletons, a vertex goes where most of its weight leads by any objective, and modularity finds that
// out several times faster. Where a graph is large, the sets are then still smaller than its circles. The
// objective decides from there on, and has every vertex again on the way down.
bool starts_by_modularity(const PhaseContext& context, const Graph& graph) {
  return context.seeks_small_sets() && context.is_large(graph) && context.max_size() == kNone &&
         !graph.traits().may_have_fixed();
}

// Small sets are soon nearly all final. A level above them would have almost the same arcs, and nothing to
// find.
bool has_reached_the_top(const PhaseContext& context, Level level, const Grouping& communities) {
  return context.seeks_small_sets() &&
         level.graph.arc_count() > context.executor().grain(tuning::kLeastArcsToSpareALevel) &&
         level.graph.traits().stands_for_sets() &&
         static_cast<double>(communities.count) >
             tuning::kFinalShareOfSmallSets * static_cast<double>(level.linked);
}

double move_going_up(PhaseContext& context, Level level, Grouping& communities, MovingLimits limits) {
  const Graph& graph = level.graph;
  const bool are_alone = communities.count == level.linked;
  if (are_alone && starts_by_modularity(context, graph)) {
    PhaseContext plain = context.without_objective();
    limits.sweeps = std::min(limits.sweeps, tuning::kStartingSweeps);
    limits.share = std::min(limits.share, tuning::kStartingStop);
    return move_going_up(plain, level, communities, limits);
  }
  if (are_alone) communities.of = linked_singletons(context.executor(), graph);
  Volumes volumes = are_alone ? measure_singletons(context, graph)
                              : measure_sets(context, graph, communities.of, communities.count);
  const double gain = move_vertices(context, graph, communities.of, volumes, limits);
  communities = renumber(context.executor(), std::move(communities.of), volumes);
  return gain;
}

bool starts_from_stars(const PhaseContext& context, Level level, const Grouping& communities) {
  return communities.count == level.linked && context.objective() == nullptr &&
         level.graph.arc_count() > context.executor().grain(tuning::kLeastArcsForStars);
}

// The stars take the place of the first sweep.
double move_from_stars(PhaseContext& context, Level level, Grouping& communities, MovingLimits limits) {
  Stars stars = form_stars(context, level.graph);
  communities = std::move(stars.sets);
  if (tuning::kAmpleStar * communities.count < level.linked) return stars.gain;
  limits.sweeps = std::max(1, limits.sweeps - 1);
  return stars.gain + move_going_up(context, level, communities, limits);
}

// Nothing if the communities themselves are to be the groups.
std::optional<Grouping> form_groups(PhaseContext& context, Level level, const Grouping& communities,
                                    Grouper grouper) {
  if (grouper == Grouper::kCommunities) return std::nullopt;
  Grouping groups = grouper == Grouper::kRefinement ? refine(context, level.graph, communities.of)
                                                    : cluster_within(context, level.graph, communities.of);
  // With too little shrinkage, the levels would go on and on.
  if (10 * (level.linked - groups.count) <= level.linked - communities.count) return std::nullopt;
  return groups;
}

// One pass up and down the levels. Returns the modularity gained.
double climb(PhaseContext& context, Level level, Grouping& communities, Recipe recipe) {
  const Executor& executor = context.executor();
  const Graph& graph = level.graph;
  const bool from_singletons = communities.count == level.linked;
  double gain = 0;
  if (recipe.pass.moves_vertices_first) {
    gain = recipe.pass.forms_stars && starts_from_stars(context, level, communities)
               ? move_from_stars(context, level, communities, recipe.going_up)
               : move_going_up(context, level, communities, recipe.going_up);
  }
  if (communities.count == level.linked || gain >= recipe.enough ||
      has_reached_the_top(context, level, communities))
    return gain;
  recipe.enough -= gain;

  // Communities fresh out of singletons are as small as refined groups. On a large graph, refining
  // them anyway would add a whole level of nearly full size.
  const bool skips_refinement = recipe.grouper == Grouper::kRefinement && from_singletons &&
                                (context.is_large(graph) || !recipe.pass.refines_fresh_sets);
  std::optional<Grouping> refined =
      form_groups(context, level, communities, skips_refinement ? Grouper::kCommunities : recipe.grouper);
  const Grouping& groups = refined ? *refined : communities;
  const bool goes_down = recipe.going_down && recipe.pass.moves_vertices_last;
  const bool is_plain = context.objective() == nullptr;
  Array<Hold> holds(goes_down && is_plain ? graph.slots() : 0);
  Volumes volumes;
  {
    Members members = list_members(executor, groups);
    // Memory is about to peak, and what earlier work has freed on the heap would add to that.
    if (graph.slots() > kMostVerticesOnHeap) pages::return_free_pages();
    const Graph coarse = aggregate(context, graph, groups, members, holds);
    Grouping above{lift(executor, communities.of, groups, members), communities.count};
    members = {};
    if (refined) communities = {};
    const bool repeats_here = coarse.arc_count() <= context.large_graph_arcs() / 2;
    for (int left = repeats_here ? recipe.pass.repeats : 1; left > 0; --left) {
      const double gained = climb(context, {coarse, groups.count}, above, recipe.for_groups(repeats_here));
      gain += gained;
      if (gained < tuning::kNegligibleRepeat) break;
    }
    if (goes_down) volumes = measure_sets(context, coarse, above.of, above.count);
    communities = {compose(executor, groups.of, above.of), above.count};
    refined.reset();
  }
  if (!goes_down) return gain;
  gain += is_plain ? move_loose_vertices(context, graph, communities.of, volumes, *recipe.going_down, holds)
                   : move_vertices(context, graph, communities.of, volumes, *recipe.going_down);
  communities = renumber(executor, std::move(communities.of), volumes);
  return gain;
}

double improve(PhaseContext& context, const Graph& graph, Grouping& communities, const Recipe& recipe) {
  const Executor& executor = context.executor();
  const std::size_t linked =
      sum(executor, graph.slots(), [&](Vertex v) { return graph.degree(v) > 0 ? 1U : 0U; });
  if (linked == graph.vertex_count()) return climb(context, {graph, linked}, communities, recipe);
  communities = linked_only(executor, graph, communities);
  const double gain = climb(context, {graph, linked}, communities, recipe);
  communities = complete(executor, graph, std::move(communities.of), communities.count);
  return gain;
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

void run_rough_pass(PhaseContext& context, const Graph& graph, Grouping& communities) {
  improve(context, graph, communities, kRough);
}

double run_leiden_pass(PhaseContext& context, const Graph& graph, Grouping& communities, Pass pass) {
  const MovingLimits going_down{.modularity = pass.negligible_sweep, .least_gain = pass.least_vertex_gain};
  MovingLimits going_up = going_down;
  going_up.share = pass.last_sweep_share;
  going_up.sweeps = pass.sweeps;
  return improve(context, graph, communities, {Grouper::kRefinement, going_up, going_down, pass});
}

Grouping cluster_within(PhaseContext& context, const Graph& graph, std::span<const Label> communities) {
  const Executor& executor = context.executor();
  Array<Label> groups = linked_singletons(executor, graph);
  Volumes volumes = measure_singletons(context, graph);
  move_vertices(context, graph, groups, volumes, {.share = tuning::kGroupingStop}, communities);
  return connected_pieces(executor, graph, groups, volumes.size());
}

}  // namespace shoal
