// A step of the tree, from the top down.
#include "core/nesting/hierarchy.hpp"

#include "parallel/sort.hpp"

namespace shoal::nesting {
namespace {

// In the level that only it has.
constexpr CommunityId kRoot = 0;

// The communities that have one of the edges inside, or other members than before.
Array<Label> dirty_labels(const Executor& executor, const Level& level, std::span<const TickDelta> edges) {
  auto labels = collect<Label>(executor, edges.size(), kLightGrain, [&](Range range, Array<Label>& out) {
    for (const TickDelta& edge : edges.subspan(range.begin, range.end - range.begin)) {
      const Label label = level.labels()[edge.source];
      if (label != kNone && (out.empty() || out.back() != label) && label == level.labels()[edge.target])
        out.push_back(label);
    }
  });
  for (const Altered& altered : level.altered()) {
    if (level[altered.label].size > 0) labels.push_back(altered.label);
  }
  sort_unique(executor, labels);
  return labels;
}

Array<TickDelta> edges_inside(const Executor& executor, const Level& level, std::span<const TickDelta> arcs) {
  return filter(executor, arcs, [&](const TickDelta& arc) {
    const auto is_inside = [&](const Array<Label>& labels) {
      return labels[arc.source] != kNone && labels[arc.source] == labels[arc.target];
    };
    return arc.source <= arc.target && (is_inside(level.labels()) || is_inside(level.former()));
  });
}

}  // namespace

Hierarchy::Hierarchy(const Executor& executor, const MethodOptions& options)
    : executor_(executor),
      leaf_size_(static_cast<std::uint32_t>(options.leaf_size.value_or(tuning::kUsualLeafSize))),
      descent_(executor, options),
      tiers_(2) {
  if (options.circles) circles_.emplace();
}

Hierarchy::Outcome Hierarchy::update(const Graph& graph, const StepDeltas& changed,
                                     std::span<const Membership> moves, CommunityId next_id) {
  next_id_ = std::max(next_id_, next_id);
  follow_graph(graph, changed);
  follow_algorithm(moves);
  extend(executor_, places_, circles_ ? circles_->level.label_space() : graph.slots(), kNone);
  account_for(graph, 0);

  const double batch_share =
      static_cast<double>(changed.arcs.size()) / static_cast<double>(graph.arc_count() + 1);
  Outcome outcome;
  Array<TickDelta> edges;
  for (std::size_t at = 1; at < tiers_.size(); ++at) {
    Tier& above = tiers_[at - 1];
    Tier& tier = tiers_[at];
    edges = edges_inside(executor_, above.level, at == 1 ? changed.arcs : edges);
    Array<Label> parents = dirty_labels(executor_, above.level, edges);
    if (at > 1) {
      append(executor_, outcome.dirty,
             tabulate(executor_, parents.size(), [&](std::size_t i) { return above.level[parents[i]].id; }));
    }
    const bool is_last = at + 1 == tiers_.size();
    const Scene scene{graph,
                      above.level,
                      above.sums,
                      tier.level,
                      tier.sums,
                      is_last ? nullptr : &tiers_[at + 1].level,
                      circles_ ? &circles_->level : nullptr,
                      at == first_shown(),
                      leaf_size_,
                      batch_share,
                      places_};
    const MembershipChanges own = descent_.run(scene, above, tier, std::move(parents), edges, next_id_);
    outcome.changes.events.append(own.events);
    outcome.changes.other_sizes.append(own.other_sizes);
    account_for(graph, at);
    if (is_last && tier.level.label_space() > 0)
      tiers_.emplace_back().level.make_room(executor_, graph.slots());
  }
  if (!circles_) changed.is_rescaled ? count_all_leaves() : count_changed_leaves(changed.arcs);
  follow_leaves(outcome.changes);
  for (Tier& tier : tiers_) tier.level.finish(executor_);
  if (circles_) circles_->level.finish(executor_);
  return outcome;
}

void Hierarchy::follow_graph(const Graph& graph, const StepDeltas& changed) {
  if (circles_) circles_->level.make_room(executor_, graph.slots());
  for (std::size_t at = 0; at < tiers_.size(); ++at) {
    Tier& tier = tiers_[at];
    tier.level.make_room(executor_, graph.slots());
    if (tier.level.label_space() == 0) continue;
    if (!changed.is_rescaled) {
      tier.sums.follow_edges(executor_, changed.arcs, tier.level, level_above(at));
      continue;
    }
    tier.sums.rescale(executor_, graph, tier.level, level_above(at));
  }
}

void Hierarchy::follow_algorithm(std::span<const Membership> moves) {
  Level& first = tiers_[0].level;
  if (!circles_) return first.follow(executor_, moves);
  circles_->level.follow(executor_, moves);
  Array<Membership> comers_and_goers = filter(executor_, moves, [&](const Membership& move) {
    return move.community == kNoCommunity || first.labels()[move.vertex] == kNone;
  });
  for (Membership& move : comers_and_goers)
    move.community = move.community == kNoCommunity ? kNoCommunity : kRoot;
  first.follow(executor_, comers_and_goers);
}

void Hierarchy::account_for(const Graph& graph, std::size_t at) {
  Tier& tier = tiers_[at];
  const Level& level = tier.level;
  extend(executor_, tier.in_parts, level.label_space(), 0);
  tier.rehung = {};
  if (at == 0) return tier.sums.follow_vertices(executor_, graph, level.changed(), level, nullptr);
  if (level.label_space() == 0) return;
  Tier& above = tiers_[at - 1];
  // Among circles, one that is in no group here still adds to the weight of those that are.
  Array<Vertex> vertices = filter<Vertex>(executor_, above.level.changed(), [&](Vertex v) {
    return level.labels()[v] == level.former()[v] && (circles_ || level.labels()[v] != kNone);
  });
  tier.rehung =
      tabulate(executor_, vertices.size(), [&](std::size_t i) { return level.labels()[vertices[i]]; });
  append(executor_, vertices, level.changed());
  tier.sums.follow_vertices(executor_, graph, vertices, level, &above.level);
  for_each_range(executor_, vertices.size(), kLightGrain, [&](Range range) {
    VolumeBuffer held;
    for (const Vertex v : std::span(vertices).subspan(range.begin, range.end - range.begin)) {
      if (level.former()[v] != kNone) held.add(above.in_parts, above.level.former()[v], -1);
      if (level.labels()[v] != kNone) held.add(above.in_parts, above.level.labels()[v], 1);
    }
    held.flush(above.in_parts);
  });
}

Hierarchy::Place Hierarchy::deepest(Vertex v, Labels labels) const {
  Place place;
  for (std::uint32_t at = first_shown(); at < tiers_.size(); ++at) {
    const Array<Label>& own = (tiers_[at].level.*labels)();
    if (v >= own.size() || own[v] == kNone) break;
    place.tier = at;
    place.label = own[v];
  }
  if (place.tier != kNone) place.id = tiers_[place.tier].level[place.label].id;
  return place;
}

void Hierarchy::count_leaves(Tier& tier, std::span<const Label> labels) {
  struct Gain {
    ModularitySums sums;
    std::size_t leaves = 0;

    Gain operator+(const Gain& other) const { return {sums + other.sums, leaves + other.leaves}; }
  };
  constexpr SetTicks kNoLeaf{-1, 0};
  extend(executor_, tier.as_leaf, tier.level.label_space(), kNoLeaf);
  const Gain gain = sum(executor_, labels.size(), [&](std::size_t i) {
    const Label label = labels[i];
    const bool is_leaf = tier.level[label].size > 0 && tier.in_parts[label] == 0;
    const SetTicks now = is_leaf ? SetTicks{tier.sums.inner(label), tier.sums.volume(label)} : kNoLeaf;
    const SetTicks before = std::exchange(tier.as_leaf[label], now);
    return Gain{{std::max<Ticks>(now.inner, 0) - std::max<Ticks>(before.inner, 0),
                 WideTicks{now.volume - before.volume} * (now.volume + before.volume)},
                (is_leaf ? 1U : 0U) - std::size_t{before.inner >= 0 ? 1U : 0U}};
  });
  leaf_sums_ = leaf_sums_ + gain.sums;
  leaf_count_ += gain.leaves;
}

void Hierarchy::count_all_leaves() {
  for (Tier& tier : tiers_)
    count_leaves(tier, tabulate(executor_, tier.level.label_space(), [](Label label) { return label; }));
}

void Hierarchy::count_changed_leaves(std::span<const TickDelta> arcs) {
  const auto starts = run_starts(executor_, arcs.size(), [&](std::size_t i) { return arcs[i].source; });
  const Array<Vertex> ends =
      tabulate(executor_, starts.size() - 1, [&](std::size_t run) { return arcs[starts[run]].source; });
  for (std::size_t at = 0; at + 1 < tiers_.size(); ++at) {
    Tier& tier = tiers_[at];
    Array<Label> labels;
    for (const Array<Vertex>* vertices : {&ends, &tiers_[at + 1].level.changed()}) {
      labels.append(
          collect<Label>(executor_, vertices->size(), kLightGrain, [&](Range range, Array<Label>& out) {
            for (const Vertex v : std::span(*vertices).subspan(range.begin, range.end - range.begin)) {
              const Label label = tier.level.labels()[v];
              if (label != kNone && (out.empty() || out.back() != label)) out.push_back(label);
            }
          }));
    }
    for (const Altered& altered : tier.level.altered()) labels.push_back(altered.label);
    sort_unique(executor_, labels);
    count_leaves(tier, labels);
  }
}

// Those whose deepest community has changed are in another leaf, or their circle has another parent.
void Hierarchy::follow_leaves(MembershipChanges& changes) {
  Array<Vertex> vertices;
  for (std::size_t at = first_shown(); at < tiers_.size(); ++at) {
    const Level* above = at > first_shown() ? level_above(at) : nullptr;
    append(executor_, vertices, filter<Vertex>(executor_, tiers_[at].level.changed(), [&](Vertex v) {
             return above == nullptr || above->labels()[v] == above->former()[v];
           }));
  }
  sort_unique(executor_, vertices);
  vertices = filter<Vertex>(executor_, vertices, [&](Vertex v) {
    return deepest(v, &Level::labels).id != deepest(v, &Level::former).id;
  });
  if (circles_) {
    const Level& level = circles_->level;
    circles_->rehung =
        tabulate(executor_, vertices.size(), [&](std::size_t i) { return level.labels()[vertices[i]]; });
    return;
  }
  const auto leaves = [&](Labels labels) {
    return tabulate(executor_, vertices.size(), [&](std::size_t i) {
      return Membership{vertices[i], deepest(vertices[i], labels).id};
    });
  };
  changes.moves = leaves(&Level::labels);
  changes.former = leaves(&Level::former);
}

}  // namespace shoal::nesting
