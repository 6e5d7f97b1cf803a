// Dates and clock times as people and programs write them.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "io/time/zone.hpp"

namespace shoal {

struct CalendarTime {
  int year = 1970;
  int month = 1;
  int day = 1;
  Micros clock = 0;
  std::optional<Micros> offset;
  // In place of an offset: an abbreviation such as "pdt", in lower case.
  std::string zone_name;
  // Written as two numbers and a year. They were taken as day and month, and may be month and day.
  bool order_is_open = false;

  // Nothing for a date that does not exist.
  std::optional<Micros> wall_time() const;
  // The same in UTC. Nothing also for an abbreviation that is neither the zone's nor well known.
  std::optional<Zone::Instant> instant(Zone& zone) const;
  void swap_day_and_month() { std::swap(day, month); }
};

// ISO 8601 with its weeks and ordinal days, packed digits, and dates with slashes, dots or English month
// names, each with or without a clock time, AM or PM, and an offset.
std::optional<CalendarTime> parse_calendar_time(std::string_view text);

// False if the year has no such week. Monday is day 1.
bool set_week_date(int year, int week, int weekday, CalendarTime& time);

// An offset or an abbreviation. False if it can be neither.
bool set_zone(std::string_view text, CalendarTime& time);

// Z, UTC, GMT, +03, -0330, UTC+3 and the like.
std::optional<Micros> parse_offset(std::string_view text);

// A time of day and nothing else, such as 8:30 or 08:30:00 PM.
bool is_clock_time(std::string_view text);

}  // namespace shoal
