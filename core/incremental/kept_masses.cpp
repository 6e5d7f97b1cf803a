#include "core/incremental/kept_masses.hpp"

namespace shoal {

KeptMasses::KeptMasses(const Executor& executor, const Graph& graph, std::span<const Label> labels,
                       std::span<const Ticks> inner, Volumes& volumes) {
  volumes.count_masses(executor, graph, labels, inner);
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

}  // namespace shoal
