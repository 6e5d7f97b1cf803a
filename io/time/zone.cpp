#include "io/time/zone.hpp"

#include <cctz/time_zone.h>
#include <date/date.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "io/text/strings.hpp"
#include "io/time/calendar_text.hpp"
#include "shoal/errors.hpp"

namespace shoal {
namespace {

using Moment = cctz::time_point<cctz::seconds>;

Moment moment_of(Micros time) { return Moment(cctz::seconds(floor_divide(time, kSecond))); }
Micros to_micros(Moment time) { return time.time_since_epoch().count() * kSecond; }

std::string fraction_text(Micros micros) {
  std::string text = fmt::format(".{:06}", micros);
  return text.erase(text.find_last_not_of(".0") + 1);
}

}  // namespace

Zone::Zone(const std::string& name) {
  if (const std::optional<Micros> offset = parse_offset(name)) {
    offset_ = *offset;
    return;
  }
  cctz::time_zone rules;
  // The library would also take a path.
  const bool is_name = !name.empty() && is_letter(name[0]) && name.find_first_of(".:") == std::string::npos;
  if (!is_name || !cctz::load_time_zone(name, &rules)) {
    throw OptionError(fmt::format(
        "there is no time zone {}; use a name such as Europe/Istanbul or an offset such as +03:00",
        quote(name)));
  }
  rules_ = std::make_shared<cctz::time_zone>(rules);
  sure_until_ = sure_from_;
}

Zone::Instant Zone::look_up(Micros wall) {
  using Found = cctz::time_zone::civil_lookup;
  const cctz::civil_second second = cctz::civil_second() + floor_divide(wall, kSecond);
  const Found found = rules_->lookup(second);
  if (found.kind == Found::SKIPPED) return {to_micros(found.trans), Fit::kSkipped};
  const Micros offset = floor_divide(wall, kSecond) * kSecond - to_micros(found.pre);
  if (found.kind == Found::REPEATED) return {wall - offset, Fit::kRepeated};
  // Two days from any change of the clocks, a wall time can only mean one thing. Past the last change that
  // the library lists, it still follows the zone's rule, and each time is looked up.
  const auto wall_of = [](const cctz::civil_second& at) { return (at - cctz::civil_second()) * kSecond; };
  cctz::time_zone::civil_transition change;
  offset_ = offset;
  sure_from_ = rules_->prev_transition(found.pre + cctz::seconds(1), &change) ? wall_of(change.to) + 2 * kDay
                                                                              : INT64_MIN;
  if (rules_->next_transition(found.pre, &change)) {
    sure_until_ = wall_of(change.from) - 2 * kDay;
  } else {
    const auto is_the_same_after = [&](Micros days) {
      return to_wall(wall + days * kDay) - wall - days * kDay == offset;
    };
    const bool has_no_rule = std::ranges::all_of(std::array{90, 180, 270}, is_the_same_after);
    sure_until_ = has_no_rule ? INT64_MAX : INT64_MIN;
  }
  return {wall - offset, Fit::kOnce};
}

Micros Zone::to_wall(Micros time) const {
  return time + (rules_ ? rules_->lookup(moment_of(time)).offset * kSecond : offset_);
}

std::optional<Micros> Zone::offset_called(const std::string& abbreviation, Micros wall) const {
  if (!rules_) return std::nullopt;
  for (const Micros time : {wall - kDay, wall + kDay}) {
    const cctz::time_zone::absolute_lookup found = rules_->lookup(moment_of(time));
    if (lower_case(found.abbr) == abbreviation) return found.offset * kSecond;
  }
  return std::nullopt;
}

std::string Zone::format(Micros time) const {
  const Micros wall = to_wall(time);
  const Micros days = floor_divide(wall, kDay);
  const date::year_month_day day{date::sys_days(date::days(days))};
  const Micros seconds = (wall - days * kDay) / kSecond;
  const Micros minutes_ahead = (wall - time) / kSecond / 60;
  const std::string offset = minutes_ahead == 0
                                 ? "Z"
                                 : fmt::format("{}{:02}:{:02}", minutes_ahead < 0 ? '-' : '+',
                                               std::abs(minutes_ahead) / 60, std::abs(minutes_ahead) % 60);
  return fmt::format("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}{}{}", static_cast<int>(day.year()),
                     static_cast<unsigned>(day.month()), static_cast<unsigned>(day.day()), seconds / 3600,
                     seconds / 60 % 60, seconds % 60, fraction_text((wall - days * kDay) % kSecond), offset);
}

std::string Zone::describe(Micros time) const {
  return std::abs(time) < 100'000'000 * kSecond ? format_seconds(time) : format(time);
}

std::string format_seconds(Micros time) {
  return fmt::format("{}{}{}", time < 0 ? "-" : "", std::abs(time) / kSecond,
                     fraction_text(std::abs(time) % kSecond));
}

}  // namespace shoal
