#include "io/time/time_format.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <vector>

#include "io/text/numbers.hpp"
#include "io/text/strings.hpp"
#include "io/time/pattern.hpp"
#include "shoal/errors.hpp"

namespace shoal {
namespace {

constexpr std::array<std::string_view, 4> kUnitFlags{"s", "ms", "us", "ns"};
constexpr std::array<std::string_view, 4> kUnitNames{"seconds", "milliseconds", "microseconds",
                                                     "nanoseconds"};

constexpr std::array<Micros, 3> kUnits{kSecond, 1000, 1};

// Days from the spreadsheets' day zero to 1970.
constexpr double kSpreadsheetEpoch = 25569;

bool is_packed_date(std::string_view text) {
  const std::optional<CalendarTime> time = all_digits(text) ? parse_calendar_time(text) : std::nullopt;
  return time && time->wall_time() && time->year >= 1950 && time->year < 2100;
}

std::optional<Zone::Instant> within_range(Zone::Instant instant) {
  return instant.time >= kEarliestTime && instant.time < kLatestTime ? std::optional(instant) : std::nullopt;
}

std::optional<Zone::Instant> rounded(long double micros) {
  if (!(std::abs(micros) < 0x1p62)) return std::nullopt;
  return within_range({std::llround(micros), Zone::Fit::kOnce});
}

}  // namespace

TimeFormat TimeFormat::named(const std::string& name) {
  TimeFormat format;
  if (const auto* unit = std::ranges::find(kUnitFlags, name); unit != kUnitFlags.end()) {
    format.decimals_ = 3 * static_cast<int>(unit - kUnitFlags.begin());
  } else if (name == "excel") {
    format.kind_ = Kind::kSpreadsheetDays;
  } else if (name == "dmy" || name == "mdy") {
    format.kind_ = Kind::kCalendar;
    format.order_ = name == "dmy" ? DateOrder::kDayFirst : DateOrder::kMonthFirst;
  } else if (name == "ymd") {
    format.kind_ = Kind::kCalendar;
    format.order_ = DateOrder::kYearFirst;
  } else if (contains(name, '%')) {
    if (name == "%s") return format;
    format.kind_ = Kind::kPattern;
    format.pattern_ = name;
  } else {
    throw OptionError(fmt::format(
        "--time-format {} is not known; use s, ms, us, ns, excel, dmy, mdy, ymd or a pattern such as "
        "'%d/%m/%Y %H:%M'",
        quote(name)));
  }
  return format;
}

TimeFormat TimeFormat::of(NumberKind kind) {
  constexpr std::array kNames{"s", "s", "%Y", "%Y%m", "excel"};
  return named(kNames[static_cast<std::size_t>(kind)]);
}

NumberKind number_kind_of(std::string_view text) {
  if (text.ends_with(".0")) text.remove_suffix(2);
  const std::uint64_t number = parse_digits(text).value_or(0);
  const auto is_year = [](std::uint64_t year) { return year >= 1500 && year < 2100; };
  if (is_year(number)) return NumberKind::kYears;
  if (is_year(number / 100) && number % 100 >= 1 && number % 100 <= 12) return NumberKind::kMonths;
  return number > 32000 && number < 55000 ? NumberKind::kSpreadsheetDays : NumberKind::kCounts;
}

TimeFormat TimeFormat::guessed(std::span<const std::string> values) {
  TimeFormat format;
  std::vector<double> sizes;
  std::size_t packed_dates = 0;
  for (const std::string& value : values) {
    if (const std::optional<double> number = parse_number(value); number && std::isfinite(*number)) {
      sizes.push_back(std::abs(*number));
    }
    packed_dates += is_packed_date(value) ? 1 : 0;
  }
  if (2 * sizes.size() > values.size() && 10 * packed_dates < 9 * sizes.size()) {
    // Any date from 1973 to 5138 has its own range of digits in each unit.
    std::ranges::sort(sizes);
    for (double size = sizes[sizes.size() / 2]; size >= 1e11 && format.decimals_ < 9; size /= 1000)
      format.decimals_ += 3;
    return format;
  }
  format.kind_ = Kind::kCalendar;
  for (const std::string& value : values) {
    const std::optional<CalendarTime> time = parse_calendar_time(value);
    format.has_open_dates_ = format.has_open_dates_ || (time && time->order_is_open);
    if (format.order_ == DateOrder::kUnknown)
      format.order_ = order_shown_by(value).value_or(DateOrder::kUnknown);
  }
  return format;
}

std::optional<Zone::Instant> TimeFormat::parse_count(std::string_view text) const {
  const std::optional<std::uint64_t> whole = parse_digits(text);
  if (whole && decimals_ == 9) return within_range({static_cast<Micros>(*whole / 1000), Zone::Fit::kOnce});
  const Micros unit = kUnits[static_cast<std::size_t>(std::min(decimals_, 6) / 3)];
  if (Micros time = 0; whole && !__builtin_mul_overflow(*whole, unit, &time))
    return within_range({time, Zone::Fit::kOnce});
  const std::optional<double> number =
      parse_number(text, contains(text, ',') ? DecimalMark::kComma : DecimalMark::kPoint);
  return number ? from_count(*number) : std::nullopt;
}

std::optional<Zone::Instant> TimeFormat::from_count(long double count) const {
  return rounded(decimals_ == 9 ? std::floor(count / 1000)
                                : count * kUnits[static_cast<std::size_t>(decimals_ / 3)]);
}

std::optional<Zone::Instant> TimeFormat::parse(std::string_view text, Zone& zone) const {
  if (kind_ == Kind::kCount) return parse_count(text);
  if (kind_ == Kind::kSpreadsheetDays) {
    // Spreadsheets print too few digits for anything finer than a second.
    const std::optional<double> days = parse_number(text);
    const auto wall =
        days ? rounded(std::round((*days - kSpreadsheetEpoch) * 86400) * kSecond) : std::nullopt;
    return wall ? within_range(zone.to_utc(wall->time)) : std::nullopt;
  }
  std::optional<CalendarTime> time;
  if (kind_ == Kind::kPattern) {
    time = parse_by_pattern(text, pattern_);
    // Whole numbers that have been through a column of floats.
    if (!time && text.ends_with(".0")) time = parse_by_pattern(text.substr(0, text.size() - 2), pattern_);
  } else if (order_ == DateOrder::kYearFirst && text.find_first_not_of("0123456789") == 2) {
    time = parse_calendar_time((text < "69" ? "20" : "19") + std::string(text));
  } else {
    time = parse_calendar_time(text);
  }
  if (!time) return std::nullopt;
  if (time->order_is_open && order_ == DateOrder::kUnknown && time->day != time->month) return std::nullopt;
  if (time->order_is_open && order_ == DateOrder::kMonthFirst) time->swap_day_and_month();
  const std::optional<Zone::Instant> instant = time->instant(zone);
  return instant ? within_range(*instant) : std::nullopt;
}

Micros TimeFormat::whole_unit() const {
  return is_number() && decimals_ < 9 ? kUnits[static_cast<std::size_t>(decimals_ / 3)] : 0;
}

std::string TimeFormat::describe() const {
  if (kind_ == Kind::kCount) return std::string(kUnitNames[static_cast<std::size_t>(decimals_ / 3)]);
  if (kind_ == Kind::kSpreadsheetDays) return "spreadsheet day numbers";
  if (kind_ == Kind::kPattern) return pattern_;
  if (order_ == DateOrder::kUnknown) return "dates";
  if (order_ == DateOrder::kYearFirst) return "dates, year first";
  return order_ == DateOrder::kDayFirst ? "dates, day first" : "dates, month first";
}

std::optional<DateOrder> order_shown_by(std::string_view text) {
  std::optional<CalendarTime> time = parse_calendar_time(text);
  if (!time || !time->order_is_open || time->day == time->month) return std::nullopt;
  const bool day_first = time->wall_time().has_value();
  time->swap_day_and_month();
  const bool month_first = time->wall_time().has_value();
  if (day_first != month_first) return day_first ? DateOrder::kDayFirst : DateOrder::kMonthFirst;
  return day_first ? std::optional(DateOrder::kUnknown) : std::nullopt;
}

}  // namespace shoal
