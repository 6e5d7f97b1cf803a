// The rows of a log, put aside until their step comes. All input is read and checked before the first
// step, in any row order, and yet memory holds only the steps in hand. Rows are kept as sorted runs.
#pragma once

#include <span>
#include <vector>

#include "io/table/rows.hpp"
#include "run/feeds/run_store.hpp"

namespace shoal {

class Spool {
 public:
  // Besides a row's time and ends. Short of all, it comes back as an addition without a file, a line or an
  // end.
  enum class Keeps : std::uint8_t { kNothing, kWeight, kAll };

  struct Run {
    RunStore::Place place;
    std::size_t size = 0;
    // How much of each row is stored.
    std::size_t stride = 0;
    Micros earliest = 0;
    Micros latest = 0;
    // What its rows' lines count from.
    std::size_t first_line = 0;
  };

  explicit Spool(int threads) : store_(std::make_unique<RunStore>(threads)) {}

  // For rows that are ordered by time. Any thread may store a run, and the runs are then added in order.
  Run store(std::span<const InputRow> rows, Keeps keeps) const;
  void add_run(Run run);
  void add_run(std::span<const InputRow> rows, Keeps keeps) { add_run(store(rows, keeps)); }

  std::size_t run_count() const { return runs_.size(); }
  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }

  // Of the runs from `first_run` on. Without a row, the highest and the lowest time there is.
  Micros earliest(std::size_t first_run = 0) const;
  Micros latest(std::size_t first_run = 0) const;
  // A time before which there are rows, and few more than `count` unless the runs overlap. It needs a row.
  Micros time_covering(std::size_t count) const;

  // Moves the rows before `until` to the end of `out`, run after run.
  void pull(const Executor& executor, Micros until, Array<InputRow>& out);

  // Drops the rows before `until` from `first_run` on, and returns how many.
  std::size_t drop(Micros until, std::size_t first_run);

  // These two, too, are for the runs from `first_run` on.
  std::size_t count_before(Micros until, std::size_t first_run) const;
  // Takes out the rows from one time up to another, run after run. That may make two runs of one.
  Array<InputRow> take(Micros from, Micros until, std::size_t first_run);

  // These two are for the runs from `first_run` up to `last_run`, and change nothing.
  Array<InputRow> rows_of(const Executor& executor, std::size_t first_run, std::size_t last_run) const;
  // The rows from one time up to another. Once they are more than `most`, it stops counting.
  std::size_t count_between(Micros from, Micros until, std::size_t first_run, std::size_t last_run,
                            std::size_t most) const;

  // The end of the fewest runs from `first_run` on that have `rows` rows, or `last_run`.
  std::size_t runs_covering(std::size_t rows, std::size_t first_run, std::size_t last_run) const;

 private:
  void advance(Run& run, std::size_t rows);

  std::unique_ptr<RunStore> store_;
  std::vector<Run> runs_;
  std::size_t size_ = 0;
};

}  // namespace shoal
