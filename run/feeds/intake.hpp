// Reads a run's logs into the spool: each row once, none late, and none at a time that must be a mistake.
#pragma once

#include <optional>
#include <span>

#include "run/facts.hpp"
#include "run/feeds/gaps.hpp"
#include "run/feeds/repeats.hpp"

namespace shoal {

struct TimelineOptions {
  Period every;
  // Empty steps in a row beyond which a time is taken for a mistake. Without it, a few rows that lie far from
  // all others are taken for one too.
  std::optional<std::size_t> max_gap;
  bool accept_late_rows = false;
  RepeatedRows repeated_rows = RepeatedRows::kJudge;
  // Orders rows of the same time by their ids, and not as they were read.
  bool canonical_order = false;
  // Passes over input that has been taken in before.
  bool recognise_inputs = false;
};

// The rows that wait for their step, and what is known of all that came before.
struct Backlog {
  Spool spool;
  // Rows that have left the spool, by time.
  Array<InputRow> pending;
  // In their place, while the saved end of their step may make them needless.
  std::function<Array<InputRow>()> unread_pending;
  // All rows before this time have left the spool.
  Micros pulled_until = INT64_MIN;
  // The end of the last closed step; rows before it are late.
  Micros closed_until = INT64_MIN;
  // Of the rows that have left the spool.
  Ledger ledger;
  std::vector<KnownInput> known;

  void read_pending() {
    if (unread_pending) pending = std::exchange(unread_pending, {})();
  }
};

// As the user would write it: a change log's times are its step numbers.
std::string describe_time(Content content, const Zone& zone, Micros time);

// Returns the time from which no step may be closed, because a last line may prove to be half of one. Throws
// InputError.
Micros take_in(const Executor& executor, Reader& reader, std::span<OpenInput> inputs,
               const TimelineOptions& options, Backlog& backlog);

}  // namespace shoal
