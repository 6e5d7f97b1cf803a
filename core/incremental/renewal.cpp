#include "core/incremental/renewal.hpp"

#include <bit>
#include <cmath>
#include <utility>

#include "core/incremental/rival.hpp"
#include "core/phase.hpp"
#include "core/phases/constraints.hpp"
#include "core/phases/multilevel.hpp"
#include "core/search/recombination.hpp"
#include "core/search/whole_components.hpp"
#include "parallel/sort.hpp"

namespace shoal {
namespace {

// What one step does to a partition.
class Renewer {
 public:
  Renewer(PhaseContext& context, const Graph& graph, KeptPartition& kept, Allowance allowance)
      : context_(context), executor_(context.executor()), graph_(graph), kept_(kept), allowance_(allowance) {}

  // Those that have changed enough to be worth it, the most changed last.
  Array<Label> rank_stale(std::span<const Label> churned) const {
    const auto staleness = [&](Label label) {
      return static_cast<double>(kept_.churn(label)) / static_cast<double>(kept_.volumes()[label] + 1);
    };
    const Array<Label> stale = filter(executor_, churned, [&](Label label) {
      return kept_.volumes()[label] > 0 && staleness(label) >= tuning::kStaleChurn;
    });
    // Numbers that are not negative are in the order of their bits.
    return sorted(
        executor_, stale.size(), [&](std::size_t i) { return stale[i]; },
        [&](Label label) { return std::bit_cast<std::uint32_t>(static_cast<float>(staleness(label))); });
  }

  // In passes.
  double size_of(Label label) const {
    return static_cast<double>(kept_.volumes()[label]) / static_cast<double>(graph_.volume());
  }

  struct Outcome {
    double passes = 0;
    double gain = 0;
  };

  // Work that pays for itself, as in a log's first days, goes on. But a day of calls always leaves something
  // to gain among circles, and the next day undoes most of it.
  double earnings_of(Outcome outcome) const {
    return context_.seeks_small_sets() ? 0 : outcome.gain / tuning::kGainOfAPass;
  }

  Outcome renew(Array<Label> labels) {
    sort_unique(executor_, labels);
    for (const Label label : labels) kept_.clear_churn(label);
    const auto phase = executor_.enter(Phase::kRefinement);
    const Region region = kept_.cut_out(executor_, graph_, labels);
    if (region.vertices.empty()) return {};
    const Adoption adoption = improve(region.graph, region.communities(executor_));
    if (adoption.gain > 0) kept_.adopt(executor_, graph_, region, adoption.partition);
    const std::size_t arcs = sum(executor_, static_cast<Vertex>(region.vertices.size()),
                                 [&](Vertex v) -> std::size_t { return region.graph.row_size(v); });
    return {static_cast<double>(arcs) / static_cast<double>(graph_.arc_count()), adoption.gain};
  }

  Outcome renew_all() {
    const Adoption adoption = improve(graph_, present());
    kept_.clear_churn();
    kept_.adopt(executor_, graph_, adoption.partition);
    return {1, adoption.gain};
  }

  void meet_rival() {
    kept_.adopt(executor_, graph_, search_with_rival(context_, graph_, present(), allowance_));
  }

  // For a settled partition of circles. No move leads out of a whole component once groups have come to be in
  // it, so a large one meets a rival.
  void compare_with_components() {
    const Volumes& volumes = kept_.volumes();
    const auto is_giant = [&](Label label) {
      return 4 * volumes[label] > graph_.volume() && volumes.totals(label).inner == volumes[label] ? 1U : 0U;
    };
    if (sum(executor_, volumes.size(), is_giant) > 0) {
      kept_.adopt(executor_, graph_, best_of_fresh_and_present());
      settle();
    }
    if (const auto joined = with_whole_components(context_, graph_, kept_.labels(), volumes)) {
      kept_.adopt(executor_, graph_, *joined);
      settle();
    }
  }

