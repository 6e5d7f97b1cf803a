// How a column writes its times, and reading them that way.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "io/time/zone.hpp"

namespace shoal {

enum class DateOrder : std::uint8_t { kUnknown, kDayFirst, kMonthFirst, kYearFirst };

// What small whole numbers in a column of times stand for: 2023, 202301 and 41699 are dates as well as
// counts.
enum class NumberKind : std::uint8_t { kUnknown, kCounts, kYears, kMonths, kSpreadsheetDays };

// kCounts unless the text fits one of the others.
NumberKind number_kind_of(std::string_view text);

class TimeFormat {
 public:
  // From --time-format: s, ms, us, ns, excel, dmy, mdy, ymd or a strptime pattern. Throws OptionError.
  static TimeFormat named(const std::string& name);

  // From the first values of a column.
  static TimeFormat guessed(std::span<const std::string> values);

  static TimeFormat of(NumberKind kind);

  // True while dates such as 6/1/2006 have been seen, and nothing has said which number is the month.
  bool needs_order() const { return has_open_dates_ && order_ == DateOrder::kUnknown; }
  DateOrder order() const { return order_; }
  void set_order(DateOrder order) { order_ = order; }

  bool is_number() const { return kind_ == Kind::kCount; }
  bool reads_iso() const { return kind_ == Kind::kCalendar; }

  // The microseconds in one count, or 0 unless the times are counts of a whole number of them.
  Micros whole_unit() const;

  // Nothing if the text is not a time in this format.
  std::optional<Zone::Instant> parse(std::string_view text, Zone& zone) const;

  // For a column of numbers, in this format's unit.
  std::optional<Zone::Instant> from_count(long double count) const;

  std::string describe() const;
  bool operator==(const TimeFormat&) const = default;

 private:
  enum class Kind : std::uint8_t { kCount, kSpreadsheetDays, kCalendar, kPattern };

  std::optional<Zone::Instant> parse_count(std::string_view text) const;

  Kind kind_ = Kind::kCount;
  // A count's unit is 10^-decimals seconds.
  int decimals_ = 0;
  DateOrder order_ = DateOrder::kUnknown;
  bool has_open_dates_ = false;
  std::string pattern_;
};

// What one date says about the order: nothing if it reads the same both ways or is not of that kind,
// and kUnknown if it could be either.
std::optional<DateOrder> order_shown_by(std::string_view text);

}  // namespace shoal
