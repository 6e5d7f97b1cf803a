#include "run/ids/named_engine.hpp"

#include <fmt/format.h>

#include "core/graph/netting.hpp"
#include "core/stopwatch.hpp"
#include "io/text/strings.hpp"

namespace shoal {

NamedEngine::NamedEngine(const Executor& executor, const MethodOptions& method, const FilterOptions& filter,
                         bool will_change)
    : executor_(executor), filter_(filter), will_change_(will_change), engine_(executor, method) {}

void NamedEngine::release_absent() {
  const Graph& graph = whole_graph();
  Array<Vertex> slots = filter<Vertex>(executor_, doubtful_, [&](Vertex v) { return !graph.present(v); });
  sort_unique(executor_, slots);
  table_.release(slots);
  doubtful_ = {};
}

void NamedEngine::forget_departed_texts() {
  if (names_.stored_count() <= 2 * std::size_t{table_.slots()} + executor_.grain(kLightGrain) ||
      !initial_.vertices.empty())
    return;
  IdList ids = names_.list(executor_, table_.names());
  names_ = {};
  table_ = VertexTable(executor_, names_.code(executor_, std::move(ids)), table_.free_slots().copy());
}

Array<Vertex> NamedEngine::admit(std::span<const InputRow> rows) {
  release_absent();
  const auto end = [&](std::size_t i) { return i % 2 == 0 ? rows[i / 2].source : rows[i / 2].target; };
  return table_.admit(executor_, names_, tabulate(executor_, 2 * rows.size(), end), doubtful_);
}

Batch NamedEngine::batch_of(std::span<const InputRow> rows) {
  const Array<Vertex> slots = admit(rows);
  return tabulate(executor_, rows.size(), [&](std::size_t i) {
    return Change{rows[i].operation(), slots[2 * i], slots[2 * i + 1], rows[i].weight};
  });
}

Graph NamedEngine::make_graph(GraphRows rows) {
  release_absent();
  PlacedRows placed = place_rows(executor_, names_, table_, std::move(rows));
  return shoal::make_graph(executor_, table_.slots(), std::move(placed));
}

void NamedEngine::shift_weights(int exponent) {
  whole_.shift_weights(executor_, exponent);
  if (!filter_.unweighted) engine_.shift_weights(exponent);
}

Delta NamedEngine::change_whole(std::span<const Change> batch) {
  Delta delta = net_batch(executor_, whole_, batch);
  whole_.apply(executor_, delta);
  for (const RowChange& row : delta.rows) {
    if (row.departs()) doubtful_.push_back(row.vertex);
  }
  return delta;
}

Step NamedEngine::step(std::span<const Change> batch) {
  if (steps_done_ > 0 && !is_filtered()) return end_unfiltered(engine_.update(batch));
  Step step;
  if (steps_done_ == 0) {
    change_whole(batch);
    step = first_step();
  } else {
    const Batch shown = filtered(executor_, whole_, change_whole(batch), filter_);
    step = engine_.update(shown);
  }
  ++steps_done_;
  return step;
}

Step NamedEngine::absorb(Additions additions) {
  if (steps_done_ > 0 && !is_filtered()) return end_unfiltered(engine_.absorb(std::move(additions)));
  const Batch batch = as_batch(executor_, std::exchange(additions, {}).list());
  return step(batch);
}

Step NamedEngine::end_unfiltered(Step step) {
  for (const Membership& move : step.changes.moves) {
    if (move.community == kNoCommunity) doubtful_.push_back(move.vertex);
  }
  ++steps_done_;
  return step;
}

Graph NamedEngine::take_shown_graph() {
  return is_filtered() ? filtered(executor_, whole_, filter_) : std::exchange(whole_, {});
}

Step NamedEngine::first_step() {
  Graph graph = take_shown_graph();
  Grouping initial = place_initial(graph);
  const Stopwatch stopwatch;
  Step step = engine_.start(std::move(graph), std::move(initial));
  detection_seconds_ = stopwatch.seconds();
  if (will_change_) prepare_for_changes();
  preparation_seconds_ = stopwatch.seconds() - detection_seconds_;
  return step;
}

Grouping NamedEngine::place_initial(const Graph& graph) {
  const Assignments initial = std::exchange(initial_, {});
  if (initial.vertices.empty()) return {};
  Grouping placed{filled(executor_, graph.slots(), kNone), initial.count};
  for (std::size_t i = 0; i < initial.vertices.size(); ++i) {
    const Vertex v = table_.find(initial.vertices[i]);
    if (!graph.present(v)) {
      ++unused_initial_;
      continue;
    }
    if (placed.of[v] != kNone && placed.of[v] != initial.labels[i]) {
      throw InputError(fmt::format("the initial partition puts {} in two communities; keep one",
                                   quote(names_.text(initial.vertices[i]))));
    }
    placed.of[v] = initial.labels[i];
  }
  if (unused_initial_ == initial.vertices.size() && graph.vertex_count() > 0) {
    throw InputError(
        fmt::format("no vertex of the initial partition, such as {}, is in the first graph; check --initial",
                    quote(names_.text(initial.vertices[0]))));
  }
  return placed;
}

StepRecord NamedEngine::update(std::span<const InputRow> rows) {
  const Stopwatch stopwatch;
  const std::size_t index = steps_done_;
  Step done = step(batch_of(rows));
  forget_departed_texts();
  return {index, std::to_string(index), std::move(done),
          index == 0 ? detection_seconds_ : stopwatch.seconds()};
}

void NamedEngine::save(Facts& facts) const {
  facts.closed_steps = steps_done_;
  facts.ids = names_.list(executor_, table_.names());
  facts.free_slots = table_.free_slots().copy();
  facts.edges = whole_graph().facts(executor_);
  facts.engine = engine_.facts();
  facts.initial_ids = names_.list(executor_, initial_.vertices);
  facts.initial_labels = initial_.labels.copy();
}

void NamedEngine::resume(Facts& facts, std::optional<Graph> shown) {
  steps_done_ = facts.closed_steps;
  table_ = VertexTable(executor_, names_.code(executor_, std::move(facts.ids)), std::move(facts.free_slots));
  whole_ = Graph(executor_, std::exchange(facts.edges, {}));
  const auto has_name = [&](Vertex v) { return v < table_.slots() && table_.name_of(v) != kNoName; };
  for_each_index(executor_, std::max(whole_.slots(), shown ? shown->slots() : 0), [&](Vertex v) {
    Archive::require(has_name(v) || (!whole_.present(v) && !(shown && shown->present(v))));
  });
  doubtful_ = select(executor_, table_.slots(), [&](Vertex v) { return has_name(v) && !whole_.present(v); });
  if (steps_done_ > 0)
    engine_.resume(shown ? std::move(*shown) : take_shown_graph(), std::move(facts.engine));

  initial_ = {names_.code(executor_, std::move(facts.initial_ids)), std::move(facts.initial_labels)};
  Archive::require(initial_.vertices.size() == initial_.labels.size() &&
                   std::ranges::count(initial_.vertices, kNoName) == 0);
  for (const Label label : initial_.labels) {
    Archive::require(label != kNone);
    initial_.count = std::max(initial_.count, label + 1);
  }
}

}  // namespace shoal