  // A small region is found through the trees, which must be mended first. A large one is not, and they are
  // then mended only once.
  void prepare_for(Array<Label>& labels) {
    if (!kept_.are_worth_a_scan(graph_, labels)) labels.append(kept_.settle(context_, graph_));
  }

  // A piece that is cut off gets its chance to join another community, which can leave another piece behind.
  // That goes on while the pieces get fewer.
  void settle() {
    for (std::size_t most = SIZE_MAX;;) {
      Array<Label> pieces = kept_.settle(context_, graph_);
      if (pieces.empty() || pieces.size() >= std::exchange(most, pieces.size())) return;
      renew(std::move(pieces));
    }
  }

 private:
  Grouping present() const {
    return renumber(executor_, copy_of(executor_, kept_.labels()), kept_.label_space());
  }

  Grouping best_of_fresh_and_present() {
    Grouping kept = present();
    Grouping fresh = loosened(executor_, graph_, kept);
    run_leiden_pass(context_, graph_, fresh, {});
    return merit_of(context_, graph_, fresh) > merit_of(context_, graph_, kept) ? std::move(fresh)
                                                                                : std::move(kept);
  }

  Adoption improve(const Graph& graph, const Grouping& present) {
    Grouping proposed = present.copy(executor_);
    // On a small graph, one community's volume is a large share of all. By other objectives, so is one member
    // of a small community. Slack knows nothing of either.
    const bool is_small = graph_.arc_count() < executor_.grain(2 * tuning::kSmallGraphArcs);
    const Pass pass{.moves_vertices_first = is_small || context_.objective() != nullptr,
                    .moves_vertices_last = false,
                    .least_vertex_gain = context_.vertex_price()};
    if (run_leiden_pass(context_, graph, proposed, pass) <= 0) return {present.copy(executor_), 0};
    return adopt_pieces(context_, graph, present, proposed, allowance_);
  }

