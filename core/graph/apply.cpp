// Applying a delta: row by row, or, if it has many, by rewriting the graph. One thread changes a row, without
// locks.
#include "core/graph/graph.hpp"
#include "core/graph/row_merge.hpp"
#include "core/phase.hpp"

namespace shoal {

class Graph::Applier {
 public:
  Applier(const Executor& executor, Graph& graph, const Delta& delta, std::optional<DeltaListener> listener,
          bool counts_ticks)
      : executor_(executor),
        graph_(graph),
        delta_(delta),
        listener_(listener),
        counts_ticks_(counts_ticks),
        changes_(executor) {}

  Counts merge_block(Range rows, ArcStore& out) {
    const std::span<const RowDelta> changes(
        std::ranges::lower_bound(delta_.rows, rows.begin, {}, &RowDelta::vertex),
        std::ranges::lower_bound(delta_.rows, rows.end, {}, &RowDelta::vertex));
    const Counts gained = count(changes, rows.worker);
    out.resize(0);
    graph_.arcs_.with_columns([&]<class Columns>(Columns pool) {
      auto change = changes.begin();
      for (std::size_t v = rows.begin; v < rows.end; ++v) {
        Row& row = graph_.rows_[v];
        const bool is_changed = change != changes.end() && change->vertex == v;
        const std::uint32_t size = is_changed ? change->size_after : row.size;
        const Row place{out.size(), size, laid_out_capacity(size)};
        out.resize(place.offset + place.capacity);
        merge_row(pool + row.offset, row.size,
                  is_changed ? delta_.arcs_of(*change++) : std::span<const ArcDelta>(),
                  out.columns<typename Columns::Weight>() + place.offset);
        row = place;
      }
    });
    tell(rows.worker);
    return gained;
  }

  void edit_rows() {
    constexpr std::size_t kRowsInTask = 256;
    const auto changes_in = [&](Range range) {
      return std::span(delta_.rows).subspan(range.begin, range.end - range.begin);
    };
    // Where each task's moved rows go.
    Array<std::size_t> places(range_count(executor_, delta_.rows.size(), kRowsInTask) + 1, 0);
    places[0] = graph_.arcs_.size();
    for_each_index(executor_, places.size() - 1, kHeavyGrain, [&](std::size_t task) {
      const std::size_t step = executor_.grain(kRowsInTask);
      for (const RowDelta& change :
           changes_in({task * step, std::min(delta_.rows.size(), (task + 1) * step), task, 0}))
        places[task + 1] += change.outgrows_place ? grown_capacity(change.size_after) : 0;
    });
    std::partial_sum(places.begin(), places.end(), places.begin());
    graph_.arcs_.resize(places.back());

    PerWorker<Counts> gains(executor_);
    for_each_range(executor_, delta_.rows.size(), kRowsInTask, [&](Range range) {
      gains[range.worker] = gains[range.worker] + count(changes_in(range), range.worker);
      graph_.arcs_.with_columns([&](auto pool) { edit(pool, changes_in(range), places[range.index]); });
      tell(range.worker);
    });
    gains.for_each([&](const Counts& gained) { graph_.counts_ = graph_.counts_ + gained; });
  }

 private:
  // Before the rows are changed.
  Counts count(std::span<const RowDelta> changes, int worker) {
    Array<TickDelta>& told = changes_[worker];
    told.clear();
    Counts gained;
    // The processor drops requests that come in a burst, so each row asks for a later one.
    constexpr std::size_t kAhead = 12;
    for (const RowDelta& change : changes.first(std::min(kAhead, changes.size())))
      graph_.prefetch_vertex(change.vertex);
    for (std::size_t i = 0; i < changes.size(); ++i) {
      const RowDelta& change = changes[i];
      const Vertex v = change.vertex;
      graph_.prefetch_vertex(changes[std::min(i + kAhead, changes.size() - 1)].vertex);
      for (const ArcDelta& arc : delta_.arcs_of(change)) {
        told.push_back({v, arc.target, counts_ticks_ ? arc.degree_gained(graph_.scale_) : 0, arc.after == 0});
        graph_.degrees_[v] += told.back().gained;
        gained.volume += told.back().gained;
        if (arc.target == v)
          gained.loops += (arc.after > 0 ? 1U : 0U) - std::size_t{arc.before > 0 ? 1U : 0U};
      }
      if (change.arc_count == 0) told.push_back({v, v, 0, false});
      if (change.declared_after != change.declared_before)
        graph_.declared_[v] = change.declared_after ? 1 : 0;
      gained.arcs += std::size_t{change.size_after} - graph_.rows_[v].size;
      gained.vertices += (change.present_after() ? 1U : 0U) - std::size_t{change.present_before ? 1U : 0U};
    }
    return gained;
  }

  template <class Columns>
  void edit(Columns pool, std::span<const RowDelta> changes, std::size_t next_place) const {
    constexpr std::size_t kAhead = 8;
    const auto prefetch = [&](const RowDelta& change) {
      graph_.prefetch_arcs(change.vertex);
      graph_.prefetch_targets(change.vertex);
    };
    std::ranges::for_each(changes.first(std::min(kAhead, changes.size())), prefetch);
    for (std::size_t i = 0; i < changes.size(); ++i) {
      prefetch(changes[std::min(i + kAhead, changes.size() - 1)]);
      const RowDelta& change = changes[i];
      Row& row = graph_.rows_[change.vertex];
      if (change.outgrows_place) {
        merge_row(pool + row.offset, row.size, delta_.arcs_of(change), pool + next_place);
        row.capacity = grown_capacity(change.size_after);
        row.offset = std::exchange(next_place, next_place + row.capacity);
      } else {
        edit_row(pool + row.offset, row.size, delta_.arcs_of(change));
      }
      row.size = change.size_after;
    }
  }

  void tell(int worker) {
    if (listener_) (*listener_)(changes_[worker], worker);
  }

  const Executor& executor_;
  Graph& graph_;
  const Delta& delta_;
  std::optional<DeltaListener> listener_;
  bool counts_ticks_;
  PerWorker<Array<TickDelta>> changes_;
};

void Graph::apply(const Executor& executor, const Delta& delta, std::optional<DeltaListener> listener) {
  const auto phase = executor.enter(Phase::kApplying);
  add_slots_up_to(delta.slots);
  arcs_.widen(executor, delta.kind);
  ever_declared_ = ever_declared_ || delta.declares;
  const bool keeps_scale = scale_suits(arcs_.kind(), static_cast<double>(volume()) + delta.volume_gained);
  Applier applier(executor, *this, delta, listener, keeps_scale || listener);
  // When the pool is half empty, the changes since it was packed have cost as much as packing it again.
  if (is_worth_rewriting(delta.arcs.size()) || arcs_.size() > 2 * arc_count() + slots() + 1024) {
    rewrite(executor, [&](Range rows, ArcStore& out) { return applier.merge_block(rows, out); });
  } else {
    applier.edit_rows();
  }
  if (!keeps_scale) rescale(executor);
}

}  // namespace shoal
