// Keeps the masses of a kept partition's communities exact. Moves change them as they go, near enough to
// decide by. Here is the count that they are set right from.
#pragma once

#include "core/phases/volumes.hpp"

namespace shoal {

class KeptMasses {
 public:
  // Gives `volumes` their masses.
  KeptMasses(const Executor& executor, const Graph& graph, std::span<const Label> labels, Volumes& volumes);

  void resize(Vertex slots, Label label_space) {
    skews_.resize(slots, 0);
    inner_.resize(label_space, 0);
  }

  // For the changes of a batch, before any label changes. Several threads may call it.
  void follow(std::span<const TickChange> changes, std::span<const Label> labels);

  // For vertices whose degree or lean may have changed.
  void follow_skews(const Executor& executor, const Graph& graph, std::span<const Label> labels,
                    std::span<const Vertex> vertices, Volumes& volumes);

  // `label` is the newcomer's own, or the one that it leaves after losing all its edges.
  void admit(const Graph& graph, Vertex v, Label label, Volumes& volumes);
  void dismiss(const Graph& graph, Vertex v, Label label, Volumes& volumes);

  // Changes the masses for vertices that are about to take other labels all at once.
  void move(const Executor& executor, const Graph& graph, const Array<Label>& labels,
            std::span<const Vertex> vertices, std::span<const Label> destinations, Volumes& volumes);

  // Counts the moves of all who have changed their label since the last call, from former(vertex).
  void count_moves(const Executor& executor, const Graph& graph, const Array<Label>& labels,
                   std::span<const Vertex> moved, FunctionRef<Label(Vertex)> former);

  // Sets these labels' `inner` to the count.
  void set_right(const Executor& executor, std::span<const Label> labels, Volumes& volumes) const;

 private:
  // By label.
  Array<Ticks> inner_;
  // By vertex, as the labels' masses have it.
  Array<Ticks> skews_;
  // By vertex, and all kNone between calls.
  Array<Label> destinations_;
};

}  // namespace shoal
