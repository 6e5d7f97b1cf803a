// The engine with users' ids around it, and the filter in front of it.
#pragma once

#include <optional>
#include <span>

#include "core/engine.hpp"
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
  const Engine& by_slot() const { return engine_; }
  std::size_t steps_done() const { return steps_done_; }

  bool is_filtered() const { return filter_ != FilterOptions{}; }

  // The graph before filtering.
  const Graph& whole_graph() const { return is_filtered() || steps_done_ == 0 ? whole_ : engine_.graph(); }

  // The slots of the rows' sources and targets, in turn.
  Array<Vertex> admit(std::span<const InputRow> rows);
  Batch batch_of(std::span<const InputRow> rows);
  Graph make_graph(GraphRows rows);

  // Both only before the first step.
  void set_base(Graph graph) { whole_ = std::move(graph); }
  void set_initial(Assignments initial) { initial_ = std::move(initial); }

  void shift_weights(int exponent);

  // Applies a batch and updates the communities, or in the first step finds them. Until the next
  // admit() or make_graph(), those who left still have their names. A BatchError changes nothing.
  Step step(std::span<const Change> batch);
  Step absorb(Additions additions);

  // The same from rows, whose times and lines play no part. It may free the texts of ids that have left, so
  // any Name from before is then void.
  StepRecord update(std::span<const InputRow> rows);

  // For an engine that was made without `will_change`, after its first step.
  void prepare_for_changes() { engine_.prepare_for_changes(); }

  // How long the first step's detection took, and then building what later steps need.
  double detection_seconds() const { return detection_seconds_; }
  double preparation_seconds() const { return preparation_seconds_; }

  // Vertices of the initial partition that were not in the first graph.
  std::size_t unused_initial() const { return unused_initial_; }

  void save(Facts& facts) const;

  // Takes its part out of `facts`. `shown` is the graph behind the filter, if a cache has it. Throws
  // Archive::Unsound.
  void resume(Facts& facts, std::optional<Graph> shown);
  void serialize_cache(Archive& archive) { engine_.serialize_cache(archive); }

 private:
  Delta change_whole(std::span<const Change> batch);
  Graph take_shown_graph();
  Step first_step();
  Step end_unfiltered(Step step);
  Grouping place_initial(const Graph& graph);
  void release_absent();
  void forget_departed_texts();

  Executor executor_;
  FilterOptions filter_;
  bool will_change_;
  Names names_;
  VertexTable table_;
  Graph whole_;
  Engine engine_;
  Assignments initial_;
  std::size_t steps_done_ = 0;
  // Slots whose vertex may be absent after the last step, and is then to give its slot up.
  Array<Vertex> doubtful_;
  double detection_seconds_ = 0;
  double preparation_seconds_ = 0;
  std::size_t unused_initial_ = 0;
};

}  // namespace shoal
