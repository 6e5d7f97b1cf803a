// The first half of every tally: a row's arcs into the vertex's own set are only added up, and the others are
// set aside with their labels. No load here waits for a store or a branch, so cache misses overlap.
#pragma once

#include <span>

#include "core/graph/row_stream.hpp"
#include "core/phases/rating_map.hpp"
#include "parallel/atomics.hpp"

namespace shoal {

struct RowSplit {
  // Neither has the self-loop.
  Ticks inside;
  Ticks outside;
  Ticks degree;
  // The end of the arcs that were set aside.
  LabelTicks* end;
};

// `out` needs room for the row. Calls look_ahead(lookahead) for each arc, unless that is idle. An arc to a
// neighbour for which is_seen(neighbour, label, ticks) is false is not set aside.
template <class LookAhead, class IsSeen>
[[gnu::always_inline]] inline RowSplit split_row(const RowView& graph, Vertex v, const Label* labels,
                                                 Label own, LabelTicks* out, Lookahead lookahead,
                                                 LookAhead look_ahead, IsSeen is_seen) {
  Ticks all = 0;
  Ticks outside = 0;
  const auto take = [&](Vertex u, Ticks ticks) __attribute__((always_inline)) {
    const Label label = atomics::load(labels[u]);
    const auto is_outside = static_cast<Ticks>(label != own);
    *out = {ticks, label};
    out += is_outside & static_cast<Ticks>(is_seen(u, label, ticks));
    outside += ticks & -is_outside;
    all += ticks;
  };
  if (lookahead.is_idle()) {
    graph.for_each_arc(v, take);
  } else {
    graph.for_each_arc(
        v, [&](Vertex u, Ticks ticks) __attribute__((always_inline)) {
          look_ahead(lookahead);
          lookahead.advance_along();
          take(u, ticks);
        });
  }
  // A self-loop is in the row once, and in the degree twice.
  const Ticks loop = graph.has_loops() ? graph.degree(v) - all : 0;
  return {all - outside - loop, outside, all + loop, out};
}

}  // namespace shoal
