// The rows of a log, put aside until their step comes. All input is read and checked before the first
// step, in any row order, and yet memory holds only the steps in hand. Rows are kept as sorted runs.
#pragma once

#include <span>
#include <vector>

#include "io/bytes/spill.hpp"
#include "io/table/rows.hpp"

namespace shoal {

class Spool {
 public:
  // Besides a row's time and ends. Short of all, it comes back as an addition without a file, a line or an
  // end.
  enum class Keeps : std::uint8_t { kNothing, kWeight, kAll };

  // The rows must be ordered by time.
  void add_run(std::span<const InputRow> rows, Keeps keeps);

  std::size_t run_count() const { return runs_.size(); }
  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }

  // These three need a row to be left.
  Micros earliest() const;
  Micros latest() const;
  // A time before which there are rows, and few more than `count` unless the runs overlap.
  Micros time_covering(std::size_t count) const;

  // Moves the rows before `until` to the end of `out`, run after run.
  void pull(const Executor& executor, Micros until, Array<InputRow>& out);

  // Drops the rows before `until` from `first_run` on, and returns how many.
  std::size_t drop(Micros until, std::size_t first_run);

  // These three, too, are for the runs from `first_run` on.
  std::size_t count_before(Micros until, std::size_t first_run) const;
  // Takes out the rows from one time up to another, run after run. That may make two runs of one.
  Array<InputRow> take(Micros from, Micros until, std::size_t first_run);
  void for_each_run(std::size_t first_run, FunctionRef<void(std::span<const InputRow>)> visit) const;

 private:
  struct Run {
    std::uint64_t offset;
    std::size_t size;
    std::size_t stride;  // how much of each row is stored
    Micros earliest;
    Micros latest;
  };

  Micros time_at(const Run& run, std::size_t row) const;
  std::size_t count_before(const Run& run, Micros until) const;
  void read(const Run& run, InputRow* out, Array<char>& buffer) const;
  void advance(Run& run, std::size_t rows);

  Spill bytes_;
  std::vector<Run> runs_;
  std::size_t size_ = 0;
  std::string buffer_;
};

}  // namespace shoal
