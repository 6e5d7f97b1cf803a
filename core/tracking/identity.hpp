// Turns an algorithm's labels, which mean nothing from one step to the next, into lasting ids and events.
#pragma once

#include <vector>

#include "core/algorithms/algorithm.hpp"
#include "core/tracking/lineage.hpp"

namespace shoal {

struct Changes {
  Array<Membership> moves;  // by vertex
  Array<Event> events;

  // With overlap, a vertex has a move for each of its communities.
  std::size_t moved_vertices() const {
    std::size_t count = 0;
    for (std::size_t i = 0; i < moves.size(); ++i)
      count += i == 0 || moves[i].vertex != moves[i - 1].vertex ? 1 : 0;
    return count;
  }
};

class Identity {
 public:
  Identity() = default;
  Identity(const Identity&) = delete;
  Identity& operator=(const Identity&) = delete;
  virtual ~Identity() = default;

  // Call after each step of the algorithm. A vertex whose communities have changed gets a move for each
  // that it is now in.
  virtual Changes update(const Executor& executor, const Graph& graph, const Algorithm& algorithm,
                         const Touched& touched, const GivenIds& given) = 0;

  // Ascending, and empty for an absent vertex.
  virtual std::vector<CommunityId> ids_of(Vertex v) const = 0;

  // By vertex.
  virtual Array<Membership> membership(const Executor& executor) const = 0;

  // Carries on from the members of each label, and a lineage that was saved with them.
  virtual void resume(const Executor& executor, const Cover& cover, Lineage lineage) = 0;

  virtual const Lineage& lineage() const = 0;
};

}  // namespace shoal
