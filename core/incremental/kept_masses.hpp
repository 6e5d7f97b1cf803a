// Keeps the masses of a kept partition's communities exact, apart from `inner`. Moves change that near enough
// to decide by, and the partition sets it right.
#pragma once

#include "core/phases/volumes.hpp"

namespace shoal {

class KeptMasses {
 public:
  // Gives `volumes` their masses.
  KeptMasses(const Executor& executor, const Graph& graph, std::span<const Label> labels, Volumes& volumes);

  void resize(Vertex slots) { skews_.resize(slots, 0); }

  // For vertices whose degree or lean may have changed.
  void follow_skews(const Executor& executor, const Graph& graph, std::span<const Label> labels,
                    std::span<const Vertex> vertices, Volumes& volumes);

  // `label` is the newcomer's own, or the one that it leaves after losing all its edges.
  void admit(const Graph& graph, Vertex v, Label label, Volumes& volumes);
  void dismiss(const Graph& graph, Vertex v, Label label, Volumes& volumes);

  // Changes the masses for vertices that are about to take other labels all at once.
  void move(const Executor& executor, const Graph& graph, const Array<Label>& labels,
            std::span<const Vertex> vertices, std::span<const Label> destinations, Volumes& volumes);

 private:
  // By vertex, as the labels' masses have it.
  Array<Ticks> skews_;
  // By vertex, and all kNone between calls.
  Array<Label> destinations_;
};

}  // namespace shoal
