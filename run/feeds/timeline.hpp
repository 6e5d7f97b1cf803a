// Cuts a timed log, or a change log, into steps, and remembers across runs how far it has come.
//
// A step is closed once a row has been seen that belongs after it. Until then it is provisional: its
// rows are part of the saved state, and a run that brings more for it does the step again.
#pragma once

#include <optional>
#include <span>

#include "run/feeds/intake.hpp"

namespace shoal {

struct Slice {
  Micros start;
  Micros end;
  std::span<const InputRow> rows;
  bool provisional;
};

class Timeline {
 public:
  // A change log's times are its step numbers, and it always has a step 0.
  // `executor` orders the rows of a step. Unlike the reader's, it must not stop where the state is saved.
  Timeline(const Executor& executor, Reader& reader, Content content, const TimelineOptions& options);

  void read(std::span<OpenInput> inputs);

  // The next step, which stays the next until pop().
  std::optional<Slice> peek();
  void pop(const Slice& slice);

  std::size_t steps_left() const;
  std::string describe(Micros time) const { return describe_time(content_, zone_, time); }

  // Makes the steps go on until the last of these intervals that ends has done so.
  void outlast(std::span<const InputRow> rows);

  // Adds its inputs to those in `facts`.
  void save(Facts& facts) const;
  void recall(Facts& facts);

  // As in Feed.
  bool has_kept_open_step() const { return has_kept_open_step_; }
  std::size_t open_rows_worth_keeping() const;

 private:
  void check_steps() const;
  void pull(Micros until);
  void pull_all();
  void enter_in_ledger(std::span<const InputRow> rows);
  bool has_interval_left() const { return last_end_ != INT64_MIN && backlog_.closed_until <= last_end_; }
  std::span<const InputRow> waiting() const {
    return std::span<const InputRow>(backlog_.pending).subspan(taken_);
  }
  std::optional<Slice> peek_by_time();
  std::optional<Slice> peek_by_rows();

  Executor executor_;
  Reader& reader_;
  Content content_;
  TimelineOptions options_;
  Zone zone_;
  Backlog backlog_;
  // Of the pending rows, those that are done with.
  std::size_t taken_ = 0;
  // As take_in() has returned it.
  Micros held_from_ = INT64_MAX;
  Micros last_end_ = INT64_MIN;
  bool has_kept_open_step_ = false;
  // This run's input has reached back into the last run's open step, as the next one's probably will.
  bool has_added_to_open_step_ = false;
  std::size_t provisional_steps_ = 0;
  std::size_t provisional_rows_ = 0;
};

}  // namespace shoal
