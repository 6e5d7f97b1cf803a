#include "core/incremental/renewal.hpp"
#include "core/search/leiden.hpp"

#include <cmath>

#include "parallel/sort.hpp"

namespace shoal {
namespace {

struct Stale {
  std::uint64_t bits;
  Label label;
};

double volume_share(const Graph& graph, const KeptPartition& kept, Label label) {
  return static_cast<double>(kept.volumes()[label]) / static_cast<double>(graph.volume() + 1);
}

double staleness(const KeptPartition& kept, Label label) {
  return static_cast<double>(kept.churn(label)) / static_cast<double>(kept.volumes()[label] + 1);
}

double credit_for(const Graph& graph, double share) {
  return std::min(tuning::kRenewalPerChange * share, tuning::kMostRenewalForChange) +
         tuning::kRenewalPerRootOfChange * std::sqrt(share) + share * share * share * share +
         tuning::kRenewedArcsPerStep / static_cast<double>(graph.arc_count() + 1);
}

// For a unit of work.
double price_at(double yield) {
  if (yield < tuning::kPoorYield) return tuning::kDearestRenewal;
  const double shortfall = tuning::kGoodYield / std::max(yield, tuning::kGoodYield);
  return std::max(shortfall * shortfall, tuning::kCheapestRenewal);
}

bool is_small(const PhaseContext& context, const Graph& graph) {
  return graph.arc_count() < context.executor().grain(2 * tuning::kSmallGraphArcs);
}

// On a small graph, one community's volume is a large share of all. By other objectives, so is one member of
// a small community. Slack knows nothing of either.
Pass pass_for(const PhaseContext& context, const Graph& graph) {
  return {.moves_vertices_first = is_small(context, graph) || context.objective() != nullptr,
          .moves_vertices_last = false,
          .least_vertex_gain = tuning::kLeastVertexGain,
          .least_bond = is_small(context, graph) ? 0 : tuning::kLeastBond};
}

Improvement renew(PhaseContext& context, const Graph& graph, KeptPartition& kept, Array<Label> labels) {
  sort_unique(context.executor(), labels);
  for (const Label label : labels) kept.clear_churn(label);
  return kept.improve(context, graph, labels, pass_for(context, graph));
}

void renew_all(PhaseContext& context, const Graph& graph, KeptPartition& kept) {
  Grouping found = renumber(context.executor(), kept.labels().copy(), kept.label_space());
  run_leiden_pass(context, graph, found, pass_for(context, graph));
  kept.adopt(context.executor(), graph, found);
}

void settle_after(PhaseContext& context, const Graph& graph, KeptPartition& kept, Array<Label> waiting) {
  for (int round = 0;; ++round) {
    waiting.append(kept.settle(context, graph));
    if (waiting.empty() || round == tuning::kMostRoundsOfPieces) return;
    renew(context, graph, kept, std::move(waiting));
    waiting = {};
  }
}

}  // namespace

void settle_with_pieces(PhaseContext& context, const Graph& graph, KeptPartition& kept) {
  settle_after(context, graph, kept, {});
}

// Returns the communities that do not have to wait: the tiny, and those where the batch's changes are
// concentrated. Volume says which they may be, but where weights differ widely it says little about the work.
Array<Label> Renewal::sort_out(const Executor& executor, const Graph& graph, const KeptPartition& kept,
                               std::span<const Churn> churned, double share, double tiny_arcs) {
  const double sudden = std::max(tuning::kSuddenChurn, tuning::kSuddenAgainstGraph * share);
  const auto arcs = static_cast<double>(graph.arc_count());
  enum class Turn : std::uint8_t { kNever, kLater, kNow };
  Array<Turn> turns(churned.size());
  for_each_range(executor, churned.size(), kMediumGrain, [&](Range range) {
    Array<Vertex> scratch;
    for (std::size_t i = range.begin; i < range.end; ++i) {
      const auto [label, ticks] = churned[i];
      const auto volume = static_cast<double>(kept.volumes()[label]);
      const bool is_sudden = static_cast<double>(ticks) >= sudden * volume;
      const double most_arcs = tiny_arcs + (is_sudden ? tuning::kArcsPerChange * share * arcs : 0);
      if (volume > 0 && (is_sudden || volume_share(graph, kept, label) * arcs <= most_arcs) &&
          kept.has_at_most(graph, label, static_cast<std::size_t>(most_arcs), scratch)) {
        turns[i] = Turn::kNow;
      } else {
        turns[i] = volume > 0 && staleness(kept, label) >= tuning::kStaleChurn ? Turn::kLater : Turn::kNever;
      }
    }
  });
  Array<Label> urgent;
  for (std::size_t i = 0; i < churned.size(); ++i) {
    if (turns[i] != Turn::kNever) (turns[i] == Turn::kNow ? urgent : stale_).push_back(churned[i].label);
  }
  return urgent;
}

// Returns their share of the volume.
double Renewal::choose_stale(const Executor& executor, const Graph& graph, const KeptPartition& kept,
                             Array<Label>& chosen) {
  // The sorting, too, has to be paid for; and repeats must not pile up while the credit is overdrawn.
  const bool can_choose =
      credit_ * static_cast<double>(graph.arc_count()) > static_cast<double>(stale_.size());
  if (can_choose || stale_.size() > 2 * std::size_t{kept.label_space()}) sort_unique(executor, stale_);
  if (!can_choose) return 0;
  // Numbers that are not negative are in the order of their bits.
  const auto entry = [&](std::size_t i) {
    return Stale{std::bit_cast<std::uint64_t>(staleness(kept, stale_[i])), stale_[i]};
  };
  const Array<Stale> ranked =
      sorted(executor, stale_.size(), entry, [](const Stale& stale) { return stale.bits; });
  std::ranges::transform(ranked, stale_.begin(), &Stale::label);
  double spent = 0;
  while (spent < credit_ && !stale_.empty()) {
    const Label label = stale_.pop_back();
    if (staleness(kept, label) < tuning::kStaleChurn) continue;
    chosen.push_back(label);
    spent += volume_share(graph, kept, label);
  }
  return spent;
}

std::optional<Grouping> Renewal::run(PhaseContext& context, const Graph& graph, KeptPartition& kept,
                                     std::span<const Churn> churned, double share, bool must_renew_all) {
  kept.move_vertices(context, graph);
  credit_ = std::min(1.0, credit_ + credit_for(graph, share));
  const bool is_large_batch = share > tuning::kLargeBatch;
  const bool is_thrifty = is_large_batch && context.seeks_small_sets() && !is_small(context, graph);
  Array<Label> urgent =
      sort_out(context.executor(), graph, kept, churned, share, is_thrifty ? 0 : tuning::kTinyCommunityArcs);
  bool renews_all = must_renew_all || (is_large_batch && credit_ > tuning::kWholePassCredit);
  if (renews_all) credit_ = 0;

  Array<Label> stale;
  if (const double part = choose_stale(context.executor(), graph, kept, stale); part > 0) {
    // A small region is found through the trees. A large one is not, and they are then mended only once.
    if (!kept.are_worth_a_scan(graph, stale)) urgent.append(kept.settle(context, graph));
    const Improvement done = renew(context, graph, kept, std::move(stale));
    const double yield = done.modularity / part * (is_thrifty ? tuning::kYieldShareOfSmallSets : 1);
    credit_ -= price_at(yield) * static_cast<double>(done.arcs) / static_cast<double>(graph.arc_count());
    renews_all = is_large_batch && yield > tuning::kYieldForWholePass;
  }
  if (renews_all && is_large_batch && !is_small(context, graph)) {
    credit_ = 0;
    Grouping found = renumber(context.executor(), kept.labels().copy(), kept.label_space());
    run_leiden_pass(context, graph, found,
                    {.moves_vertices_first = context.objective() != nullptr,
                     .least_vertex_gain = tuning::kLeastVertexGain,
                     .least_bond = tuning::kLeastBond});
    keep_guarantees(context, graph, found);
    return found;
  }
  if (renews_all) {
    renew_all(context, graph, kept);
    urgent.clear();
  }
  settle_after(context, graph, kept, std::move(urgent));
  return std::nullopt;
}

}  // namespace shoal
