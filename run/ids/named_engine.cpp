#include "run/ids/named_engine.hpp"

#include <fmt/format.h>

#include "core/graph/difference.hpp"
#include "core/graph/netting.hpp"
#include "core/stopwatch.hpp"
#include "io/text/strings.hpp"
#include "run/ids/given_communities.hpp"

namespace shoal {

NamedEngine::NamedEngine(const Executor& executor, const MethodOptions& method, const FilterOptions& filter,
                         bool will_change)
    : executor_(executor),
      filter_(filter),
      is_directed_(method.is_directed()),
      will_change_(will_change),
      engine_(executor, method) {}

bool NamedEngine::has_vertex(const Graph& graph, Vertex v) const {
  return is_directed() ? graph.present(sending_end(v)) || graph.present(receiving_end(v)) : graph.present(v);
}

bool NamedEngine::is_in_use(Vertex v) const {
  return has_vertex(whole_graph(), v) || (confirmer_ && confirmer_->remembers(v));
}

void NamedEngine::release_absent() {
  Array<Vertex> slots = filter<Vertex>(executor_, doubtful_, [&](Vertex v) { return !is_in_use(v); });
  sort_unique(executor_, slots);
  table_.release(executor_, slots);
  if (tenures_) tenures_->forget(executor_, slots);
  doubtful_ = {};
}

void NamedEngine::forget_departed_texts() {
  if (names_.stored_count() <= 2 * (table_.slots() + fixed_.vertices.size()) + executor_.grain(kLightGrain) ||
      !initial_.vertices.empty())
    return;
  IdList ids = names_.list(executor_, table_.names());
  IdList fixed = names_.list(executor_, fixed_.vertices);
  names_ = {};
  fixed_.vertices = names_.code(executor_, std::move(fixed));
  table_ = VertexTable(executor_, names_.code(executor_, std::move(ids)), table_.free_slots().copy());
}

Array<Vertex> NamedEngine::admit(std::span<const InputRow> rows) {
  release_absent();
  const auto end = [&](std::size_t i) { return i % 2 == 0 ? rows[i / 2].source : rows[i / 2].target; };
  Array<Vertex> slots = table_.admit(executor_, names_, tabulate(executor_, 2 * rows.size(), end), doubtful_);
  if (is_directed()) {
    for_each_index(executor_, slots.size(), [&](std::size_t i) {
      slots[i] = i % 2 == 0 ? sending_end(slots[i]) : receiving_end(slots[i]);
    });
  }
  return slots;
}

Batch NamedEngine::batch_of(std::span<const InputRow> rows) {
  const Array<Vertex> slots = admit(rows);
  return tabulate(executor_, rows.size(), [&](std::size_t i) {
    return SlotEdit{rows[i].operation(), slots[2 * i], slots[2 * i + 1], rows[i].weight};
  });
}

Graph NamedEngine::make_graph(GraphRows rows) {
  release_absent();
  PlacedRows placed = place_rows(executor_, names_, table_, std::move(rows));
  if (is_directed()) placed.direct(executor_);
  return shoal::make_graph(executor_, whole_slots(), std::move(placed));
}

void NamedEngine::shift_weights(int exponent) {
  whole_.shift_weights(executor_, exponent);
  if (!filter_.unweighted) engine_.shift_weights(exponent);
}

Delta NamedEngine::change_whole(std::span<const SlotEdit> batch) {
  Delta delta = (is_directed() ? net_directed_batch : net_batch)(executor_, whole_, batch);
  require_two_sides(delta, steps_done_ == 0);
  whole_.apply(executor_, delta);
  for (const RowDelta& row : delta.rows) {
    if (row.departs()) doubtful_.push_back(vertex_of(row.vertex));
  }
  return delta;
}

void NamedEngine::require_two_sides(const Delta& delta, bool checks_all) const {
  if (engine_.options().objective_name() != "bipartite") return;
  const Vertex v = find_on_both_sides(executor_, whole_, delta, checks_all);
  if (v == kNone) return;
  throw InputError(
      fmt::format("{} is both a source and a target, so the graph has no two sides; put each side "
                  "in a column of its own, or add --bipartite if the columns' ids mean different things",
                  quote(names_.text(table_.name_of(v)))));
}

void NamedEngine::delay_max_degree(std::size_t first_step) {
  late_limit_ = {first_step, std::exchange(filter_.max_degree, FilterOptions{}.max_degree)};
}

void NamedEngine::take_up_max_degree() {
  if (!late_limit_ || steps_done_ < late_limit_->first_step) return;
  is_behind_filter_ = steps_done_ > 0;
  if (is_behind_filter_ && !is_filtered()) whole_ = Graph(executor_, engine_.graph().facts(executor_));
  filter_.max_degree = late_limit_->max_degree;
  late_limit_.reset();
}

Batch NamedEngine::shown_changes(std::span<const SlotEdit> batch) {
  const int exponent = whole_.scale().exponent();
  const Delta delta = change_whole(batch);
  if (std::exchange(is_behind_filter_, false))
    return difference(executor_, engine_.graph(), filtered(executor_, whole_, filter_));
  if (!is_directed()) return filtered(executor_, whole_, delta, filter_);
  if (whole_.scale().exponent() == exponent) {
    set_leans(tabulate(executor_, delta.rows.size(),
                       [&](std::size_t i) { return vertex_of_end(delta.rows[i].vertex); }));
  } else {
    set_all_leans();
  }
  return undirected(executor_, whole_, delta, filter_.unweighted);
}

void NamedEngine::set_leans(Array<Vertex> vertices) {
  sort_unique(executor_, vertices);
  engine_.set_leans(std::move(vertices), [&](Vertex v) { return lean_of(whole_, v, filter_.unweighted); });
}

void NamedEngine::set_all_leans() {
  if (is_directed()) set_leans(tabulate(executor_, table_.slots(), [](Vertex v) { return v; }));
}

Step NamedEngine::step(std::span<const SlotEdit> batch) {
  take_up_max_degree();
  mark_fixed();
  if (steps_done_ > 0 && !is_filtered()) return end_unfiltered(engine_.update(batch));
  Step step;
  if (steps_done_ == 0) {
    change_whole(batch);
    step = first_step();
  } else {
    const Batch shown = shown_changes(batch);
    step = engine_.update(shown);
  }
  ++steps_done_;
  return step;
}

Step NamedEngine::absorb(WeightEdits edits) {
  take_up_max_degree();
  if (steps_done_ > 0 && !is_filtered()) {
    mark_fixed();
    return end_unfiltered(engine_.absorb(std::move(edits)));
  }
  if (steps_done_ == 0 || is_behind_filter_ || engine_.follows_order() || whole_.has_had_declared() ||
      !whole_.can_absorb(edits)) {
    const Batch batch = as_batch(executor_, std::exchange(edits, {}).list());
    return step(batch);
  }
  mark_fixed();
  Step step = engine_.absorb(absorb_in_whole(std::exchange(edits, {})));
  ++steps_done_;
  return step;
}

// Returns what that does to the engine's graph.
WeightEdits NamedEngine::absorb_in_whole(const WeightEdits& edits) {
  const Array<Vertex> hubs = hidden_hubs(executor_, whole_, filter_);
  const int exponent = whole_.scale().exponent();
  PerWorker<Array<Vertex>> changed(executor_);
  whole_.absorb(executor_, edits, [&](std::span<const TickDelta> changes, int worker) {
    for (const TickDelta& change : is_directed() ? changes : changes.first(0)) {
      const Vertex v = vertex_of_end(change.source);
      if (changed[worker].empty() || changed[worker].back() != v) changed[worker].push_back(v);
    }
  });
  doubt_all_absent();
  if (!is_directed())
    return WeightEdits::setting(executor_, engine_.graph(),
                                filtered_weights(executor_, whole_, edits.list(), hubs, filter_));
  require_two_sides(Delta{.slots = whole_.slots()}, true);
  whole_.scale().exponent() == exponent ? set_leans(join(executor_, changed, std::identity{}))
                                        : set_all_leans();
  return WeightEdits::setting(executor_, engine_.graph(),
                              undirected_weights(executor_, whole_, edits.list(), filter_.unweighted));
}

void NamedEngine::doubt_all_absent() {
  doubtful_ = select(executor_, table_.slots(),
                     [&](Vertex v) { return table_.name_of(v) != kNoName && !has_vertex(whole_, v); });
}

void NamedEngine::begin_confirming(confirm::TieWeights::Rule rule) {
  confirmer_.emplace(executor_, rule, is_directed());
}

NamedEngine::ConfirmedStep NamedEngine::take_contacts(Array<confirm::TieEdit> contacts,
                                                      confirm::StepDays days) {
  confirm::Confirmer& confirmer = confirmer_.value();
  confirm::Confirmer::Orders orders = confirmer.take(std::move(contacts), days, table_.slots(), engine_);
  doubtful_.append(orders.forgotten);
  engine_.set_age(confirm::TieWeights::kUnit, 0);
  engine_.place(std::move(orders.placements));
  Step step = absorb(std::move(orders.changes));
  Array<confirm::Confirmation> confirmed = confirmer.conclude(engine_, step.changes_of_algorithm());
  return {std::move(step), std::move(confirmed)};
}

Step NamedEngine::end_unfiltered(Step step) {
  const Array<Membership>& moves = step.changes.moves;
  doubtful_.append(
      collect<Vertex>(executor_, moves.size(), kLightGrain, [&](Range range, Array<Vertex>& out) {
        for (std::size_t i = range.begin; i < range.end; ++i) {
          if (moves[i].community == kNoCommunity) out.push_back(moves[i].vertex);
        }
      }));
  ++steps_done_;
  return step;
}

Graph NamedEngine::take_shown_graph() {
  if (is_directed()) return undirected(executor_, whole_, filter_.unweighted);
  return is_filtered() ? filtered(executor_, whole_, filter_) : std::exchange(whole_, {});
}

Step NamedEngine::first_step() {
  Graph graph = take_shown_graph();
  set_all_leans();
  GivenStart initial =
      place_initial(executor_, names_, table_, graph, initial_, engine_.may_overlap(), unused_initial_);
  initial.is_kept = keeps_initial_;
  initial_ = {};
  const Stopwatch stopwatch;
  Step step = engine_.start(std::move(graph), initial);
  detection_seconds_ = stopwatch.seconds();
  if (will_change_) prepare_for_changes();
  preparation_seconds_ = stopwatch.seconds() - detection_seconds_;
  return step;
}

void NamedEngine::set_fixed(const Assignments& fixed) {
  Assignments checked = checked_fixed(executor_, names_, fixed, engine_.options().max_size);
  if (fixed_.vertices.empty()) {
    fixed_ = std::move(checked);
    engine_.set_fixed_ids(ids_for_fixed(fixed_, initial_));
  } else if (checked.vertices != fixed_.vertices || checked.labels != fixed_.labels ||
             checked.ids != fixed_.ids) {
    throw InputError(
        "--fixed differs from what the state was made with; give the same file, or start a new state");
  }
}

void NamedEngine::mark_fixed() {
  if (!fixed_.vertices.empty()) engine_.fix(place_fixed(executor_, table_, fixed_));
}

std::size_t NamedEngine::absent_fixed() const {
  return static_cast<std::size_t>(std::ranges::count_if(
      fixed_.vertices, [&](Name name) { return !engine_.graph().present(table_.find(name)); }));
}

StepRecord NamedEngine::update(std::span<const InputRow> rows) {
  const Stopwatch stopwatch;
  const std::size_t index = steps_done_;
  const Batch batch = batch_of(rows);
  Step done = step(batch);
  note_additions(batch, [&](std::size_t /*position*/) { return stamp_of_step(index); });
  note_step(done, stamp_of_step(index));
  forget_departed_texts();
  return {index, std::to_string(index), std::move(done),
          index == 0 ? detection_seconds_ : stopwatch.seconds()};
}

void NamedEngine::save(Facts& facts) const {
  facts.closed_steps = steps_done_;
  facts.ids = names_.list(executor_, table_.names());
  facts.free_slots = table_.free_slots().copy();
  if (confirmer_) {
    facts.confirmer = confirmer_->facts();
    facts.edges.slots = whole_graph().slots();
    facts.tie_edges = whole_graph().edge_count();
  } else {
    facts.edges = whole_graph().facts(executor_);
  }
  facts.engine = engine_.facts();
  facts.tenures = tenures_;
  facts.initial = facts_of(executor_, names_, initial_);
  facts.keeps_initial = keeps_initial_;
  facts.fixed = facts_of(executor_, names_, fixed_);
  facts.fixed_ids = engine_.ids_of_fixed_labels().copy();
}

Graph NamedEngine::resume_whole(Facts& facts, std::size_t slots) {
  if (!confirmer_ && !facts.confirmer) return {executor_, std::exchange(facts.edges, {})};
  if (!confirmer_ || !facts.confirmer || facts.confirmer->ties.slots > slots) throw Archive::Unsound();
  confirmer_->resume(std::exchange(*facts.confirmer, {}));
  Graph graph = confirmer_->history().graph(executor_, facts.edges.slots);
  Archive::require(graph.edge_count() == facts.tie_edges);
  engine_.set_age(confirm::TieWeights::kUnit, 0);
  return graph;
}

void NamedEngine::resume(Facts& facts, std::optional<Graph> shown) {
  steps_done_ = facts.closed_steps;
  const std::size_t slots = facts.ids.codes.size();
  if (facts.tenures) tenures_ = std::move(facts.tenures);
  Archive::require(!tenures_ || tenures_->slots() <= slots);
  run_together(
      executor_, [&] { whole_ = resume_whole(facts, slots); },
      [&] {
        table_ =
            VertexTable(executor_, names_.code(executor_, std::move(facts.ids)), std::move(facts.free_slots));
      });
  Archive::require(whole_.slots() <= whole_slots() && (!shown || shown->slots() <= table_.slots()));
  for_each_index(executor_, table_.slots(), [&](Vertex v) {
    Archive::require(table_.name_of(v) != kNoName ||
                     (!has_vertex(whole_, v) && !(shown && shown->present(v)) &&
                      !(confirmer_ && confirmer_->remembers(v))));
  });
  // With direction, each edge joins a sending end to a receiving one.
  for_each_index(executor_, is_directed() ? whole_.slots() : 0, [&](Vertex end) {
    Archive::require(
        std::ranges::all_of(whole_.neighbours(end), [&](Vertex other) { return (other ^ end) % 2 == 1; }));
  });
  doubt_all_absent();
  set_all_leans();
  if (steps_done_ > 0)
    engine_.resume(shown ? std::move(*shown) : take_shown_graph(), std::move(facts.engine));
  set_initial(assignments_from(executor_, names_, std::move(facts.initial)), facts.keeps_initial);
  fixed_ = assignments_from(executor_, names_, std::move(facts.fixed));
  Archive::require(facts.fixed_ids.size() == fixed_.count &&
                   (fixed_.count == 0 || engine_.options().fixes_vertices));
  engine_.set_fixed_ids(std::move(facts.fixed_ids));
}

}  // namespace shoal
