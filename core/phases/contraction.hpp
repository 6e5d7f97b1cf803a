// A graph of groups, and how to go between its partitions and those of the graph below.
#pragma once

#include <utility>

#include "core/phases/aggregation.hpp"

namespace shoal {

class Contraction {
 public:
  // Only vertices with edges may be in a group.
  Contraction(PhaseContext& context, const Graph& fine, Grouping groups)
      : fine_(fine),
        groups_(std::move(groups)),
        members_(list_members(context.executor(), groups_)),
        graph_(aggregate(context, fine, groups_, members_)) {}

  const Graph& graph() const { return graph_; }
  Label group_of(Vertex v) const { return groups_.of[v]; }
  Vertex member_of(Label group) const { return members_.of(group).front(); }
  std::size_t size_of(Label group) const { return members_.of(group).size(); }

  // The partition must keep each group whole.
  Grouping up(const Executor& executor, const Grouping& partition) const {
    return complete(executor, graph_, lift(executor, partition.of, groups_, members_), partition.count);
  }
  Grouping down(const Executor& executor, const Grouping& partition) const {
    return complete(executor, fine_, compose(executor, groups_.of, partition.of), partition.count);
  }

 private:
  const Graph& fine_;
  Grouping groups_;
  Members members_;
  Graph graph_;
};

}  // namespace shoal
