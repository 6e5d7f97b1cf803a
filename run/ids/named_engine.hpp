// The engine with users' ids around it, and in front of it the filter, or the graph that has direction.
#pragma once

#include <optional>
#include <span>

#include "core/confirm/confirmer.hpp"
#include "core/engine.hpp"
#include "core/graph/direction.hpp"
#include "core/graph/edge_filter.hpp"
#include "io/formats/communities_file.hpp"
#include "io/results/step_record.hpp"
#include "run/facts.hpp"
#include "run/ids/graph_rows.hpp"

namespace shoal {

class NamedEngine {
 public:
  // With `will_change`, the first step also builds what later ones need. Throws OptionError.
  NamedEngine(const Executor& executor, const MethodOptions& method, const FilterOptions& filter,
              bool will_change);

  const Executor& executor() const { return executor_; }
  Names& names() { return names_; }
  const Names& names() const { return names_; }
  const VertexTable& vertices() const { return table_; }
  VertexNames vertex_names() const { return {names_, table_.names()}; }
  // The engine inside, whose vertices are the slots of vertices().
  const SlotEngine& by_slot() const { return engine_; }
  std::size_t steps_done() const { return steps_done_; }

  bool is_directed() const { return is_directed_; }
  // The engine's graph is not the whole one, but is made from it.
  bool is_filtered() const { return filter_ != FilterOptions{} || is_directed(); }

  const FilterOptions& filter_options() const { return filter_; }
  // Has the filter's largest degree apply only from that step on. Before resume().
  void delay_max_degree(std::size_t first_step);

  // The graph before filtering. If it has direction, its slots are ends as in direction.hpp.
  const Graph& whole_graph() const { return is_filtered() || steps_done_ == 0 ? whole_ : engine_.graph(); }

  Vertex whole_slots() const { return table_.slots() * (is_directed() ? 2 : 1); }

  // The slots in whole_graph() of the rows' sources and targets, in turn.
  Array<Vertex> admit(std::span<const InputRow> rows);
  Batch batch_of(std::span<const InputRow> rows);
  Graph make_graph(GraphRows rows);

  // Both only before the first step.
  void set_base(Graph graph) { whole_ = std::move(graph); }
  void set_initial(Assignments initial, bool is_kept) {
    initial_ = std::move(initial);
    keeps_initial_ = is_kept;
  }
  // After set_initial(). Throws InputError, also if a saved state has fixed others.
  void set_fixed(const Assignments& fixed);

  void shift_weights(int exponent);
  // As in Traits, for the next step.
  void set_age(double unit, double half_lives) { engine_.set_age(unit, half_lives); }

  // Applies a batch and updates the communities, or in the first step finds them. Until the next
  // admit() or make_graph(), those who left still have their names. A BatchError changes nothing.
  Step step(std::span<const SlotEdit> batch);
  Step absorb(WeightEdits edits);

  // From now on the graph is made from contacts and their days. Only before the first step, and before
  // resume().
  void begin_confirming(confirm::TieWeights::Rule rule);

  // Null if it does not.
  const confirm::Confirmer* confirmer() const { return confirmer_ ? &*confirmer_ : nullptr; }

  struct ConfirmedStep {
    Step step;
    Array<confirm::Confirmation> confirmed;
  };
  // A step of such a graph. The contacts' ends are slots of vertices().
  ConfirmedStep take_contacts(Array<confirm::TieEdit> contacts, confirm::StepDays days);

  // The same from rows, whose times and lines play no part. It may free the texts of ids that have left, so
  // any Name from before is then void.
  StepRecord update(std::span<const InputRow> rows);

  // From now on, and in every run that carries on from this one. Without it, the notes below do nothing.
  void keep_tenures() {
    if (!tenures_) tenures_ = std::make_shared<Tenures>();
  }
  const Tenures* tenures() const { return tenures_.get(); }
  // Timed rows with what admit() has returned for them, the additions of a batch, or all of the whole graph.
  void note_rows(std::span<const InputRow> rows, std::span<const Vertex> ends);
  void note_additions(std::span<const SlotEdit> batch, FunctionRef<Stamp(std::size_t)> stamp_of);
  void note_everyone(Stamp stamp);
  // After each step. `name` is empty unless the step goes by one.
  void note_step(const Step& step, Stamp stamp, std::string name = "");

  // Frees the texts of ids that have left, once they are many. Any Name from before is then void.
  void forget_departed_texts();

  void watch(std::function<void(const Delta&)> watcher) { engine_.watch(std::move(watcher)); }

  void list_dirty_communities() { engine_.list_dirty_communities(); }

  // For an engine that was made without `will_change`, after its first step.
  void prepare_for_changes() { engine_.prepare_for_changes(); }

  // How long the first step's detection took, and then building what later steps need.
  double detection_seconds() const { return detection_seconds_; }
  double preparation_seconds() const { return preparation_seconds_; }

  // Vertices of the initial partition that were not in the first graph.
  std::size_t unused_initial() const { return unused_initial_; }
  std::size_t absent_fixed() const;

  void save(Facts& facts) const;

  // Takes its part out of `facts`. `shown` is the graph behind the filter, if a cache has it. Throws
  // Archive::Unsound.
  void resume(Facts& facts, std::optional<Graph> shown);
  void serialize_cache(Archive& archive) { engine_.serialize_cache(archive); }

 private:
  Delta change_whole(std::span<const SlotEdit> batch);
  Vertex vertex_of(Vertex end) const { return is_directed() ? vertex_of_end(end) : end; }
  void take_up_max_degree();
  Graph take_shown_graph();
  Step first_step();
  Step end_unfiltered(Step step);
  void require_two_sides(const Delta& delta, bool checks_all) const;
  WeightEdits absorb_in_whole(const WeightEdits& edits);
  void doubt_all_absent();
  Batch shown_changes(std::span<const SlotEdit> batch);
  void set_leans(Array<Vertex> vertices);
  void set_all_leans();
  void mark_fixed();
  // For a graph like whole_graph().
  bool has_vertex(const Graph& graph, Vertex v) const;
  // Its slot must not be given to another.
  bool is_in_use(Vertex v) const;
  void release_absent();
  Graph resume_whole(Facts& facts, std::size_t slots);

  Executor executor_;
  FilterOptions filter_;
  bool is_directed_;
  bool will_change_;
  bool keeps_initial_ = false;
  // The engine's graph has yet to lose the vertices that the limit leaves out.
  bool is_behind_filter_ = false;
  Names names_;
  VertexTable table_;
  Graph whole_;
  SlotEngine engine_;
  std::optional<confirm::Confirmer> confirmer_;
  std::shared_ptr<Tenures> tenures_;
  struct LateLimit {
    std::size_t first_step;
    std::uint32_t max_degree;
  };
  std::optional<LateLimit> late_limit_;
  Assignments initial_;
  Assignments fixed_;
  std::size_t steps_done_ = 0;
  // Slots whose vertex may be absent after the last step, and is then to give its slot up.
  Array<Vertex> doubtful_;
  double detection_seconds_ = 0;
  double preparation_seconds_ = 0;
  std::size_t unused_initial_ = 0;
};

}  // namespace shoal
