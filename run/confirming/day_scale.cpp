#include "run/confirming/day_scale.hpp"

#include <cmath>

namespace shoal {
namespace {

constexpr std::array kDayUnits{DayScale::Unit{"second", {Period::Unit::kMicros, kSecond}},
                               DayScale::Unit{"minute", {Period::Unit::kMicros, 60 * kSecond}},
                               DayScale::Unit{"hour", {Period::Unit::kMicros, kHour}},
                               DayScale::Unit{"day", {Period::Unit::kDays, 1}},
                               DayScale::Unit{"week", {Period::Unit::kDays, 7, true}},
                               DayScale::Unit{"month", {Period::Unit::kMonths, 1}},
                               DayScale::Unit{"year", {Period::Unit::kMonths, 12}}};

// How far back rows matter. After four half-lives, a day counts a sixteenth.
double reach_of(const ConfirmOptions& options) {
  if (options.window) return options.window->typical_micros();
  if (options.half_life) return 4 * options.half_life->typical_micros();
  return std::max<double>(30 * kDay, options.every ? 4 * options.every->typical_micros() : 0);
}

// The shortest that covers the reach. But hours show who sleeps when, so they are only for steps of hours.
DayScale::Unit unit_for(const ConfirmOptions& options) {
  const bool is_daily = options.every && options.every->typical_micros() >= kDay;
  const double reach = std::max<double>(reach_of(options), is_daily ? 3 * kDay : 0);
  for (const DayScale::Unit& unit : kDayUnits) {
    if (reach <= confirm::kDaysKept * unit.period.typical_micros()) return unit;
  }
  return kDayUnits.back();
}

}  // namespace

DayScale::DayScale(const ConfirmOptions& options, Zone zone)
    : options_(options), zone_(std::move(zone)), unit_(unit_for(options)) {}

confirm::TieWeights::Rule DayScale::rule() const {
  return {.half_life =
              options_.half_life ? options_.half_life->typical_micros() / unit_.period.typical_micros() : 0,
          .lasts = !options_.window && !options_.half_life,
          .unweighted = options_.unweighted};
}

// Days and months differ in length, but never by enough to round wrongly.
std::int64_t DayScale::number_of(Micros time) {
  if (is_shorter_than_a_day()) return floor_divide(unit_.period.step_start(time, zone_), unit_.period.count);
  return std::llround(static_cast<double>(zone_.to_wall(unit_.period.step_start(time, zone_))) /
                      unit_.period.typical_micros());
}

confirm::StepDays DayScale::move_to(Micros end) {
  Micros start = end;
  for (Micros& one : starts_) one = start = unit_.period.step_start(start - 1, zone_);
  const confirm::Days oldest = options_.window ? day_of(options_.window->before(end, zone_)) : 0;
  return {number_of(end - 1), number_of(end), oldest != 0 ? confirm::span_of(oldest) : confirm::kDaysKept};
}

confirm::Days DayScale::day_of(Micros time) const {
  if (time >= starts_[0]) return 1;
  const auto age = std::ranges::lower_bound(starts_, time, std::greater<>{}) - starts_.begin();
  return confirm::Days{1} << age & confirm::kAllDays;
}

}  // namespace shoal
