#include "core/algorithms/incremental_leiden.hpp"

#include <utility>

#include "core/incremental/follower.hpp"
#include "core/phases/components.hpp"
#include "core/search/leiden.hpp"

namespace shoal {
namespace {

// From 0 to 1, which is reached when no weight is left where it was.
double turnover_of(const Graph& graph, double volume_changed, double volume_gained) {
  const double turnover = volume_changed / (2 * static_cast<double>(graph.volume()) + volume_gained);
  return turnover >= 0 && graph.volume() > 0 ? turnover : 1;
}

double share_of_edges(const Graph& graph, std::size_t changed_edges) {
  return static_cast<double>(changed_edges) / static_cast<double>(graph.edge_count() + 1);
}

}  // namespace

void IncrementalLeiden::begin_with(const Graph& graph, Grouping initial) {
  kept_.reset();
  renewal_.start();
  placements_ = {};
  may_be_disconnected_ = false;
  half_lives_ = graph.traits().half_lives();
  communities() = std::move(initial);
}

void IncrementalLeiden::start(const Graph& graph, Grouping initial) {
  begin_with(graph, std::move(initial));
  run_leiden(context(), graph, communities());
}

// The next such batch would undo most of what more effort finds. But the last of these starts is built on for
// weeks, so its groups have a second pass.
void IncrementalLeiden::start_in_a_hurry(const Graph& graph) {
  begin_with(graph, singletons(graph));
  run_leiden_pass(context(), graph, communities(), kFastPass);
  if ((1 + tuning::kOutgrowing) * static_cast<double>(graph.arc_count()) >=
      static_cast<double>(tuning::kForestLikeDegree * graph.vertex_count())) {
    Pass of_groups = kFastPass;
    of_groups.moves_vertices_first = of_groups.forms_stars = false;
    of_groups.refines_fresh_sets = true;
    run_leiden_pass(context(), graph, communities(), of_groups);
  }
  keep_guarantees(context(), graph, communities());
}

void IncrementalLeiden::prepare_for_changes(const Graph& graph) {
  if (may_be_disconnected_) return;
  if (!kept_) kept_.emplace(context(), graph, std::move(communities()));
  kept_->count_masses(context(), graph);
}

void IncrementalLeiden::resume(const Graph& graph, const Cover& cover, std::uint64_t draws) {
  Algorithm::resume(graph, cover, draws);
  may_be_disconnected_ = true;
}

// A graph that is little more than a forest has communities by chance, as in the first days of a log. Once it
// has grown, nearly everyone moves, and renewals take twice as long as a search to find less.
bool IncrementalLeiden::outgrows_communities(const Graph& graph, double volume_gained) {
  return context().objective() == nullptr && placements_.empty() && context().effort() != Effort::kBest &&
         graph.arc_count() > executor().grain(tuning::kSmallGraphArcs) &&
         graph.arc_count() < tuning::kForestLikeDegree * graph.vertex_count() &&
         volume_gained >= tuning::kOutgrowing * static_cast<double>(graph.volume());
}

Touched IncrementalLeiden::update(Graph& graph, Delta& delta) {
  const double turnover = turnover_of(graph, delta.volume_changed, delta.volume_gained);
  if (const bool is_replaced = turnover >= tuning::kReplacement;
      is_replaced || outgrows_communities(graph, delta.volume_gained)) {
    kept_.reset();
    graph.apply(executor(), std::exchange(delta, {}));
    is_replaced ? start(graph, singletons(graph)) : start_in_a_hurry(graph);
    return std::nullopt;
  }
  const bool is_relabelled = std::exchange(may_be_disconnected_, false);
  if (is_relabelled) communities() = connected_pieces(executor(), graph, labels(), label_space());
  prepare_for_changes(graph);
  Follower follower(executor(), *kept_, graph, delta.slots);
  const auto follow = [&](std::span<const TickDelta> changes, int worker) { follower.take(changes, worker); };
  graph.apply(executor(), delta, follow);
  // Decay or a change of direction may come without any changed edge.
  const double share =
      std::max(turnover, share_of_edges(graph, std::max<std::size_t>(1, delta.changed_edges())));
  const Array<Vertex> leaning = std::move(std::exchange(delta, {}).leaning);
  Touched touched = improve(graph, follower.finish(leaning), share);
  return is_relabelled ? std::nullopt : std::move(touched);
}

std::optional<Absorbed> IncrementalLeiden::absorb(Graph& graph, WeightEdits& edits,
                                                  std::span<const Vertex> leaning, DeltaListener listener) {
  const double added = 2 * graph.scale().unrounded(edits.added());
  const double taken =
      2 * graph.scale().unrounded(edits.taken()) +
      std::min(1.0, share_of_edges(graph, edits.ended())) * static_cast<double>(graph.volume());
  // An estimate, which a delta will check if it is high. Some of the weight may come and go on the same
  // edges.
  const double turnover = turnover_of(graph, added + taken, added - taken);
  if (turnover >= tuning::kReplacement || may_be_disconnected_ || !graph.can_absorb(edits))
    return std::nullopt;
  if (outgrows_communities(graph, added - taken)) {
    kept_.reset();
    const std::size_t changed_edges = graph.absorb(executor(), std::exchange(edits, {}), listener);
    start_in_a_hurry(graph);
    return Absorbed{std::nullopt, changed_edges};
  }
  prepare_for_changes(graph);
  Follower follower(executor(), *kept_, graph, edits.slots());
  const std::size_t changed_edges =
      graph.absorb(executor(), std::exchange(edits, {}), [&](std::span<const TickDelta> changes, int worker) {
        follower.take(changes, worker);
        listener(changes, worker);
      });
  if (changed_edges == 0 && placements_.empty() && leaning.empty()) return Absorbed{Array<Vertex>(), 0};
  return Absorbed{improve(graph, follower.finish(leaning),
                          share_of_edges(graph, std::max<std::size_t>(1, changed_edges))),
                  changed_edges};
}

Touched IncrementalLeiden::improve(const Graph& graph, std::span<const Label> churned, double share) {
  // Where decay alone changes the best partition, the whole graph has a pass when weights have lost 2%.
  constexpr double kHalfLivesPerWholePass = 1.0 / 32;
  const Objective* objective = context().objective();
  const bool has_decayed = objective != nullptr && objective->feels_decay() &&
                           graph.traits().half_lives() - half_lives_ >= kHalfLivesPerWholePass;
  if (has_decayed) half_lives_ = graph.traits().half_lives();
  const Array<Placement> placements = std::move(placements_);
  if (!placements.empty()) kept_->place(context(), graph, placements);
  renewal_.run(context(), graph, *kept_, churned, share,
               has_decayed          ? Reach::kWhole
               : placements.empty() ? Reach::kAsAffordable
                                    : Reach::kStaleOnly);
  kept_->absorb_small_communities(context(), graph);
  Array<Vertex> touched = kept_->end_step(executor());
  if (!kept_->is_worn_out(executor())) return touched;
  communities() = renumber(executor(), copy_of(executor(), labels()), label_space());
  kept_.reset();
  prepare_for_changes(graph);
  return std::nullopt;
}

void IncrementalLeiden::serialize_cache(Archive& archive) {
  bool is_kept = kept_.has_value();
  archive(may_be_disconnected_, half_lives_, renewal_, is_kept);
  if (!is_kept) return;
  const Label most_labels = label_space();
  if (!kept_) kept_.emplace(std::move(communities()));
  kept_->serialize(archive, most_labels);
}

double IncrementalLeiden::modularity(const Graph& graph) const {
  if (!kept_) return Algorithm::modularity(graph);
  return kept_->sums().modularity(graph.volume(), context().resolution());
}

Array<SetTicks> IncrementalLeiden::ticks_of(const Graph& graph, std::span<const Label> wanted) const {
  if (!kept_) return Algorithm::ticks_of(graph, wanted);
  return tabulate(executor(), wanted.size(), [&](std::size_t i) { return kept_->ticks_of(wanted[i]); });
}

double IncrementalLeiden::quality(const Graph& graph) const {
  const std::optional<double> kept = kept_ ? kept_->quality(graph) : std::nullopt;
  return kept ? *kept : Algorithm::quality(graph);
}

Array<Vertex> IncrementalLeiden::members_of(const Graph& graph, std::span<const Label> wanted) const {
  return kept_ ? kept_->members_of(executor(), graph, wanted) : Algorithm::members_of(graph, wanted);
}

}  // namespace shoal
