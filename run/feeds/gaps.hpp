// Finds long stretches without rows, which is what a mistyped year or a lost night looks like.
#pragma once

#include <span>
#include <vector>

#include "io/time/period.hpp"
#include "run/ledger.hpp"

namespace shoal {

class GapFinder {
 public:
  struct Mark {
    Micros time;
    std::size_t file;
    std::size_t line;
  };
  struct Gap {
    // On the far side, which is the one without earlier runs' rows, or else with fewer.
    Mark outlier;
    Micros length;
    std::size_t far_rows;
    std::size_t near_rows;
    Micros near_span;

    // Whether it cuts off so few rows, by so much more than lies between the others, that they are a mistake.
    bool cuts_off_strays(const Period& every) const;
  };

  // Finds the gaps that are longer than `longest`, and those that may cut off strays.
  explicit GapFinder(double longest);

  // Rows without a gap between them.
  struct Island {
    Mark first;
    Mark last;
    std::size_t rows;
    bool is_anchor = false;
  };

  // For rows that are ordered by time, on any thread. They are then added in order, with the line that theirs
  // count from.
  std::vector<Island> islands_among(std::span<const InputRow> rows, std::size_t file) const;
  void add(std::span<const Island> islands, std::size_t first_line);

  // A time that is known to be right, and the rows that have led up to it.
  void add_anchor(Micros time, const Ledger& taken);

  std::size_t size() const { return islands_.size(); }
  void forget_from(std::size_t size) { islands_.resize(size); }

  std::vector<Gap> gaps();

 private:
  bool is_gap(Micros from, Micros until) const { return static_cast<double>(until - from) > longest_; }

  double longest_;
  std::vector<Island> islands_;
};

// Whether so long has passed between the rows taken in and `next` that a whole day's export seems to be
// missing.
bool misses_a_night(const Ledger& taken, Micros next);

}  // namespace shoal
