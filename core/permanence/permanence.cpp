#include "core/permanence/permanence.hpp"

#include <array>
#include <utility>

namespace shoal {

void NeighbourCounts::add(Label label) {
  const std::uint32_t count = ++counts_[label];
  ++frequencies_[count];
  if (count > 1 && --frequencies_[count - 1] == 0) frequencies_.erase(count - 1);
}

void NeighbourCounts::remove(Label label) {
  const auto entry = counts_.find(label);
  const std::uint32_t count = entry->second--;
  if (--frequencies_[count] == 0) frequencies_.erase(count);
  if (count > 1) {
    ++frequencies_[count - 1];
  } else {
    counts_.erase(entry);
  }
}

std::uint32_t NeighbourCounts::pull(Label own, Label leaving) const {
  const std::uint32_t inner = count(own);
  const std::uint32_t left = leaving == own ? 0 : count(leaving);
  for (auto entry = frequencies_.rbegin(); entry != frequencies_.rend() && entry->first >= left; ++entry) {
    if (entry->second > (entry->first == inner ? 1U : 0U) + (entry->first == left ? 1U : 0U))
      return entry->first;
  }
  return std::max(left, 1U) - 1;
}

PermanenceState::PermanenceState(const Executor& executor, const Graph& graph, Array<Label> labels)
    : graph_(executor, graph),
      labels_(std::move(labels)),
      inner_links_(graph.slots()),
      marks_(filled(executor, graph.slots(), kNone)) {
  const Array<Vertex> hubs =
      select(executor, graph.slots(), [&](Vertex v) { return graph_.degree(v) > kHubDegree; });
  for (const Vertex hub : hubs) hubs_[hub];
  for_each_index(executor, hubs.size(), 8,
                 [&](std::size_t i) { hubs_.find(hubs[i])->second = count_neighbours(hubs[i]); });
  for_each_index(executor, graph.slots(), kMediumGrain / 4, [&](Vertex v) {
    std::uint64_t twice = 0;
    for (const Vertex u : graph_.neighbours(v)) twice += labels_[u] == labels_[v] ? common_inside(u, v) : 0;
    inner_links_[v] = twice / 2;
  });
}

NeighbourCounts PermanenceState::count_neighbours(Vertex v) const {
  NeighbourCounts found;
  for (const Vertex u : graph_.neighbours(v)) found.add(labels_[u]);
  return found;
}

const NeighbourCounts* PermanenceState::neighbour_counts(Vertex v) const {
  return graph_.degree(v) > kHubDegree ? &hubs_.find(v)->second : nullptr;
}

PermanenceTerms PermanenceState::terms_in(Vertex v, Label own, std::uint64_t inner_links) const {
  PermanenceTerms found{graph_.degree(v), 0, inner_links, 0};
  if (const NeighbourCounts* around = neighbour_counts(v)) {
    found.inner = around->count(own);
    found.pull = around->pull(own, kNone);
    return found;
  }
  // A small table with linear probing, which is never full.
  constexpr std::size_t kCells = 128;
  static_assert(kCells > kHubDegree);
  std::array<Label, kCells> labels;  // NOLINT(*-member-init): a cell is read only once it has a count
  std::array<std::uint8_t, kCells> counts{};
  for (const Vertex u : graph_.neighbours(v)) {
    const Label label = labels_[u];
    std::size_t at = label % kCells;
    while (counts[at] != 0 && labels[at] != label) at = (at + 1) % kCells;
    labels[at] = label;
    const std::uint32_t count = ++counts[at];
    found.inner += label == own ? 1 : 0;
    found.pull = std::max(found.pull, label == own ? 0 : count);
  }
  return found;
}

void PermanenceState::mark_neighbours(Vertex v, bool are_marked) {
  for (const Vertex u : graph_.neighbours(v)) marks_[u] = are_marked ? labels_[u] : kNone;
}

// Look-ups do not wait for each other, as the steps of a merge do. A far longer row is searched instead.
std::uint32_t PermanenceState::common_with_marked(Vertex u, Vertex v) const {
  if (graph_.degree(u) / 32 > graph_.degree(v)) return common_inside(u, v);
  const Label own = labels_[u];
  std::uint32_t count = 0;
  for (const Vertex z : graph_.neighbours(u)) count += marks_[z] == own ? 1 : 0;
  return count;
}

bool PermanenceState::would_exceed(Vertex v, Label to, double now) {
  PermanenceTerms there = terms_in(v, to, 0);
  if (there.as_in_dyperm() > now) return true;
  // The triangles are dear to count, and add at most 1.
  if (there.inner < 2 || there.pull == 0 || there.permanence() + 1 <= now) return false;
  std::uint64_t twice = 0;
  mark_neighbours(v, true);
  for (const Vertex u : graph_.neighbours(v)) twice += labels_[u] == to ? common_with_marked(u, v) : 0;
  mark_neighbours(v, false);
  there.inner_links = twice / 2;
  return there.permanence() > now;
}

void PermanenceState::add_slots_up_to(Vertex slots) {
  graph_.add_slots_up_to(slots);
  labels_.resize(graph_.slots(), kNone);
  inner_links_.resize(graph_.slots(), 0);
  marks_.resize(graph_.slots(), kNone);
}

void PermanenceState::move(Vertex v, Label to) {
  const Label from = std::exchange(labels_[v], to);
  std::uint64_t twice = 0;
  for (const Vertex u : graph_.neighbours(v)) {
    graph_.prefetch_vertex(u);
    prefetch_line(&labels_[u]);
  }
  mark_neighbours(v, true);
  for (const Vertex u : graph_.neighbours(v)) {
    if (labels_[u] == from) inner_links_[u] -= common_with_marked(u, v);
    if (labels_[u] == to) {
      const std::uint32_t common = common_with_marked(u, v);
      inner_links_[u] += common;
      twice += common;
    }
    if (graph_.degree(u) <= kHubDegree) continue;
    NeighbourCounts& around = hubs_[u];
    around.remove(from);
    around.add(to);
  }
  mark_neighbours(v, false);
  inner_links_[v] = twice / 2;
}

// Adds `step` for each triangle on this edge that lies within one community.
void PermanenceState::count_triangles_on(Vertex u, Vertex v, std::uint64_t step) {
  corners_.clear();
  if (labels_[u] != labels_[v]) return;
  const std::span<const Vertex> row = graph_.neighbours(u);
  for_each_common(row, graph_.neighbours(v), [&](std::size_t at, std::size_t) {
    if (labels_[row[at]] != labels_[u]) return;
    corners_.push_back(row[at]);
    for (const Vertex corner : {u, v, row[at]}) inner_links_[corner] += step;
  });
}

std::span<const Vertex> PermanenceState::link(Vertex u, Vertex v) {
  graph_.link(u, v);
  count_triangles_on(u, v, 1);
  for (const auto& [end, other] : {std::pair(u, v), std::pair(v, u)}) {
    if (graph_.degree(end) == kHubDegree + 1) hubs_[end] = count_neighbours(end);
    if (graph_.degree(end) > kHubDegree + 1) hubs_[end].add(labels_[other]);
  }
  return corners_;
}

std::span<const Vertex> PermanenceState::unlink(Vertex u, Vertex v) {
  graph_.unlink(u, v);
  count_triangles_on(u, v, ~std::uint64_t{0});
  for (const auto& [end, other] : {std::pair(u, v), std::pair(v, u)}) {
    if (graph_.degree(end) == kHubDegree) hubs_.erase(end);
    if (graph_.degree(end) > kHubDegree) hubs_[end].remove(labels_[other]);
  }
  return corners_;
}

double mean_permanence(const Executor& executor, const Graph& graph, std::span<const Label> labels) {
  const PermanenceState state(executor, graph, Array<Label>(labels));
  const double total = reduce(
      executor, graph.slots(), kMediumGrain, [&](Vertex v) { return state.terms(v).permanence(); },
      std::plus<>{});
  return total / static_cast<double>(std::max<std::size_t>(1, graph.vertex_count()));
}

}  // namespace shoal