  PhaseContext& context_;
  const Executor& executor_;
  const Graph& graph_;
  KeptPartition& kept_;
  Allowance allowance_;
};

// The communities that a batch has hit far harder than the graph at large. Whatever they do next has its
// reason.
Array<Label> struck_by_batch(const Executor& executor, KeptPartition& kept, std::span<const Label> churned,
                             double share) {
  const double least = std::max(tuning::kStaleChurn / 2, tuning::kStruckAgainstGraph * share);
  const Array<std::uint8_t> is_struck =
      tabulate(executor, churned.size(), [&](std::size_t i) -> std::uint8_t {
        const auto volume = static_cast<double>(kept.volumes()[churned[i]]);
        return static_cast<double>(kept.take_new_churn(churned[i])) >= least * volume && volume > 0 ? 1 : 0;
      });
  const Array<std::size_t> places =
      select(executor, churned.size(), [&](std::size_t i) { return is_struck[i] != 0; });
  return tabulate(executor, places.size(), [&](std::size_t i) { return churned[places[i]]; });
}

// The passes that a batch earns for being in a small graph, where a pass takes milliseconds.
double bonus_for(const Executor& executor, const Graph& graph, double share) {
  const double smallness = std::min(1.0, static_cast<double>(executor.grain(tuning::kSmallGraphArcs)) /
                                             static_cast<double>(graph.arc_count()));
  return std::min(tuning::kSmallPassesPerChange * share, smallness * smallness);
}

void limit_tearing(const Graph& graph, double share, Allowance& allowance) {
  if (graph.arc_count() <= tuning::kMostArcsToTearFreely) return;
  allowance.torn_volume = static_cast<double>(graph.volume()) *
                          std::max(tuning::kMostTornAtTop, tuning::kMostTornPerChange * share);
  allowance.gain_to_tear = tuning::kPlainToSee;
  allowance.whole_as_torn = tuning::kMergedAsTorn;
}

// Renews the stalest communities for about this many passes, and returns what is left of them.
double renew_stalest(Renewer& renewer, Array<Label> stale, double budget, bool may_overdraw,
                     bool may_take_all) {
  while (budget > 0 && !stale.empty()) {
    Array<Label> chosen;
    double planned = 0;
    while (planned < budget && !stale.empty()) {
      const Label label = stale.pop_back();
      if (!may_overdraw && planned + renewer.size_of(label) > budget) continue;
      chosen.push_back(label);
      planned += renewer.size_of(label);
    }
    // Cutting out most of the graph costs more than the rest of it would.
    const bool takes_all = planned > 0.5 && may_take_all;
    if (!takes_all) renewer.prepare_for(chosen);
    const Renewer::Outcome outcome = takes_all ? renewer.renew_all() : renewer.renew(std::move(chosen));
    const double earned = renewer.earnings_of(outcome);
    budget += earned - outcome.passes;
    if (takes_all || earned <= outcome.passes) break;
  }
  return budget;
}

}  // namespace

void Renewal::start() {
  savings_ = 0;
  moved_.fill(1);
}

Allowance Renewal::allowance_for(const Graph& graph, double moved, double share) const {
  std::array ordered = moved_;
  std::ranges::sort(ordered);
  // Or a quiet graph could never change. A community has about the root of all vertices, or fewer.
  const double one_community = 1 / std::sqrt(static_cast<double>(graph.vertex_count() + 1));
  const double most = std::max(tuning::kMostAgainstUsual * ordered[ordered.size() / 2], one_community);
  // A large batch can undo more, for its size, than a small one. But none undoes a point of modularity.
  return {(most - moved) * static_cast<double>(graph.volume()),
          std::min(share * std::max(tuning::kDecisiveGain, share), tuning::kPlainToSee)};
}

void Renewal::run(PhaseContext& context, const Graph& graph, KeptPartition& kept,
                  std::span<const Label> churned, double share, Reach reach) {
  const auto moved = [&] {
    return static_cast<double>(kept.count_moved(context.executor())) /
           static_cast<double>(graph.vertex_count() + 1);
  };
  kept.move_vertices(context, graph);
  if (Array<Label> struck = struck_by_batch(context.executor(), kept, churned, share); !struck.empty()) {
    Renewer unbounded(context, graph, kept, {HUGE_VAL, 0});
    unbounded.prepare_for(struck);
    unbounded.renew(std::move(struck));
  }
  Allowance allowance = allowance_for(graph, moved(), share);
  if (context.carries_parts()) limit_tearing(graph, share, allowance);
  Renewer renewer(context, graph, kept, allowance);
  if (graph.arc_count() == 0) return renewer.settle();
  const double bonus = bonus_for(context.executor(), graph, share);
  // A quarter of a graph more or less changes what is best even where nothing was touched.
  if (reach == Reach::kWhole || (reach == Reach::kAsAffordable && share >= 0.25 && bonus >= 1))
    renewer.renew_all();

  // Where evidence places the real changes, renewals only have guesses to put right.
  const double income = tuning::kPassesPerChange * share / (context.is_steady() ? 2 : 1) + bonus;
  // Half goes to paying off a debt, so that small communities do not have to wait for that.
  const double repaid = std::clamp(-savings_, 0.0, income / 2);
  savings_ += repaid;
  const double left = renew_stalest(renewer, renewer.rank_stale(churned), income - repaid, savings_ >= 0,
                                    reach != Reach::kStaleOnly);
  savings_ = std::min(savings_ + std::min(left, bonus), 2 * tuning::kPassesForRival);
  renewer.settle();
  if (savings_ >= tuning::kPassesForRival && reach != Reach::kStaleOnly) {
    savings_ -= tuning::kPassesForRival;
    renewer.meet_rival();
    renewer.settle();
  }
  if (context.seeks_small_sets() && (share >= tuning::kShareToCompareComponents ||
                                     graph.arc_count() <= context.executor().grain(tuning::kSmallGraphArcs)))
    renewer.compare_with_components();
  std::shift_left(moved_.begin(), moved_.end(), 1);
  moved_.back() = moved();
}

void Renewal::serialize(Archive& archive) {
  archive(savings_);
  for (double& moved : moved_) archive(moved);
}

}  // namespace shoal
