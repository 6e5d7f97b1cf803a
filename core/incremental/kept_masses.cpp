#include "core/incremental/kept_masses.hpp"

#include "core/incremental/inner_changes.hpp"

namespace shoal {

KeptMasses::KeptMasses(const Executor& executor, const Graph& graph, std::span<const Label> labels,
                       Volumes& volumes) {
  volumes.count_masses(executor, graph, labels);
  skews_ = tabulate(executor, graph.slots(), [&](Vertex v) { return graph.masses(v).skew; });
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
  const Masses masses = graph.masses(v);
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

}  // namespace shoal
