// Which vertices to think about again.
//
// When a vertex has rated its moves, it knows by what margin staying wins. That margin is its slack. Weight
// gained inside its community adds to it, and weight lost there or gained outside uses it up. Only when it
// has run out is the row read again. So most changes cost an addition, and a hub is not scanned for every
// call that it gets.
#pragma once

#include <atomic>
#include <span>

#include "core/phases/context.hpp"
#include "core/phases/labels.hpp"

namespace shoal {

class ActiveSet {
 public:
  ActiveSet() = default;

  // Without rating anyone, a vertex is sure of its weight inside its community less that outside. Adds the
  // weight inside each community to `inner`.
  ActiveSet(PhaseContext& context, const Graph& graph, std::span<const Label> labels, Array<Ticks>& inner);

  void resize(Vertex slots) { slack_.resize(slots, 0); }
  void prefetch(Vertex v) const { prefetch_line(&slack_[v]); }

  // For a vertex that no other thread is charging. True if it must now be given to activate().
  bool runs_out(Vertex v, Ticks in_favour, Ticks against) {
    slack_[v] += in_favour - against;
    // Both are below zero.
    return (slack_[v] & -against) < 0;
  }

  void activate(Array<Vertex> vertices) {
    if (vertices.size() > active_.size()) std::swap(vertices, active_);
    active_.append(vertices);
  }

  // Charges both ends of each edge by which a vertex that was moved with others now leaves its community.
  void charge_moved(const Executor& executor, const Graph& graph, std::span<const Label> labels,
                    std::span<const Vertex> moved);

  // Lets the active vertices move, and those whom that makes active. Adds those who moved to `moved`, and
  // the labels that they took or left to `affected`.
  void move_active(PhaseContext& context, const Graph& graph, Array<Label>& labels, Volumes& volumes,
                   Array<Vertex>& moved, Array<Label>& affected);

  // Ticks have become 2^exponent times as many.
  void rescale(const Executor& executor, int exponent);

  void serialize(Archive& archive, Vertex slots) {
    archive.narrow(slack_);
    Archive::require(slack_.size() == slots);
  }

 private:
  class Activator;

  bool uses_up_slack(Vertex v, Ticks charge) {
    return std::atomic_ref(slack_[v]).fetch_sub(charge, std::memory_order_acq_rel) < charge;
  }

  Array<Ticks> slack_;
  Array<Vertex> active_;
};

}  // namespace shoal
