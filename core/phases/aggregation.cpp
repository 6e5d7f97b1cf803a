// One pass: rows need not lie in order, so each task appends its own to the pool when it knows them.
#include "core/phases/aggregation.hpp"

#include "core/phase.hpp"
#include "core/phases/sweep.hpp"

namespace shoal {
namespace {

// Inner edges are seen from both ends, and a self-loop has to look the same.
Ticks seen_twice(Vertex v, Vertex u, Ticks ticks) { return u == v ? 2 * ticks : ticks; }
Ticks seen_once(Label group, LabelTicks arc) { return arc.ticks >> (arc.label == group ? 1 : 0); }

class Aggregator {
 public:
  Aggregator(PhaseContext& context, const Graph& graph, const Grouping& groups, const Members& members)
      : context_(context),
        graph_(graph),
        groups_(groups),
        members_(members),
        store_(graph.volume() <= kNone ? WeightKind::kSmallWhole : WeightKind::kLargeWhole),
        rows_(groups.count),
        scratch_(context.executor()) {
    // An upper bound, whose untouched part takes no memory.
    const std::size_t most_arcs = std::min(graph.arc_count(), std::size_t{groups.count} * groups.count);
    store_.resize(most_arcs + most_arcs / 8);
  }

  Graph run() && {
    const Executor& executor = context_.executor();
    const std::size_t grain = 1 + 2 * vertex_grain(graph_) * groups_.count / (graph_.vertex_count() + 1);
    alignas(128) std::size_t pool_end = 0;
    const auto giants = collect<Label>(executor, groups_.count, grain, [&](Range range, Array<Label>& out) {
      make_rows(range, pool_end, out);
    });
    for (const Label giant : giants) make_giant_row(giant, pool_end);
    store_.resize(pool_end);
    return {executor, std::move(rows_), std::move(store_)};
  }

 private:
  void make_rows(Range range, std::size_t& pool_end, Array<Label>& giants) {
    Array<LabelTicks>& arcs = scratch_[range.worker];
    arcs.clear();
    // With few groups a thread's table stays small, and sharing out each of them would cost more than it
    // saves.
    std::size_t most = most_arcs_alone(context_.executor(), graph_);
    if (groups_.count <= most) most *= 4;
    auto rows =
        context_.open_stream(graph_, members_.vertices,
                             {members_.starts[range.begin], members_.starts[range.end], 0, range.worker});
    std::size_t room = 0;
    for (auto group = static_cast<Label>(range.begin); group < range.end; ++group) {
      std::size_t fine_arcs = 0;
      for (const Vertex v : members_.of(group)) fine_arcs += graph_.row_size(v);
      std::uint32_t size = 0;
      if (fine_arcs > most) {
        giants.push_back(group);
        rows.skip_to(members_.starts[group + 1]);
      } else {
        size = add_arcs(group, context_.open_ratings(range.worker, fine_arcs, groups_.count), rows, arcs);
      }
      rows_[group] = {room, size, laid_out_capacity(size)};
      room += rows_[group].capacity;
    }

    const std::size_t base = atomics::add(pool_end, room);
    const LabelTicks* arc = arcs.begin();
    for (auto group = static_cast<Label>(range.begin); group < range.end; ++group) {
      const std::size_t offset = rows_[group].offset += base;
      for (std::size_t at = offset; at < offset + rows_[group].size; ++at) write(at, group, *arc++);
    }
  }

  // Appends the arcs of `group`, and returns how many there are.
  std::uint32_t add_arcs(Label group, RatingMap ratings, auto& rows, Array<LabelTicks>& out) const {
    const Label* group_of = groups_.of.data();
    for (const Vertex v : members_.of(group)) {
      Lookahead lookahead = rows.next();
      graph_.for_each_arc(
          v, [&](Vertex u, Ticks ticks) __attribute__((always_inline)) {
            prefetch_line(group_of + lookahead.far());
            lookahead.advance();
            ratings.add(group_of[u], seen_twice(v, u, ticks));
          });
    }
    out.resize(out.size() + ratings.size());
    LabelTicks* next = out.end() - ratings.size();
    ratings.drain([&](Label target, Ticks ticks) { *next++ = {ticks, target}; });
    return ratings.size();
  }

  void make_giant_row(Label group, std::size_t& pool_end) {
    const Array<LabelTicks> arcs = rate_as_team(context_, graph_, members_.of(group), groups_.count,
                                                [&](Vertex v, Vertex u, Ticks ticks) {
                                                  return LabelTicks{seen_twice(v, u, ticks), groups_.of[u]};
                                                });
    const auto size = static_cast<std::uint32_t>(arcs.size());
    const Row row = rows_[group] = {pool_end, size, laid_out_capacity(size)};
    pool_end += row.capacity;
    for_each_index(context_.executor(), arcs.size(),
                   [&](std::size_t i) { write(row.offset + i, group, arcs[i]); });
  }

  void write(std::size_t at, Label group, LabelTicks arc) {
    store_.set(at, arc.label, static_cast<double>(seen_once(group, arc)));
  }

  PhaseContext& context_;
  const Graph& graph_;
  const Grouping& groups_;
  const Members& members_;
  ArcStore store_;
  Array<Row> rows_;
  PerWorker<Array<LabelTicks>> scratch_;
};

}  // namespace

Graph aggregate(PhaseContext& context, const Graph& graph, const Grouping& groups, const Members& members) {
  const auto phase = context.executor().enter(Phase::kAggregation);
  Graph coarse = Aggregator(context, graph, groups, members).run();
  if (context.objective() == nullptr) return coarse;
  Array<Masses> masses = filled(context.executor(), groups.count, Masses{});
  for_each_index(context.executor(), groups.count, uneven_grain(groups.count), [&](Label group) {
    for (const Vertex v : members.of(group)) masses[group] = masses[group] + graph.masses(v);
  });
  coarse.traits() = Traits(std::move(masses), graph.unit_ticks());
  return coarse;
}

Array<Label> lift(const Executor& executor, std::span<const Label> labels, const Grouping& groups,
                  const Members& members) {
  return tabulate(executor, groups.count, [&](Label group) { return labels[members.of(group).front()]; });
}

}  // namespace shoal
