// One pass: rows need not lie in order, so each task appends its own to the pool when it knows them.
#include "core/phases/aggregation.hpp"

#include "core/phase.hpp"
#include "core/phases/row_split.hpp"
#include "core/phases/sweep.hpp"

namespace shoal {
namespace {

class Aggregator {
 public:
  Aggregator(PhaseContext& context, const Graph& graph, const Grouping& groups, const Members& members,
             std::span<Hold> holds)
      : context_(context),
        graph_(graph),
        groups_(groups),
        members_(members),
        holds_(holds),
        store_(graph.volume() <= kNone ? WeightKind::kSmallWhole : WeightKind::kLargeWhole),
        rows_(to_be_filled<Row>(context.executor(), groups.count)),
        degrees_(to_be_filled<Ticks>(context.executor(), groups.count)),
        scratch_(context.executor()) {
    // An upper bound, whose untouched part takes no memory.
    const std::size_t most_arcs = std::min(graph.arc_count(), std::size_t{groups.count} * groups.count);
    store_.resize(most_arcs + most_arcs / 8);
  }

  Graph run() && {
    const Executor& executor = context_.executor();
    const std::size_t grain = 1 + 2 * vertex_grain(graph_) * groups_.count / (graph_.vertex_count() + 1);
    Made made;
    const Array<std::size_t> starts = cut_groups(grain);
    const auto giants = collect<Label>(executor, starts.size() - 1, 1, [&](Range task, Array<Label>& out) {
      if (starts[task.begin] < starts[task.end])
        make_rows({starts[task.begin], starts[task.end], task.index, task.worker}, made, out);
    });
    for (const Label giant : giants) make_giant_row(giant, made);
    store_.resize(made.pool_end);
    return {executor, std::move(rows_), std::move(store_), std::move(degrees_), made.loops};
  }

 private:
  // What every task adds to, on a cache line of its own.
  struct alignas(128) Made {
    std::size_t pool_end = 0;
    std::size_t loops = 0;
  };

  // The first group of each task, followed by their number.
  Array<std::size_t> cut_groups(std::size_t grain) const {
    const Executor& executor = context_.executor();
    if (executor.threads() < kManyThreads) {
      return tabulate(executor, range_count(executor, groups_.count, grain) + 1, [&](std::size_t task) {
        return std::min<std::size_t>(groups_.count, task * executor.grain(grain));
      });
    }
    const std::span<const std::size_t> firsts(members_.starts.data(), groups_.count);
    const std::size_t grouped = groups_.count == 0 ? 0 : members_.starts[groups_.count];
    Array<std::size_t> starts =
        cut_into_tasks(executor, graph_, {members_.vertices.data(), grouped}, 2 * vertex_grain(graph_));
    for_each_index(executor, starts.size(), 4 * kHeavyGrain, [&](std::size_t task) {
      starts[task] =
          static_cast<std::size_t>(std::ranges::lower_bound(firsts, starts[task]) - firsts.begin());
    });
    return starts;
  }

  void make_rows(Range range, Made& made, Array<Label>& giants) {
    Array<LabelTicks>& arcs = scratch_[range.worker];
    arcs.clear();
    // With few groups a thread's table stays small, and sharing out each of them would cost more than it
    // saves.
    std::size_t most = most_arcs_alone(context_.executor(), graph_);
    if (groups_.count <= most) most *= 4;
    auto rows =
        context_.open_stream(graph_, members_.vertices,
                             {members_.starts[range.begin], members_.starts[range.end], 0, range.worker});
    RatingTables tables = context_.open_tables(range.worker, groups_.count);
    const RowView fine = graph_.view();
    std::size_t room = 0;
    std::size_t loops = 0;
    for (auto group = static_cast<Label>(range.begin); group < range.end; ++group) {
      std::size_t fine_arcs = 0;
      for (const Vertex v : members_.of(group)) fine_arcs += fine.row_size(v);
      std::uint32_t size = 0;
      if (fine_arcs > most) {
        giants.push_back(group);
        rows.skip_to(members_.starts[group + 1]);
      } else {
        size = add_arcs(fine, group, fine_arcs, tables, rows, arcs);
        loops += size > 0 && arcs[arcs.size() - size].label == group ? 1 : 0;
      }
      rows_[group] = {room, size, laid_out_capacity(size)};
      room += rows_[group].capacity;
    }

    atomics::add(made.loops, loops);
    const std::size_t base = atomics::add(made.pool_end, room);
    store_.with_columns([&](auto pool) {
      const LabelTicks* arc = arcs.begin();
      for (auto group = static_cast<Label>(range.begin); group < range.end; ++group) {
        const std::size_t offset = rows_[group].offset += base;
        for (std::size_t at = offset, end = offset + rows_[group].size; at < end; ++at, ++arc) {
          pool.targets[at] = arc->label;
          if constexpr (pool.kHasWeights)
            pool.weights[at] = static_cast<std::remove_pointer_t<decltype(pool.weights)>>(arc->ticks);
        }
      }
    });
  }

