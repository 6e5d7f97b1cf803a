// How the rows of a log age: out of a window, or by a half-life. A row is forgotten after ten half-lives.
#pragma once

#include <optional>
#include <span>
#include <variant>

#include "core/graph/graph.hpp"
#include "io/table/rows.hpp"
#include "run/feeds/decay.hpp"
#include "run/feeds/pair_counts.hpp"
#include "run/feeds/window.hpp"

namespace shoal {

struct AgeingOptions {
  Period every;
  std::optional<Period> window;
  std::optional<Period> half_life;
  // The batch must list the rows one by one, in the order of their times.
  bool keeps_order = false;
};

// Whether the step of this number comes before the graph has had time to reach its usual size: while the
// window is not full, and for two half-lives. False if the lengths of steps and window cannot be compared.
bool is_filling(const AgeingOptions& options, std::size_t step);

// The rows of a step, ordered by time, and the slots of their sources and targets in turn.
struct SlottedRows {
  std::span<const InputRow> rows;
  Array<Vertex> ends;
  Vertex slots;
};

class Ageing {
 public:
  Ageing(const Executor& executor, const AgeingOptions& options, Zone zone)
      : executor_(executor), options_(options), zone_(std::move(zone)), window_(executor) {}

  bool ages() const { return options_.window || options_.half_life; }

  // The power of two by which the graph's weights must be multiplied before the step that ends at `end`,
  // so that the inflation stays within a double's range. Nearly always 0.
  int rebase(Micros end);

  // Under a half-life, after rebase(): as in Traits.
  struct Age {
    double unit;
    double half_lives;
  };
  std::optional<Age> age_at(Micros end) const;

  // The changes that take `graph` to the end of a step.
  std::variant<Batch, WeightEdits> advance(const Graph& graph, SlottedRows step, Micros end);

  // As is_filling(), after the step of that number, which had that many rows.
  bool is_filling(std::size_t step, std::size_t rows, Micros end) const;

  bool is_filling_by_time(std::size_t step) const { return shoal::is_filling(options_, step); }

  WindowFacts facts() const;

  // Throws Archive::Unsound.
  void resume(WindowFacts facts, const Graph& graph);

 private:
  Inflation inflation() const;
  Micros horizon(Micros end);
  bool can_foresee_leaving(std::size_t rows) const;
  Array<Contact> enter(const SlottedRows& step, Micros end);
  Array<Contact> sum_pairs(const SlottedRows& step, std::size_t first, std::size_t last) const;
  void remember(std::span<const Contact> contacts);
  void count(std::span<const Contact> entering, std::span<const Contact> leaving, Vertex slots);
  Array<WeightEdit> changes_for(std::span<const Contact> entering, std::span<const Contact> leaving,
                                bool by_pair) const;
  Batch redone_sums(const Graph& graph, std::span<const WeightEdit> changes, Vertex slots) const;

  Executor executor_;
  AgeingOptions options_;
  Zone zone_;

  Window window_;
  // Without its cohorts and counts.
  WindowFacts facts_;
  // Made when first a contact leaves a window that has had fractions.
  std::optional<PairCounts> counts_;
};

}  // namespace shoal
