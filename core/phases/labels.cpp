#include "core/phases/labels.hpp"

#include <utility>

#include "parallel/sort.hpp"

namespace shoal {

Array<Label> linked_singletons(const Executor& executor, const Graph& graph) {
  return tabulate(executor, graph.slots(), [&](Vertex v) { return graph.degree(v) > 0 ? v : kNone; });
}

namespace {

template <class IsUsed>
Grouping close_gaps(const Executor& executor, Array<Label> labels, std::size_t label_space, IsUsed is_used) {
  Array<Label> dense = to_be_filled<Label>(executor, label_space);
  const std::size_t count = scan(
      executor, label_space, [&](std::size_t label) { return is_used(label) ? 1U : 0U; },
      [&](std::size_t label, std::size_t before) { dense[label] = static_cast<Label>(before); });
  if (count < label_space) {
    for_each_index(executor, labels.size(), [&](std::size_t v) {
      if (labels[v] != kNone) labels[v] = dense[labels[v]];
    });
  }
  return {std::move(labels), static_cast<Label>(count)};
}

}  // namespace

Grouping renumber(const Executor& executor, Array<Label> labels, std::size_t label_space) {
  Array<std::uint8_t> used = filled<std::uint8_t>(executor, label_space, 0);
  for_each_index(executor, labels.size(), [&](std::size_t v) {
    if (labels[v] != kNone && atomics::load(used[labels[v]]) == 0) atomics::store(used[labels[v]], 1);
  });
  return close_gaps(executor, std::move(labels), label_space,
                    [&](std::size_t label) { return used[label] != 0; });
}

Grouping renumber(const Executor& executor, Array<Label> labels, const Volumes& volumes) {
  const Ticks* ticks = volumes.data();
  return close_gaps(executor, std::move(labels), volumes.size(),
                    [ticks](std::size_t label) { return ticks[label] > 0; });
}

Grouping complete(const Executor& executor, const Graph& graph, Array<Label> labels, Label label_space) {
  const bool is_empty = labels.empty() && label_space == 0;
  labels.resize(graph.slots(), kNone);
  const auto unplaced = [&](Vertex v) { return labels[v] == kNone && graph.present(v) ? 1U : 0U; };
  const std::size_t added = scan(executor, graph.slots(), unplaced, [&](Vertex v, std::size_t before) {
    if (labels[v] == kNone) labels[v] = label_space + static_cast<Label>(before);
    if (!graph.present(v)) labels[v] = kNone;
  });
  if (is_empty) return {std::move(labels), static_cast<Label>(added)};
  return renumber(executor, std::move(labels), label_space + added);
}

Grouping linked_only(const Executor& executor, const Graph& graph, const Grouping& sets) {
  const auto own = [&](Vertex v) { return graph.degree(v) > 0 ? sets.of[v] : kNone; };
  return renumber(executor, tabulate(executor, graph.slots(), own), sets.count);
}

Grouping intersect(const Executor& executor, const Grouping& a, const Grouping& b) {
  const auto both = [&](Vertex v) { return pack(a.of[v], b.of[v]); };
  Array<Vertex> order =
      select(executor, static_cast<Vertex>(a.of.size()), [&](Vertex v) { return a.of[v] != kNone; });
  sort_by_key(executor, order, both);
  const auto starts = run_starts(executor, order.size(), [&](std::size_t i) { return both(order[i]); });
  Grouping common{filled(executor, a.of.size(), kNone), static_cast<Label>(starts.size() - 1)};
  for_each_index(executor, common.count, kHeavyGrain, [&](Label set) {
    for (std::size_t i = starts[set]; i < starts[set + 1]; ++i) common.of[order[i]] = set;
  });
  return common;
}

Array<Label> compose(const Executor& executor, std::span<const Label> inner, std::span<const Label> outer) {
  return tabulate(executor, inner.size(),
                  [&](std::size_t v) { return inner[v] == kNone ? kNone : outer[inner[v]]; });
}

Members list_members(const Executor& executor, const Grouping& grouping) {
  const auto entry = [&](std::size_t v) {
    return pack(std::min(grouping.of[v], grouping.count), static_cast<Vertex>(v));
  };
  const Array<std::uint64_t> entries =
      sorted(executor, grouping.of.size(), entry, [](std::uint64_t made) { return high_half(made); });
  const auto set_at = [&](std::size_t i) { return high_half(entries[i]); };
  return {tabulate(executor, entries.size(), [&](std::size_t i) { return low_half(entries[i]); }),
          run_starts(executor, entries.size(), set_at)};
}

Array<Vertex> vertices_with_edges(const Executor& executor, const Graph& graph) {
  return select(executor, graph.slots(), [&](Vertex v) { return graph.degree(v) > 0; });
}

}  // namespace shoal
