// What the work on one level's communities has in common. Each parent's parts are a problem of their own, so
// threads share this and never the same vertex.
#pragma once

#include "core/nesting/level_sums.hpp"

namespace shoal::nesting {

struct Scene {
  const Graph& graph;
  // The parents, which are settled for this step.
  const Level& above;
  LevelSums& sums_above;
  // Their parts. The sums know of the step's edges, and not yet of its moves.
  Level& level;
  const LevelSums& sums;
  // As it was before the step. Null if there is none.
  const Level* below;
  // With these, parts are made of whole circles, and a circle may be in none. Otherwise null, and the parts
  // are made of vertices. Either is called a unit.
  const Level* circles;
  // The parents are the one that holds all circles, and that users never see.
  bool is_under_root;
  std::uint32_t leaf_size;
  // Of the graph's edges, that the step has changed.
  double batch_share;
  // Scratch for each unit, which is kNone between uses.
  Array<std::uint32_t>& places;

  std::uint32_t unit_of(Vertex v) const { return circles != nullptr ? circles->labels()[v] : v; }

  // Safe for any vertex, where its label may be another thread's.
  bool is_in(Vertex v, Label parent, Label part) const {
    return above.labels()[v] == parent && level.labels()[v] == part;
  }
};

}  // namespace shoal::nesting