  // Appends the arcs of `group`, with any self-loop first, and returns how many there are.
  [[gnu::always_inline]] std::uint32_t add_arcs(const RowView& fine, Label group, std::size_t fine_arcs,
                                                RatingTables& tables, auto& rows, Array<LabelTicks>& out) {
    const Label* group_of = groups_.of.data();
    LabelTicks* const first = tables.room_for(fine_arcs);
    LabelTicks* end = first;
    Ticks inner = 0;
    Ticks degree = 0;
    const std::span<const Vertex> order = members_.vertices;
    for (std::size_t at = members_.starts[group], last = members_.starts[group + 1]; at < last; ++at) {
      const Vertex v = order[at];
      // A store that misses the cache holds up all the stores behind it.
      if (!holds_.empty() && at + 16 < order.size()) prefetch_line(&holds_[order[at + 16]]);
      const RowSplit split = split_row(
          fine, v, group_of, group, end, rows.next(),
          [&](Lookahead ahead) __attribute__((always_inline)) { prefetch_line(group_of + ahead.far()); },
          [](Vertex, Label, Ticks) { return true; });
      end = split.end;
      inner += split.degree - split.outside;
      degree += split.degree;
      if (!holds_.empty()) holds_[v] = hold_of(split.inside - split.outside, split.degree);
    }
    degrees_[group] = degree;
    const std::size_t before = out.size();
    out.resize(before + static_cast<std::size_t>(end - first) + 1);
    LabelTicks* next = out.begin() + before;
    // Inner edges were seen from both ends.
    *next = {inner / 2, group};
    next += inner > 0 ? 1 : 0;
    tables.tally({first, end}, [&](Label target, Ticks ticks) { *next++ = {ticks, target}; });
    out.resize(static_cast<std::size_t>(next - out.begin()));
    return static_cast<std::uint32_t>(out.size() - before);
  }

  void make_giant_row(Label group, Made& made) {
    const std::span<const Vertex> members = members_.of(group);
    Array<LabelTicks> arcs = rate_as_team(context_, graph_, members, groups_.of.data(), groups_.count);
    if (LabelTicks* own = std::ranges::find(arcs, group, &LabelTicks::label); own != arcs.end()) {
      std::copy(own + 1, arcs.end(), own);
      arcs.pop_back();
    }
    const Executor& executor = context_.executor();
    const Ticks volume = sum(executor, members.size(), [&](std::size_t i) {
      if (!holds_.empty()) holds_[members[i]] = 0;
      return graph_.degree(members[i]);
    });
    const Ticks inner = volume - sum(executor, arcs.size(), [&](std::size_t i) { return arcs[i].ticks; });
    if (inner > 0) arcs.push_back({inner / 2, group});
    degrees_[group] = volume;
    made.loops += inner > 0 ? 1 : 0;
    const auto size = static_cast<std::uint32_t>(arcs.size());
    const Row row = rows_[group] = {made.pool_end, size, laid_out_capacity(size)};
    made.pool_end += row.capacity;
    for_each_index(executor, arcs.size(), [&](std::size_t i) {
      store_.set(row.offset + i, arcs[i].label, static_cast<double>(arcs[i].ticks));
    });
  }

  PhaseContext& context_;
  const Graph& graph_;
  const Grouping& groups_;
  const Members& members_;
  std::span<Hold> holds_;
  ArcStore store_;
  Array<Row> rows_;
  Array<Ticks> degrees_;
  PerWorker<Array<LabelTicks>> scratch_;
};

}  // namespace

Graph aggregate(PhaseContext& context, const Graph& graph, const Grouping& groups, const Members& members,
                std::span<Hold> holds) {
  const auto phase = context.executor().enter(Phase::kAggregation);
  Graph coarse = Aggregator(context, graph, groups, members, holds).run();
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
