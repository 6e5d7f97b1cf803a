// A spanning tree for each community: the proof that it is connected, and the list of its members.
//
// Each member's parent is a neighbour that comes before it, by depth and then by number. Losing any other
// edge costs nothing. A member that loses its parent looks for another, and only if there is none is it
// detached, and the search spreads to its children (after Even and Shiloach 1981). The trees then grow back
// over the detached. Both go in rounds against frozen state, so the threads do not affect the result.
//
// In a community with fixed vertices, each of those is a root. Its trees then do not list its members.
#pragma once

#include <span>

#include "core/phases/labels.hpp"

namespace shoal {

class SpanningForest {
 public:
  void resize(Vertex slots, Label label_space) {
    links_.resize(slots, Link{});
    roots_.resize(label_space, kNoRoot);
  }

  // As of the last regrow().
  Label label_of(Vertex v) const { return links_[v].label; }
  Vertex parent_of(Vertex v) const { return links_[v].parent; }
  bool is_attached(Vertex v) const { return links_[v].depth < kQueued; }
  bool has_members(Label label) const { return roots_[label] != kNoRoot; }
  void prefetch(Vertex v) const { prefetch_line(&links_[v]); }

  // A newcomer with its first label. It stays detached until regrow() is given it.
  void enter(Vertex v, Label label) { links_[v].label = label; }

  // Plants every tree again, each by a search on one thread. Returns those that it does not reach, ascending.
  Array<Vertex> grow_anew(const Executor& executor, const Graph& graph, const Array<Label>& labels);

  // Follows the vertices whose label has changed, and the `orphans` who have lost the edge to their parent.
  // Returns those that no path within their community joins to its root, ascending.
  Array<Vertex> regrow(const Executor& executor, const Graph& graph, const Array<Label>& labels,
                       std::span<const Vertex> relabelled, Array<Vertex> orphans);

  // The connected pieces of what regrow() has returned, by position in that list.
  Grouping pieces_of(const Executor& executor, const Graph& graph, std::span<const Vertex> cut_off);

  // In no order.
  Array<Vertex> members_of(const Executor& executor, const Graph& graph, std::span<const Label> labels) const;

  // Depths creep up with each repair. Long before they overflow, the forest must be grown anew.
  bool is_worn_out() const { return rounds_ >= kQueued / 2; }

  // Loading needs the labels that it was saved with.
  void serialize(Archive& archive, std::span<const Label> labels, Label label_space);

 private:
  static constexpr std::uint32_t kDetached = kNone;
  // Detached, and on the list for the next round.
  static constexpr std::uint32_t kQueued = kNone - 1;
  static constexpr std::uint64_t kNoRoot = 0;

  struct Link {
    Label label = kNone;
    Vertex parent = kNone;
    std::uint32_t depth = kDetached;
  };

  // What a round has found out about a vertex.
  struct Finding {
    Vertex vertex;
    Vertex parent;
    std::uint32_t depth;
  };

  class Planter;

  void root_fixed(const Graph& graph);
  Finding find_parent(const Graph& graph, Vertex v, std::uint64_t before) const;
  void detach_from(const Executor& executor, const Graph& graph, Array<Vertex> orphans,
                   Array<Vertex>& detached);
  Array<Vertex> choose_roots(const Executor& executor, const Graph& graph, std::span<const Vertex> detached);
  void grow(const Executor& executor, const Graph& graph, Array<Vertex> frontier);

  Array<Link> links_;
  // For each label, pack(a rank above zero, its root).
  Array<std::uint64_t> roots_;
  std::uint32_t rounds_ = 0;
};

}  // namespace shoal
