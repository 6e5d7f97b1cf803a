#include "core/graph/netting.hpp"

#include "core/graph/folding.hpp"
#include "core/phase.hpp"
#include "parallel/sort.hpp"

namespace shoal {
namespace {

struct Weights {
  double before = 0;
  double after = 0;
};

struct Turnover {
  WeightKind kind = WeightKind::kUnit;
  double gained = 0;
  double changed = 0;

  Turnover operator+(const Turnover& other) const {
    return {wider(kind, other.kind), gained + other.gained, changed + other.changed};
  }
};

// For the first change of each edge, the weights that all its changes lie between; and zeros for the others.
Array<Weights> fold_edges(const Executor& executor, const Graph& graph, SortedBatch& changes, Delta& delta) {
  auto weights = to_be_filled<Weights>(executor, changes.size());
  Array<Turnover> totals(range_count(executor, changes.size(), kMediumGrain / 2));
  for_each_range(executor, changes.size(), kMediumGrain / 2, [&](Range range) {
    const auto source_at = [&](std::size_t i) { return high_half(changes[std::min(i, range.end - 1)].ends); };
    std::fill(&weights[range.begin], &weights[range.end - 1] + 1, Weights{});
    // In a dense batch the rows come in order, and the processor fetches them by itself.
    const bool is_sparse = source_at(range.end) - source_at(range.begin) > 4 * (range.end - range.begin);
    std::size_t i = range.begin;
    while (i > 0 && i < range.end && changes[i].ends == changes[i - 1].ends) ++i;
    Turnover own;
    while (i < range.end) {
      if (is_sparse && source_at(i + 16) < graph.slots()) {
        graph.prefetch_row(source_at(i + 16));
        graph.prefetch_arcs(source_at(i + 8));
      }
      const Vertex u = high_half(changes[i].ends);
      const Vertex v = low_half(changes[i].ends);
      if (v == kNone) {
        ++i;
        continue;
      }
      Weights& edge = weights[i];
      edge.before = graph.weight(u, v);
      edge.after = changes.fold(edge.before, i, range.worker);
      const double gained = 2 * graph.scale().unrounded(edge.after - edge.before);
      own = own + Turnover{kind_of(edge.after), gained, std::abs(gained)};
    }
    totals[range.index] = own;
  });
  changes.throw_faults();
  const Turnover total = std::accumulate(totals.begin(), totals.end(), Turnover{});
  delta.kind = total.kind;
  delta.volume_gained = total.gained;
  delta.volume_changed = total.changed;
  return weights;
}

// The edges are in order, so a stable sort by source alone leaves each row's targets ascending.
void list_arcs(const Executor& executor, const SortedBatch& changes, const Array<Weights>& weights,
               Delta& delta) {
  const Array<std::uint32_t> busy =
      select(executor, static_cast<std::uint32_t>(changes.size()),
             [&](std::uint32_t i) { return weights[i].before != weights[i].after; });
  const auto arc = [&](std::size_t i) {
    const std::uint32_t at = busy[i / 2];
    const std::uint64_t ends = changes[at].ends;
    const Vertex u = high_half(ends);
    const Vertex v = low_half(ends);
    // A self-loop's mirror image goes to the end, and is dropped.
    return ArcDelta{i % 2 == 0 ? u : (u == v ? changes.slots() : v), i % 2 == 0 ? v : u, weights[at].before,
                    weights[at].after};
  };
  delta.arcs = sorted(executor, 2 * busy.size(), arc, [](const ArcDelta& made) { return made.source; });
  delta.arcs.resize(static_cast<std::size_t>(
      std::ranges::lower_bound(delta.arcs, changes.slots(), {}, &ArcDelta::source) - delta.arcs.begin()));
  delta.order = tabulate(executor, busy.size(), [&](std::size_t i) { return changes[busy[i]].position; });
}

RowDelta unchanged_row(const Graph& graph, Vertex v) {
  return {v, graph.row_size(v), 0, 0, graph.declared(v), graph.declared(v), graph.present(v), false};
}

void list_rows(const Executor& executor, const Graph& graph, Delta& delta) {
  const Array<ArcDelta>& arcs = delta.arcs;
  const auto opens_row = [&](std::size_t i) { return i == 0 || arcs[i].source != arcs[i - 1].source; };
  const Array<std::size_t> firsts = range_offsets(executor, arcs.size(), [&](Range range) {
    std::size_t rows = 0;
    for (std::size_t i = range.begin; i < range.end; ++i) rows += opens_row(i) ? 1 : 0;
    return rows;
  });
  delta.rows = to_be_filled<RowDelta>(executor, firsts.back());
  for_each_range(executor, arcs.size(), kLightGrain, [&](Range range) {
    std::size_t i = range.begin;
    while (i < range.end && !opens_row(i)) ++i;
    for (std::size_t at = firsts[range.index]; i < range.end; ++at) {
      if (i + 24 < arcs.size() && arcs[i + 24].source < graph.slots())
        graph.prefetch_presence(arcs[i + 24].source);
      RowDelta row = unchanged_row(graph, arcs[i].source);
      for (row.first_arc = i; i < arcs.size() && arcs[i].source == row.vertex; ++i)
        row.size_after += (arcs[i].before == 0 ? 1U : 0U) - (arcs[i].after == 0 ? 1U : 0U);
      row.arc_count = static_cast<std::uint32_t>(i - row.first_arc);
      row.outgrows_place = row.size_after > graph.row_capacity(row.vertex);
      delta.rows[at] = row;
    }
  });
}

void add_declarations(const Executor& executor, const Graph& graph, const SortedBatch& changes,
                      Delta& delta) {
  const Array<std::size_t> lasts = select(executor, changes.size(), [&](std::size_t i) {
    const PlacedChange change = changes[i];
    return is_vertex_op(change.op) && (i + 1 == changes.size() || changes[i + 1].ends != change.ends) &&
           (change.op == Op::kAddVertex) != graph.declared(high_half(change.ends));
  });
  if (lasts.empty()) return;
  delta.declares = true;
  Array<RowDelta> rows;
  const RowDelta* next = delta.rows.begin();
  for (const std::size_t last : lasts) {
    const Vertex v = high_half(changes[last].ends);
    while (next != delta.rows.end() && next->vertex < v) rows.push_back(*next++);
    RowDelta row = next != delta.rows.end() && next->vertex == v ? *next++ : unchanged_row(graph, v);
    row.declared_after = !row.declared_after;
    rows.push_back(row);
  }
  rows.append({next, std::as_const(delta.rows).end()});
  delta.rows = std::move(rows);
}

}  // namespace

Delta net_batch(const Executor& executor, const Graph& graph, std::span<const SlotEdit> batch) {
  const auto phase = executor.enter(Phase::kNetting);
  SortedBatch changes(executor, graph, batch);
  Delta delta;
  list_arcs(executor, changes, fold_edges(executor, graph, changes, delta), delta);
  list_rows(executor, graph, delta);
  if (changes.names_vertices()) add_declarations(executor, graph, changes, delta);
  delta.slots = std::max(graph.slots(), delta.empty() ? 0 : delta.rows.back().vertex + 1);
  return delta;
}

Array<ArcDelta> edges_in_order(const Executor& executor, const Delta& delta) {
  const auto forward =
      select(executor, delta.arcs.size(), [&](std::size_t i) { return delta.arcs[i].is_forward(); });
  const auto entry = [&](std::size_t i) { return pack(delta.order[i], static_cast<std::uint32_t>(i)); };
  Array<std::uint64_t> entries = tabulate(executor, forward.size(), entry);
  sort_numbers(executor, entries);
  return tabulate(executor, forward.size(),
                  [&](std::size_t i) { return delta.arcs[forward[low_half(entries[i])]]; });
}

void apply_edge(const Executor& executor, Graph& graph, const ArcDelta& edge) {
  const SlotEdit change{Op::kSetWeight, edge.source, edge.target, edge.after};
  graph.apply(executor, net_batch(executor, graph, {&change, 1}));
}

void apply_declarations(const Executor& executor, Graph& graph, const Delta& delta) {
  Batch batch;
  for (const RowDelta& row : delta.rows) {
    if (row.declared_after != graph.declared(row.vertex))
      batch.push_back({row.declared_after ? Op::kAddVertex : Op::kUndeclare, row.vertex});
  }
  graph.apply(executor, net_batch(executor, graph, batch));
}

}  // namespace shoal
