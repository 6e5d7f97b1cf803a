// What comes out of any input: rows, and an account of every line that did not become one.
#pragma once

#include <any>
#include <array>
#include <cstdint>
#include <functional>
#include <numeric>
#include <string>
#include <string_view>
#include <vector>

#include "core/graph/batch.hpp"
#include "io/text/names.hpp"
#include "io/time/zone.hpp"
#include "parallel/sort.hpp"

namespace shoal {

enum class Content : std::uint8_t { kGraph, kLog, kChanges };

// As the file of a row that came with the saved state.
inline constexpr std::uint64_t kEarlierRun = (1 << 21) - 1;

// As the end of a row that is no interval, and of one that never ends.
inline constexpr Micros kNoEnd = INT64_MIN;
inline constexpr Micros kOpenEnd = INT64_MAX;

struct InputRow {
  Micros time;  // in a change log, the step
  Name source;
  Name target;
  double weight;
  std::uint64_t line : 40;
  std::uint64_t file : 21;
  std::uint64_t op : 3;
  // The last moment at which it counts.
  Micros until;

  Op operation() const { return static_cast<Op>(op); }
};

inline InputRow make_row(Op op, Name source, Name target, double weight, Micros time = 0,
                         std::size_t line = 0) {
  return {time,
          source,
          target,
          weight,
          line & ((std::uint64_t{1} << 40) - 1),
          0,
          static_cast<std::uint64_t>(op) & 7,
          kNoEnd};
}

// Rows of one time keep their order.
template <class Timed>
void sort_by_time(const Executor& executor, Array<Timed>& rows) {
  if (is_ascending(executor, rows.size(), [&](std::size_t i) { return rows[i].time; })) return;
  sort_by_key(executor, rows,
              [](const Timed& row) { return static_cast<std::uint64_t>(row.time - kEarliestTime); });
}

enum class Cause : std::uint8_t { kFieldCount, kQuoting, kId, kEncoding, kWeight, kTime, kChange, kNumber };

inline constexpr std::array<std::string_view, 8> kCauseNames{"wrong_field_count", "bad_quoting", "empty_id",
                                                             "bad_encoding",      "bad_weight",  "bad_time",
                                                             "bad_change",        "bad_number"};

struct BadRow {
  std::size_t line;
  Cause cause;
  std::string message;  // what is wrong, and what to do
  std::string text;
};

struct RowCounts {
  std::size_t used = 0;
  std::size_t header = 0;  // titles too
  std::size_t comment = 0;
  std::size_t blank = 0;
  std::size_t zero_weight = 0;
  std::size_t already_read = 0;
  // By --exclude and by --where, and as the other end's record of a call.
  std::size_t excluded = 0;
  std::size_t filtered_out = 0;
  std::size_t mirrored = 0;
  // In an exchange's log: a number withheld or never dialled, and the legs that do not stand for their call.
  std::size_t without_party = 0;
  std::size_t other_legs = 0;
  std::array<std::size_t, kCauseNames.size()> rejected_by_cause{};

  // These three are also counted as used.
  std::size_t corrected = 0;
  std::size_t late = 0;
  std::size_t repeated_hour = 0;
  // Lines of totals, which are also counted as headers, and cells that have given a row for each recipient.
  std::size_t totals = 0;
  std::size_t lists = 0;
  // Rows with a quoted field that holds what look like other rows.
  std::size_t swallowing = 0;

  std::size_t rejected() const {
    return std::accumulate(rejected_by_cause.begin(), rejected_by_cause.end(), std::size_t{0});
  }
  std::size_t data() const {
    return used + zero_weight + already_read + excluded + filtered_out + mirrored + without_party +
           other_legs + rejected();
  }

  RowCounts& operator+=(const RowCounts& other) {
    for (const auto count :
         {&RowCounts::used, &RowCounts::header, &RowCounts::comment, &RowCounts::blank,
          &RowCounts::zero_weight, &RowCounts::already_read, &RowCounts::excluded, &RowCounts::filtered_out,
          &RowCounts::mirrored, &RowCounts::corrected, &RowCounts::late, &RowCounts::repeated_hour,
          &RowCounts::without_party, &RowCounts::other_legs, &RowCounts::totals, &RowCounts::lists,
          &RowCounts::swallowing}) {
      this->*count += other.*count;
    }
    for (std::size_t i = 0; i < rejected_by_cause.size(); ++i)
      rejected_by_cause[i] += other.rejected_by_cause[i];
    return *this;
  }
};

// The rows of a stretch of one file.
struct RowBlock {
  Array<InputRow> rows;
  std::vector<BadRow> bad;
  RowCounts counts;
  bool weighted = false;  // some row gave a weight
  std::size_t lines = 0;
  // What the lines of `rows` count from. It is known only when the blocks before this one have been read.
  std::size_t first_line = 0;
  // The same for the same rows in any order, where the reader wants to know.
  std::uint64_t sum_of_rows = 0;
  // The line at which reading cannot go on, even past bad rows.
  std::optional<std::size_t> runaway;
  std::optional<std::size_t> completes_known;
  // The rows of a last line that has no line end. If the line goes on, they are not among the others.
  std::vector<InputRow> unfinished;
  bool line_goes_on = false;
  // While the decimal mark is open: a weight such as 1.250 was read with a point, or one had a decimal comma.
  bool guesses_point = false;
  bool shows_comma = false;
  // Blocks are taken one at a time, which bounds the speed on many threads. So what need not be done in order
  // is done before, and leaves its result here, or is left here for afterwards.
  std::any prepared;
  std::function<void(const RowBlock&)> rest_of_work;

  void finish() {
    if (rest_of_work) std::exchange(rest_of_work, {})(*this);
  }
};

}  // namespace shoal
