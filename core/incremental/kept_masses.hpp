// Keeps the masses of a kept partition's communities exact, apart from `inner`. Moves change that near enough
// to decide by, and the partition sets it right.
#pragma once

#include "core/phases/volumes.hpp"

namespace shoal {

class KeptMasses {
 public:
  // Gives `volumes` their masses.
  KeptMasses(const Executor& executor, const Graph& graph, std::span<const Label> labels,
             std::span<const Ticks> inner, Volumes& volumes);

  void resize(Vertex slots) { skews_.resize(slots, 0); }

  // For vertices whose degree or lean may have changed.
  void follow_skews(const Executor& executor, const Graph& graph, std::span<const Label> labels,
                    std::span<const Vertex> vertices, Volumes& volumes);

  // `label` is the newcomer's own, or the one that it leaves after losing all its edges.
  void admit(const Graph& graph, Vertex v, Label label, Volumes& volumes);
  void dismiss(const Graph& graph, Vertex v, Label label, Volumes& volumes);

 private:
  // By vertex, as the labels' masses have it.
  Array<Ticks> skews_;
};

}  // namespace shoal
