// Labellings of vertices.
#pragma once

#include <array>
#include <span>
#include <utility>

#include "core/graph/graph.hpp"
#include "core/phases/volumes.hpp"

namespace shoal {

// Labels from 0 to count - 1. A vertex that is in no set has kNone.
struct Grouping {
  Array<Label> of;
  Label count = 0;

  Grouping copy() const { return {of.copy(), count}; }
  Grouping copy(const Executor& executor) const { return {copy_of(executor, of), count}; }
  void serialize(Archive& archive) { archive(of, count); }
};

// The members of each set of a Grouping, ascending.
struct Members {
  Array<Vertex> vertices;
  Array<std::size_t> starts;

  std::span<const Vertex> of(Label set) const {
    return {vertices.begin() + starts[set], vertices.begin() + starts[set + 1]};
  }
};

// Each vertex that has edges is its own label, and the others have kNone.
Array<Label> linked_singletons(const Executor& executor, const Graph& graph);

// Closes the gaps between the labels in use, all below `label_space`, and keeps their order.
Grouping renumber(const Executor& executor, Array<Label> labels, std::size_t label_space);

// The same, sooner, where every labelled vertex has edges.
Grouping renumber(const Executor& executor, Array<Label> labels, const Volumes& volumes);

// Gives each present vertex that has kNone a new set, and takes absent ones out of theirs.
Grouping complete(const Executor& executor, const Graph& graph, Array<Label> labels, Label label_space);

// The same sets without the vertices that have no edge.
Grouping linked_only(const Executor& executor, const Graph& graph, const Grouping& sets);

// The sets of vertices that are together in both.
Grouping intersect(const Executor& executor, const Grouping& a, const Grouping& b);

// Each vertex gets the label that `outer` has for its own.
Array<Label> compose(const Executor& executor, std::span<const Label> inner, std::span<const Label> outer);

Members list_members(const Executor& executor, const Grouping& grouping);

Array<Vertex> vertices_with_edges(const Executor& executor, const Graph& graph);

}  // namespace shoal
