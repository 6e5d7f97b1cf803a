#include "core/search/leiden.hpp"

#include <chrono>
#include <utility>
#include <vector>

#include "core/phases/components.hpp"
#include "core/phases/constraints.hpp"
#include "core/search/recombination.hpp"
#include "core/search/side_by_side.hpp"
#include "core/search/whole_components.hpp"

namespace shoal {
namespace {

// What several independent passes agree on is rarely wrong (Ovelgönne and Geyer-Schulz 2012). Starting
// from that avoids the early merges that no later pass can undo. False if one of them has left nothing to
// find.
bool start_from_core_groups(PhaseContext& context, const Graph& graph, Grouping& communities,
                            std::size_t passes, bool is_hurried) {
  const Executor& executor = context.executor();
  Pass pass = kFastPass;
  pass.refines_fresh_sets = passes == tuning::kThoroughEnsemble || runs_side_by_side(context, graph);
  if (is_hurried) pass.negligible_sweep = tuning::kNegligibleSweepOfEnsemble;
  std::vector<Grouping> found(passes);
  std::vector<double> gains(passes);
  run_side_by_side(context, graph, passes, [&](PhaseContext& own, std::size_t i) {
    if (!runs_side_by_side(context, graph) && gains[0] > tuning::kNearlyPerfect) return;
    found[i] = communities.copy();
    gains[i] = run_leiden_pass(own, graph, found[i], pass);
  });
  communities = std::move(found[0]);
  if (gains[0] > tuning::kNearlyPerfect) return false;
  for (std::size_t i = 1; i < passes; ++i) communities = intersect(executor, communities, found[i]);
  // Refinement parts what is not connected too, though not as well.
  if (!is_hurried) communities = connected_pieces(executor, graph, communities.of, communities.count);
  return true;
}

void repeat_passes(PhaseContext& context, const Graph& graph, Grouping& communities, int passes, Pass pass) {
  for (int done = 0; done < passes; ++done) {
    if (run_leiden_pass(context, graph, communities, pass) < tuning::kNegligiblePass) return;
  }
}

void search_by_effort(PhaseContext& context, const Graph& graph, Grouping& communities, Effort effort) {
  const bool is_fresh = communities.count == graph.vertex_count();
  const std::size_t arcs = graph.arc_count() * (context.seeks_small_sets() ? tuning::kThriftForSmallSets : 1);
  const bool is_plain = context.objective() == nullptr;
  const bool is_hurried = is_plain && is_fresh && arcs > context.executor().grain(tuning::kMostArcsAtLeisure);
  const bool has_ensemble = is_fresh && arcs <= context.executor().grain(tuning::kMostArcsForEnsemble);
  if (effort == Effort::kFast) {
    Pass pass = kFastPass;
    // A graph too small for stars has a sweep more, which is cheap beside the rest.
    const bool is_small = graph.arc_count() <= context.executor().grain(tuning::kLeastArcsForStars);
    pass.sweeps += is_small || (!is_plain && runs_side_by_side(context, graph)) ? 1 : 0;
    // So has a large one, where the stars alone would cost 0.001 of modularity.
    pass.sweeps += is_plain && !is_small && context.is_large(graph) ? 1 : 0;
    if (is_plain && !is_small) pass.negligible_sweep = tuning::kNegligibleSweepAfterStars;
    run_leiden_pass(context, graph, communities, pass);
  } else if (effort == Effort::kBest) {
    if (!is_fresh || start_from_core_groups(context, graph, communities, tuning::kThoroughEnsemble, false))
      repeat_passes(context, graph, communities, tuning::kThoroughPasses, {.repeats = tuning::kRepeats});
  } else if (arcs > context.large_graph_arcs() || (is_hurried && !has_ensemble)) {
    run_leiden_pass(context, graph, communities,
                    is_plain ? Pass{.last_sweep_share = tuning::kLargeGraphStop,
                                    .sweeps = tuning::kLargeGraphSweeps,
                                    .forms_stars = true,
                                    .repeats = tuning::kRepeats}
                             : Pass{});
  } else if (!has_ensemble) {
    repeat_passes(context, graph, communities, tuning::kUsualPasses, {});
  } else if (start_from_core_groups(context, graph, communities, tuning::kUsualEnsemble, is_hurried)) {
    // The vertices have just settled, so the groups go first. Two passes have two sets of groups to try.
    for (int repeats = is_hurried ? tuning::kUsualPasses : 1; repeats <= tuning::kUsualPasses; ++repeats) {
      const bool are_alone = communities.count == graph.vertex_count();
      run_leiden_pass(context, graph, communities, {.moves_vertices_first = are_alone, .repeats = repeats});
    }
  }
}

void gather_and_renumber(const Executor& executor, const Graph& graph, Grouping& communities) {
  if (graph.traits().fixed().empty()) return;
  gather_fixed(graph, communities);
  communities = renumber(executor, std::move(communities.of), communities.count);
}

// More effort is another search, which may be unlucky. So it also has the outcome of less with the same
// random numbers, wherever that is cheap beside it or the graph small enough for luck to matter.
void search_with_fallback(PhaseContext& context, const Graph& graph, Grouping& communities, Effort effort) {
  const std::size_t few_arcs =
      context.seeks_small_sets() ? tuning::kMostArcsForLuckyCircles : tuning::kMostArcsForLuck;
  std::optional<Grouping> lesser;
  if (effort == Effort::kBest ||
      (effort == Effort::kDefault && graph.arc_count() <= context.executor().grain(few_arcs))) {
    const std::uint64_t draws = context.draws();
    search_with_fallback(context, graph, lesser.emplace(communities.copy()),
                         effort == Effort::kBest ? Effort::kDefault : Effort::kFast);
    context.skip_to_draw(draws);
  }
  search_by_effort(context, graph, communities, effort);
  keep_guarantees(context, graph, communities);
  if (lesser && merit_of(context, graph, *lesser) > merit_of(context, graph, communities))
    communities = std::move(*lesser);
}

}  // namespace

void run_leiden(PhaseContext& context, const Graph& graph, Grouping& communities) {
  const auto began = std::chrono::steady_clock::now();
  gather_and_renumber(context.executor(), graph, communities);
  break_up_large(context, graph, communities);
  search_with_fallback(context, graph, communities, context.effort());
  if (context.time_limit() > 0) keep_recombining(context, graph, communities, began);
}

void keep_guarantees(PhaseContext& context, const Graph& graph, Grouping& communities) {
  const Executor& executor = context.executor();
  // The levels leave behind a fixed vertex that has no edge.
  gather_and_renumber(executor, graph, communities);
  // Moves on the way down can take away a vertex that held a community together.
  communities = connected_pieces(executor, graph, communities.of, communities.count);
  absorb_small(context, graph, communities);
  if (!context.seeks_small_sets()) return;
  if (std::optional<Grouping> joined = with_whole_components(
          context, graph, communities.of, measure_sets(context, graph, communities.of, communities.count)))
    communities = std::move(*joined);
}

}  // namespace shoal
