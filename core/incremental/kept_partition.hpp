// A partition that is kept up to date as the graph changes, with its volumes, its modularity and the proof
// that each community is connected. Every operation costs what it touches.
#pragma once

#include <span>

#include "core/incremental/active_set.hpp"
#include "core/incremental/kept_masses.hpp"
#include "core/incremental/kept_standings.hpp"
#include "core/incremental/region.hpp"
#include "core/incremental/spanning_forest.hpp"
#include "core/incremental/tally.hpp"
#include "core/membership.hpp"
#include "core/metrics/modularity.hpp"
#include "core/metrics/set_ticks.hpp"
#include "core/phases/joint_moves.hpp"

namespace shoal {

class KeptPartition {
 public:
  // Every community must be connected.
  KeptPartition(PhaseContext& context, const Graph& graph, Grouping communities);

  // For loading, after which an objective needs count_masses().
  explicit KeptPartition(Grouping communities) : labels_(std::move(communities.of)) {}

  void count_masses(const PhaseContext& context, const Graph& graph);

  const Array<Label>& labels() const { return labels_; }
  Label label_space() const { return volumes_.size(); }
  const Volumes& volumes() const { return volumes_; }
  const ModularitySums& sums() const { return sums_; }
  // Nothing without an objective, or before count_masses().
  std::optional<double> quality(const Graph& graph) const {
    return standings_ ? std::optional(standings_->quality(volumes_.graph_totals(graph))) : std::nullopt;
  }
  SetTicks ticks_of(Label label) const { return {inner_[label], volumes_[label]}; }

  // It is time to build another, with fresh trees and without the labels that early, small communities have
  // left.
  bool is_worn_out(const Executor& executor) const {
    const std::size_t unused = volumes_.unused();
    return forest_.is_worn_out() || (unused > 7 * (label_space() - unused) &&
                                     8 * unused > labels_.size() + executor.grain(8 * kLightGrain));
  }

  // The weight that has changed at a community's members since clear_churn().
  Ticks churn(Label label) const { return churn_[label]; }
  // The part of it that has come since the last call.
  Ticks take_new_churn(Label label) {
    return churn_[label] - std::exchange(seen_churn_[label], churn_[label]);
  }
  void clear_churn(Label label) { churn_[label] = seen_churn_[label] = 0; }
  void clear_churn();

  // Ascending.
  Array<Vertex> members_of(const Executor& executor, const Graph& graph, std::span<const Label> labels) const;

  // If not, members_of() is quick only for a settled partition.
  bool are_worth_a_scan(const Graph& graph, std::span<const Label> labels) const;

  // A step starts with a Follower, goes on with any of these, and ends with settle() and end_step().

  // Those that have run out of slack.
  void move_vertices(PhaseContext& context, const Graph& graph);

  // Those who have come, gone or changed label in this step. Before settle(), some may count twice.
  std::size_t count_moved(const Executor& executor);

  // Before anyone else has moved. The communities concerned lose their churn.
  void place(const PhaseContext& context, const Graph& graph, std::span<const Placement> placements);

  // These communities as a graph of their own, which is empty if they have no edge.
  Region cut_out(const Executor& executor, const Graph& graph, std::span<const Label> labels);

  // Takes on the communities that were found in a region, keeping as many labels as it can.
  void adopt(const Executor& executor, const Graph& graph, const Region& region, const Grouping& found);

  // The same for the whole graph.
  void adopt(const Executor& executor, const Graph& graph, const Grouping& found);

  // Moves vertices, and brings the trees and sums() up to date. A piece of a community that is cut off
  // becomes a community of its own, and these labels are returned.
  Array<Label> settle(PhaseContext& context, const Graph& graph);

  // For a settled partition, which it leaves settled: as absorb_small().
  void absorb_small_communities(PhaseContext& context, const Graph& graph);

  // Every vertex whose label may have changed in the step, ascending.
  Array<Vertex> end_step(const Executor& executor);

  void serialize(Archive& archive, Label label_space);

 private:
  friend class Follower;

  bool has_fixed(Label label) const { return masses_ && volumes_.totals(label).fixed > 0; }
  LabelSums label_sums() { return {volumes_, inner_, churn_}; }
  Label take_label();
  Array<Label> take_labels(const Executor& executor, std::size_t count);
  void gather_fixed_newcomers(const Executor& executor, const Graph& graph);
  std::span<const Vertex> take_over(const Executor& executor, const Graph& graph, const Region& region,
                                    const Grouping& found);
  Array<Label> mend(const Executor& executor, const Graph& graph);
  void make_room(Vertex slots);
  void admit_and_dismiss(const Executor& executor, const Graph& graph, std::span<const Vertex> vertices);
  std::span<const Vertex> relabel(const Executor& executor, const Graph& graph,
                                  std::span<const Membership> changes);
  void count_inner_of_moved(const Executor& executor, const Graph& graph);
  void count_volumes(const Executor& executor);
  void set_masses_right(const Executor& executor);
  void rescale(const Executor& executor, const Graph& graph, int exponent);

  Array<Label> labels_;
  Volumes volumes_;
  // Only with an objective.
  std::optional<KeptMasses> masses_;
  std::optional<KeptStandings> standings_;
  Array<Ticks> churn_;
  Array<Ticks> seen_churn_;
  ActiveSet active_;
  SpanningForest forest_;
  RegionCutter cutter_;
  JointMoves joint_moves_;

  ModularitySums sums_;
  // What each label adds to sums_.inner.
  Array<Ticks> inner_;
  // Each label's volume as sums_ has it, and the labels for which that may be out of date.
  Array<Ticks> counted_;
  Array<Label> affected_;

  // Since the last settle(): who has changed label, come or gone, and who has lost the edge to a parent.
  Array<Vertex> moved_;
  Array<Vertex> orphans_;
  // In this step.
  Array<Vertex> touched_;
  Array<Label> maybe_unused_;
};

}  // namespace shoal
