// Part of a graph as a graph of its own, so that any method for whole graphs can work on the part alone.
//
// Its first vertices are those of the region. Each community around them, or what a community has outside
// the region, is then one vertex, an anchor. A last vertex holds the rest of the volume. So every move of the
// region's vertices gains exactly what it would in the whole graph.
#pragma once

#include <span>

#include "core/phases/labels.hpp"

namespace shoal {

struct Region {
  // Members of one community lie together, which keeps the work on them in cache.
  Array<Vertex> vertices;
  // For each of the graph's vertices but the last, its community in the whole graph.
  Array<Label> labels;
  Graph graph;

  // The same as `labels`, without gaps and for all the vertices.
  Grouping communities(const Executor& executor) const;
};

class RegionCutter {
 public:
  // Each of `vertices` must have an edge. Where volumes have masses, they must be whole communities.
  Region cut(const Executor& executor, const Graph& graph, std::span<const Label> labels,
             const Volumes& volumes, Array<Vertex> vertices);

 private:
  // For each vertex its number in the region, and for each label its anchor's. All kNone between calls.
  Array<Vertex> places_;
  Array<Vertex> anchors_;
};

// For each set of `found`, the label in `former` that it should take, or kNone for a new one. Labels go by
// the largest shared volume, so that few vertices change theirs, and no fixed one does. Vertices beyond
// `former` are passed over.
Array<Label> match_labels(const Executor& executor, const Graph& graph, std::span<const Label> former,
                          const Grouping& found);

}  // namespace shoal
