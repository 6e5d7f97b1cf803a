#include "core/phases/volumes.hpp"

namespace shoal {

Volumes::Volumes(const Executor& executor, const Graph& graph, std::span<const Label> labels, Label count)
    : ticks_(sum_by_label(executor, labels.first(graph.slots()), count,
                          [&](Vertex v) { return graph.degree(v); })) {}

void Volumes::count_masses(const Executor& executor, const Graph& graph, std::span<const Label> labels) {
  has_masses_ = true;
  masses_ = filled(executor, size(), Masses{});
  inner_ = 0;
  PerWorker<Array<Vertex>> scratch(executor);
  for_each_range(executor, graph.slots(), kMediumGrain, [&](Range range) {
    auto rows = rows_of_slots(graph, range.begin, range.end, scratch[range.worker]);
    Ticks inner = 0;
    for (auto v = static_cast<Vertex>(range.begin); v < range.end; ++v) {
      Lookahead lookahead = rows.next();
      const Label own = labels[v];
      if (own == kNone) continue;
      prefetch_masses(own);
      Masses masses = graph.masses(v);
      graph.for_each_arc(v, [&](Vertex u, Ticks ticks) {
        prefetch_line(&labels[lookahead.far()]);
        lookahead.advance();
        masses.inner += ticks * (static_cast<int>(labels[u] == own) + static_cast<int>(u == v));
      });
      add_masses(own, masses);
      inner += masses.inner;
    }
    add_to_inner(inner);
  });
}

void Volumes::count_masses(const Executor& executor, const Graph& graph, std::span<const Label> labels,
                           std::span<const Ticks> inner) {
  has_masses_ = true;
  masses_ = tabulate(executor, size(), [&](Label label) { return Masses{.inner = inner[label]}; });
  inner_ = sum(executor, size(), [&](Label label) { return inner[label]; });
  for_each_index(executor, graph.slots(), [&](Vertex v) {
    if (v + 16 < graph.slots() && labels[v + 16] != kNone) prefetch_masses(labels[v + 16]);
    if (labels[v] != kNone) add_masses(labels[v], graph.masses(v));
  });
}

void Volumes::add_masses(Label label, const Masses& masses) {
  Masses& sums = masses_[label];
  if (masses.inner != 0) atomics::add(sums.inner, masses.inner);
  if (masses.skew != 0) atomics::add(sums.skew, masses.skew);
  if (masses.size != 0) atomics::add(sums.size, masses.size);
  if (masses.fixed == 0) return;
  atomics::store(sums.seats, masses.seats);
  atomics::add(sums.fixed, masses.fixed);
}

// If a neighbour moves at the very same time, `inner` can be off by their edge until it is next counted.
std::optional<Ticks> Volumes::move_with_masses(const Graph& graph, std::span<const Label> labels, Vertex v,
                                               Label to, std::uint32_t most) {
  Masses leaving = graph.masses(v);
  // The seats are taken before they are counted, so two threads cannot both have the last.
  Masses host = totals(to);
  host.size = atomics::add(masses_[to].size, leaving.size);
  if ((host + leaving).seats_taken() > most) {
    atomics::add(masses_[to].size, 0 - leaving.size);
    return std::nullopt;
  }
  const Label from = labels[v];
  Masses joining = leaving;
  joining.size = 0;
  graph.for_each_arc(v, [&](Vertex u, Ticks ticks) {
    const Label label = atomics::load(labels[u]);
    leaving.inner += 2 * ticks * static_cast<Ticks>(label == from);
    joining.inner += 2 * ticks * static_cast<Ticks>(label == to || u == v);
  });
  add_masses(to, joining);
  add_masses(from, -leaving);
  move(graph.degree(v), from, to);
  return joining.inner - leaving.inner;
}

double Volumes::merit(const Executor& executor, const Objective& objective, const Graph& graph) const {
  if (graph.volume() == 0) return 0;
  return objective.merit(graph_totals(graph),
                         sum(executor, size(), [&](Label label) { return objective.term(totals(label)); }));
}

Volumes measure_sets(const PhaseContext& context, const Graph& graph, std::span<const Label> labels,
                     Label count) {
  Volumes volumes(context.executor(), graph, labels, count);
  if (context.objective() != nullptr) volumes.count_masses(context.executor(), graph, labels);
  return volumes;
}

Volumes measure_singletons(const PhaseContext& context, const Graph& graph) {
  const Executor& executor = context.executor();
  Array<Ticks> degrees = tabulate(executor, graph.slots(), [&](Vertex v) { return graph.degree(v); });
  if (context.objective() == nullptr) return Volumes(std::move(degrees));
  Array<Masses> masses =
      tabulate(executor, graph.slots(), [&](Vertex v) -> Masses { return totals_of(graph, v); });
  const Ticks inner = sum(executor, masses.size(), [&](std::size_t v) { return masses[v].inner; });
  return {std::move(degrees), std::move(masses), inner};
}

Totals totals_of(const Graph& graph, Vertex v) {
  Totals totals{graph.masses(v), graph.degree(v)};
  if (!graph.view().has_loops()) return totals;
  const std::span<const Vertex> row = graph.neighbours(v);
  // An aggregation puts it first.
  if (const auto loop = std::ranges::find(row, v); loop != row.end())
    totals.inner += 2 * graph.ticks_at(v, static_cast<std::uint32_t>(loop - row.begin()));
  return totals;
}

}  // namespace shoal
