// Turns an algorithm's labels, which mean nothing from one step to the next, into lasting ids and events.
#pragma once

#include <vector>

#include "core/algorithms/algorithm.hpp"
#include "core/tracking/lineage.hpp"

namespace shoal {

struct MembershipChanges {
  Array<Membership> moves;  // by vertex
  Array<Event> events;
  // Where those who moved were before, by vertex, with kNoCommunity for a newcomer.
  Array<Membership> former;
  // For each event, the size of its `other` before the step, or 0.
  Array<std::uint32_t> other_sizes;
  // Among them those of all living communities whose members have changed.
  Array<Label> labels;

  // Where the vertex of a move was. That is several communities only with overlap.
  std::span<const Membership> former_of(std::size_t move) const {
    const Vertex v = moves[move].vertex;
    const auto is_own = [&](std::size_t i) { return i < former.size() && former[i].vertex == v; };
    if (is_own(move) && !is_own(move - 1) && !is_own(move + 1)) return {&former[move], 1};
    return {std::ranges::lower_bound(former, v, {}, &Membership::vertex),
            std::ranges::upper_bound(former, v, {}, &Membership::vertex)};
  }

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
  virtual MembershipChanges update(const Executor& executor, const Graph& graph, const Algorithm& algorithm,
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
