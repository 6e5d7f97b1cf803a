// Puts a log's times into the days that the confirmer counts in. It keeps 60 of them, so under a longer
// window a "day" is a week, a month or a year, and under one of 60 hours or less it is an hour, a minute or a
// second.
#pragma once

#include <optional>

#include "core/confirm/confirmer.hpp"
#include "io/time/period.hpp"

namespace shoal {

struct ConfirmOptions {
  // None for a tracker, whose host chooses when a step ends.
  std::optional<Period> every;
  std::optional<Period> window;
  std::optional<Period> half_life;
  bool unweighted = false;
};

class DayScale {
 public:
  DayScale(const ConfirmOptions& options, Zone zone);

  confirm::TieWeights::Rule rule() const;

  // Counts back from the last moment before `end`, from now on.
  confirm::StepDays move_to(Micros end);

  // The bit of that time's day, or none if it is too long ago.
  confirm::Days day_of(Micros time) const;
  Micros start_of(int age) const { return starts_[static_cast<std::size_t>(age)]; }

  // Such as "day" or "week".
  std::string_view unit_name() const { return unit_.name; }
  bool is_shorter_than_a_day() const { return unit_.period.unit == Period::Unit::kMicros; }
  const Zone& zone() const { return zone_; }

  struct Unit {
    std::string_view name;
    Period period;
  };

 private:
  std::int64_t number_of(Micros time);

  ConfirmOptions options_;
  Zone zone_;
  Unit unit_;
  // By age.
  std::array<Micros, confirm::kDaysKept> starts_{};
};

}  // namespace shoal
