#include "core/incremental/kept_masses.hpp"

#include "core/incremental/row_visits.hpp"

namespace shoal {
namespace {

// Calls add(label, ticks) with what the moves do to each label's inner ticks.
template <class Before, class After, class Add>
void for_inner_changes(const Executor& executor, const Graph& graph, const Array<Label>& labels,
                       std::span<const Vertex> moved, const Before& before, const After& after,
                       const Add& add) {
  visit_rows<Vertex>(executor, graph, moved, labels, [&](Vertex v, Array<Vertex>& /*out*/) {
    const Label from = before(v);
    const Label to = after(v);
    if (from == to || from == kNone || to == kNone) return;
    Ticks lost = 0;
    Ticks gained = 0;
    graph.for_each_arc(v, [&](Vertex u, Ticks ticks) {
      const Label was = before(u);
      const Label now = after(u);
      // A neighbour that has moved too counts its own end.
      const Ticks ends = u == v || was == now ? 2 * ticks : ticks;
      lost += was == from ? ends : 0;
      gained += now == to ? ends : 0;
    });
    add(from, -lost);
    add(to, gained);
  });
}

}  // namespace

KeptMasses::KeptMasses(const Executor& executor, const Graph& graph, std::span<const Label> labels,
                       Volumes& volumes) {
  volumes.count_masses(executor, graph, labels);
  inner_ = tabulate(executor, volumes.size(), [&](Label label) { return volumes.totals(label).inner; });
  skews_ = tabulate(executor, graph.slots(), [&](Vertex v) { return graph.masses(v).skew; });
}

void KeptMasses::follow(std::span<const TickChange> changes, std::span<const Label> labels) {
  Ticks gained = 0;
  for (std::size_t i = 0; i < changes.size(); ++i) {
    const Label label = labels[changes[i].source];
    gained += labels[changes[i].target] == label ? changes[i].gained : 0;
    if (i + 1 < changes.size() && changes[i + 1].source == changes[i].source) continue;
    if (gained != 0 && label != kNone) atomics::add(inner_[label], gained);
    gained = 0;
  }
}

void KeptMasses::follow_skews(const Executor& executor, const Graph& graph, std::span<const Label> labels,
                              std::span<const Vertex> vertices, Volumes& volumes) {
  for_each_index(executor, vertices.size(), kMediumGrain, [&](std::size_t i) {
    const Vertex v = vertices[i];
    if (v >= labels.size() || labels[v] == kNone) return;
    const Ticks skew = graph.masses(v).skew;
    volumes.add_masses(labels[v], {.skew = skew - std::exchange(skews_[v], skew)});
  });
}

void KeptMasses::admit(const Graph& graph, Vertex v, Label label, Volumes& volumes) {
  Masses masses = totals_of(graph, v);
  inner_.resize(volumes.size(), 0);
  inner_[label] += std::exchange(masses.inner, 0);
  skews_[v] = masses.skew;
  volumes.add_masses(label, masses);
}

void KeptMasses::dismiss(const Graph& graph, Vertex v, Label label, Volumes& volumes) {
  Masses masses = graph.masses(v);
  masses.skew = std::exchange(skews_[v], 0);
  volumes.add_masses(label, -masses);
}

void KeptMasses::move(const Executor& executor, const Graph& graph, const Array<Label>& labels,
                      std::span<const Vertex> vertices, std::span<const Label> destinations,
                      Volumes& volumes) {
  destinations_.resize(labels.size(), kNone);
  for_each_index(executor, vertices.size(), kMediumGrain, [&](std::size_t i) {
    const Masses masses = graph.masses(vertices[i]);
    volumes.add_masses(labels[vertices[i]], -masses);
    volumes.add_masses(destinations_[vertices[i]] = destinations[i], masses);
  });
  for_inner_changes(
      executor, graph, labels, vertices, [&](Vertex v) { return labels[v]; },
      [&](Vertex v) { return destinations_[v] != kNone ? destinations_[v] : labels[v]; },
      [&](Label label, Ticks ticks) { volumes.add_masses(label, {.inner = ticks}); });
  for_each_index(executor, vertices.size(), [&](std::size_t i) { destinations_[vertices[i]] = kNone; });
}

void KeptMasses::count_moves(const Executor& executor, const Graph& graph, const Array<Label>& labels,
                             std::span<const Vertex> moved, FunctionRef<Label(Vertex)> former) {
  for_inner_changes(
      executor, graph, labels, moved, former, [&](Vertex v) { return labels[v]; },
      [&](Label label, Ticks ticks) { atomics::add(inner_[label], ticks); });
}

void KeptMasses::set_right(const Executor& executor, std::span<const Label> labels, Volumes& volumes) const {
  for_each_index(executor, labels.size(), 4 * kMediumGrain, [&](std::size_t i) {
    volumes.add_masses(labels[i], {.inner = inner_[labels[i]] - volumes.totals(labels[i]).inner});
  });
}

}  // namespace shoal
