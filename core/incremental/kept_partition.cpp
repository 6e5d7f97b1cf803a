#include "core/incremental/kept_partition.hpp"

#include <utility>

#include "core/phase.hpp"
#include "core/phases/constraints.hpp"
#include "core/phases/inner_changes.hpp"
#include "parallel/sort.hpp"

namespace shoal {

KeptPartition::KeptPartition(PhaseContext& context, const Graph& graph, Grouping communities)
    : labels_(std::move(communities.of)), volumes_(context.executor(), graph, labels_, communities.count) {
  const Executor& executor = context.executor();
  inner_ = filled<Ticks>(executor, label_space(), 0);
  active_ = ActiveSet(context, graph, labels_, inner_);
  sums_.inner = sum(executor, label_space(), [&](Label label) { return inner_[label]; });
  count_masses(context, graph);
  make_room(graph.slots());
  affected_ = tabulate(executor, label_space(), [](Label label) { return label; });
  count_volumes(executor);
  const auto phase = executor.enter(Phase::kConnectivity);
  forest_.grow_anew(executor, graph, labels_);
  end_step(executor);
}

void KeptPartition::count_masses(const PhaseContext& context, const Graph& graph) {
  if (context.objective() == nullptr || masses_) return;
  masses_.emplace(context.executor(), graph, labels_, inner_, volumes_);
  standings_.emplace(context, volumes_);
}

void KeptPartition::make_room(Vertex slots) {
  if (masses_) masses_->resize(slots);
  labels_.resize(slots, kNone);
  active_.resize(slots);
  forest_.resize(slots, label_space());
  churn_.resize(label_space(), 0);
  seen_churn_.resize(label_space(), 0);
  counted_.resize(label_space(), 0);
  inner_.resize(label_space(), 0);
}

void KeptPartition::clear_churn() {
  for (Array<Ticks>* churns : {&churn_, &seen_churn_}) std::ranges::fill(*churns, 0);
}

Label KeptPartition::take_label() {
  affected_.push_back(volumes_.take_label());
  return affected_.back();
}

Array<Label> KeptPartition::take_labels(const Executor& executor, std::size_t count) {
  Array<Label> labels = volumes_.take_labels(executor, count);
  append(executor, affected_, labels);
  return labels;
}

// A newcomer starts out alone.
void KeptPartition::admit_and_dismiss(const Executor& executor, const Graph& graph,
                                      std::span<const Vertex> vertices) {
  if (vertices.empty()) return make_room(graph.slots());
  const Array<Vertex> newcomers = filter(executor, vertices, [&](Vertex v) {
    const Label left = std::exchange(labels_[v], kNone);
    if (left != kNone && masses_) masses_->dismiss(graph, v, left, volumes_);
    return left == kNone;
  });
  const Array<Label> own = take_labels(executor, newcomers.size());
  for_each_index(executor, newcomers.size(), kMediumGrain, [&](std::size_t i) {
    if (i + 16 < newcomers.size()) {
      graph.prefetch_degree(newcomers[i + 16]);
      forest_.prefetch(newcomers[i + 16]);
    }
    const Vertex v = newcomers[i];
    labels_[v] = own[i];
    if (masses_) masses_->admit(graph, v, own[i], volumes_);
    volumes_[own[i]] = graph.degree(v);
    forest_.enter(v, own[i]);
  });
  active_.activate(filter<Vertex>(executor, newcomers, [&](Vertex v) { return graph.degree(v) > 0; }));
  append(executor, moved_, vertices);
  make_room(graph.slots());
}

// A fixed newcomer goes where the others of its label are. Those that were here before have their trees.
void KeptPartition::gather_fixed_newcomers(const Executor& executor, const Graph& graph) {
  Array<Label> homes = homes_of_fixed(graph, labels_);
  for (const FixedVertex& one : graph.traits().fixed()) {
    if (graph.present(one.vertex) && forest_.is_attached(one.vertex))
      homes[one.fixed_label] = labels_[one.vertex];
  }
  Array<Membership> changes;
  for (const FixedVertex& one : graph.traits().fixed()) {
    if (graph.present(one.vertex) && labels_[one.vertex] != homes[one.fixed_label])
      changes.push_back({one.vertex, homes[one.fixed_label]});
  }
  active_.charge_moved(executor, graph, labels_, relabel(executor, graph, changes));
}

// Ticks have become 2^exponent times as many, but each edge's are rounded anew.
void KeptPartition::rescale(const Executor& executor, const Graph& graph, int exponent) {
  active_.rescale(executor, exponent);
  for (Array<Ticks>* churns : {&churn_, &seen_churn_}) {
    for (Ticks& churn : *churns) churn = shifted_ticks(churn, exponent);
  }
  inner_ = count_inner_ticks(executor, graph, labels_, label_space());
  sums_.inner = sum(executor, label_space(), [&](Label label) { return inner_[label]; });
  const Volumes fresh(executor, graph, labels_, label_space());
  for (Label label = 0; label < label_space(); ++label) {
    if (volumes_[label] != fresh[label]) affected_.push_back(label);
    volumes_[label] = fresh[label];
  }
  if (masses_) masses_.emplace(executor, graph, labels_, inner_, volumes_);
  if (standings_) standings_->follow_all(executor, volumes_);
}

void KeptPartition::move_vertices(PhaseContext& context, const Graph& graph) {
  active_.move_active(context, graph, labels_, volumes_, moved_, affected_);
  make_room(graph.slots());
}

std::size_t KeptPartition::count_moved(const Executor& executor) {
  sort_unique(executor, moved_);
  sort_unique(executor, touched_);
  return moved_.size() + touched_.size();
}

Array<Label> KeptPartition::settle(PhaseContext& context, const Graph& graph) {
  move_vertices(context, graph);
  return mend(context.executor(), graph);
}

Array<Label> KeptPartition::mend(const Executor& executor, const Graph& graph) {
  const auto phase = executor.enter(Phase::kConnectivity);
  sort_unique(executor, moved_);
  moved_ = filter<Vertex>(executor, moved_, [&](Vertex v) {
    return labels_[v] != forest_.label_of(v) || !forest_.is_attached(v);
  });
  count_inner_of_moved(executor, graph);
  const Array<Vertex> cut_off = forest_.regrow(executor, graph, labels_, moved_, std::move(orphans_));
  touched_.append(std::exchange(moved_, {}));

  Array<Label> fresh;
  if (!cut_off.empty()) {
    const Grouping pieces = forest_.pieces_of(executor, graph, cut_off);
    fresh = take_labels(executor, pieces.count);
    make_room(graph.slots());
    relabel(executor, graph, tabulate(executor, cut_off.size(), [&](std::size_t i) {
              return Membership{cut_off[i], fresh[pieces.of[i]]};
            }));
    count_inner_of_moved(executor, graph);
    forest_.regrow(executor, graph, labels_, cut_off, {});
    touched_.append(std::exchange(moved_, {}));
  }
  count_volumes(executor);
  return fresh;
}

// The forest still has the labels that sums_ counts on.
void KeptPartition::count_inner_of_moved(const Executor& executor, const Graph& graph) {
  sums_.inner += for_inner_changes(
      executor, graph, labels_, moved_, [&](Vertex v) { return forest_.label_of(v); },
      [&](Vertex v) { return labels_[v]; },
      [&](Label label, Ticks ticks) { atomics::add(inner_[label], ticks); });
}

void KeptPartition::count_volumes(const Executor& executor) {
  sort_unique(executor, affected_);
  sums_.squared_volumes += sum(executor, affected_.size(), [&](std::size_t i) {
    const Ticks volume = volumes_[affected_[i]];
    const Ticks former = std::exchange(counted_[affected_[i]], volume);
    return WideTicks{volume - former} * (volume + former);
  });
  if (masses_) set_masses_right(executor);
  if (standings_) standings_->follow(executor, volumes_, affected_);
  maybe_unused_.append(filter<Label>(executor, affected_, [&](Label label) { return volumes_[label] == 0; }));
  affected_.clear();
}

// For the affected labels, which must have no repeats.
void KeptPartition::set_masses_right(const Executor& executor) {
  for_each_index(executor, affected_.size(), 4 * kMediumGrain, [&](std::size_t i) {
    const Label label = affected_[i];
    volumes_.add_masses(label, {.inner = inner_[label] - volumes_.totals(label).inner});
  });
  volumes_.set_inner(sums_.inner);
}

// The communities of `changes` are labels. Returns their vertices.
std::span<const Vertex> KeptPartition::relabel(const Executor& executor, const Graph& graph,
                                               std::span<const Membership> changes) {
  const std::size_t first_moved = moved_.size();
  moved_.resize(first_moved + changes.size());
  for_each_index(executor, changes.size(),
                 [&](std::size_t i) { moved_[first_moved + i] = changes[i].vertex; });
  const auto vertices = std::span<const Vertex>(moved_).subspan(first_moved);
  if (masses_) {
    const auto destination = [&](std::size_t i) { return static_cast<Label>(changes[i].community); };
    joint_moves_.move_masses(executor, graph, labels_, vertices,
                             tabulate(executor, changes.size(), destination), volumes_);
  }
  PerWorker<Tally> tallies(executor);
  for_each_range(executor, changes.size(), kMediumGrain, [&](Range range) {
    for (std::size_t i = range.begin; i < range.end; ++i) {
      const Vertex v = vertices[i];
      const auto to = static_cast<Label>(changes[i].community);
      tallies[range.worker].add(label_sums(), std::exchange(labels_[v], to), -graph.degree(v), 0, 0);
      tallies[range.worker].add(label_sums(), to, graph.degree(v), 0, 0);
    }
  });
  append(executor, affected_, finish_tallies(executor, tallies, std::identity{}, label_sums()));
  return vertices;
}

Array<Vertex> KeptPartition::end_step(const Executor& executor) {
  sort_unique(executor, maybe_unused_);
  for (const Label label : std::exchange(maybe_unused_, {})) {
    if (forest_.has_members(label)) continue;
    clear_churn(label);
    volumes_.give_back(label);
  }
  sort_unique(executor, touched_);
  return std::move(touched_);
}

bool KeptPartition::are_worth_a_scan(const Graph& graph, std::span<const Label> labels) const {
  // Walking a tree costs a member as much as a scan does this many vertices.
  constexpr Ticks kScanRatio = 128;
  Ticks volume = 0;
  for (const Label label : labels) volume += volumes_[label];
  return volume * kScanRatio >= graph.volume() ||
         std::ranges::any_of(labels, [&](Label label) { return has_fixed(label); });
}

Array<Vertex> KeptPartition::members_of(const Executor& executor, const Graph& graph,
                                        std::span<const Label> labels) const {
  if (labels.empty()) return {};
  if (moved_.empty() && orphans_.empty() && !are_worth_a_scan(graph, labels)) {
    Array<Vertex> members = forest_.members_of(executor, graph, labels);
    sort_unique(executor, members);
    return members;
  }
  Array<std::uint8_t> is_wanted(label_space() + 1, 0);
  for (const Label label : labels) is_wanted[label + 1] = 1;
  return collect<Vertex>(executor, graph.slots(), kLightGrain, [&](Range range, Array<Vertex>& out) {
    for (auto v = static_cast<Vertex>(range.begin); v < range.end; ++v) {
      if (is_wanted[labels_[v] + 1] != 0) out.push_back(v);
    }
  });
}

void KeptPartition::serialize(Archive& archive, Label label_space) {
  archive(volumes_, sums_);
  archive.packed(churn_);
  archive.packed(inner_);
  active_.serialize(archive, static_cast<Vertex>(labels_.size()));
  if (archive.is_loading()) {
    Archive::require(volumes_.size() == churn_.size() && volumes_.size() == inner_.size() &&
                     volumes_.size() <= label_space);
    for_each_index(archive.executor(), labels_.size(), [&](std::size_t v) {
      Archive::require(labels_[v] == kNone || labels_[v] < volumes_.size());
    });
  }
  forest_.serialize(archive, labels_, volumes_.size());
  if (!archive.is_loading()) return;
  seen_churn_ = churn_.copy();
  counted_ = Array<Ticks>(std::span(volumes_.data(), volumes_.size()));
}

}  // namespace shoal
