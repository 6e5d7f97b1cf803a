#include "analysis/history/calendar.hpp"

#include <fmt/format.h>

#include <cmath>

#include "io/time/time_format.hpp"

namespace shoal {
namespace {

bool is_log(const History& history) { return history.options().every.has_value(); }

std::optional<Micros> counted_time(std::string_view text) {
  const std::optional<double> seconds = parse_number(text, DecimalMark::kPoint);
  return seconds ? std::optional(std::llround(*seconds * kSecond)) : std::nullopt;
}

std::optional<Micros> calendar_time(const std::string& text, Zone& zone) {
  const TimeFormat format = TimeFormat::guessed({&text, 1});
  const std::optional<Zone::Instant> instant =
      format.needs_order() || format.is_number() ? std::nullopt : format.parse(text, zone);
  return instant ? std::optional(instant->time) : std::nullopt;
}

Micros written_time(const std::string& text, Zone& zone) {
  const std::optional<Micros> counted = counted_time(text);
  return counted ? *counted : calendar_time(text, zone).value_or(0);
}

// How many steps have begun by then.
std::size_t steps_begun(const History& history, Micros time, Zone& zone) {
  const auto has_begun = [&](const StepRow& step) { return written_time(step.time, zone) <= time; };
  return static_cast<std::size_t>(std::ranges::partition_point(history.steps(), has_begun) -
                                  history.steps().begin());
}

std::string as_days_and_hours(Micros time) {
  std::string text;
  Micros rest = std::abs(time);
  for (const auto& [unit, name] :
       {std::pair(kDay, "d"), std::pair(kHour, "h"), std::pair(60 * kSecond, "min")}) {
    if (rest >= unit) text += fmt::format(" {} {}", rest / unit, name);
    rest %= unit;
  }
  if (rest > 0) text += fmt::format(" {} s", format_seconds(rest));
  return text.empty() ? "0 h" : (time < 0 ? "-" : "") + text.substr(1);
}

// From 2024-03-25T14:00:00Z.
std::string with_clock(const std::string& time) {
  return time.substr(0, 10) + " " + time.substr(11, time.substr(17, 2) == "00" ? 5 : 8);
}

// From "2d", "36h" or "2 d 3 h".
std::optional<Micros> from_days_and_hours(std::string_view text) {
  Micros sum = 0;
  try {
    for (text = trim(text); !text.empty();) {
      const std::size_t unit = text.find_first_not_of("0123456789. ");
      if (unit == std::string_view::npos || unit == 0) return std::nullopt;
      const std::string_view part = text.substr(0, text.find_first_of("0123456789", unit));
      if (parse_number(trim(part.substr(0, unit))) != 0)
        sum += std::llround(Period::parse(trim(part), "").typical_micros());
      text.remove_prefix(part.size());
    }
  } catch (const OptionError&) {
    return std::nullopt;
  }
  return sum;
}

[[noreturn]] void refuse_step(const History& history, const std::string& when) {
  throw InputError(fmt::format(
      "{}: there is no step {}; choose one from {} to {}, written like those or as a step's number",
      history.folder().string(), all_digits(when) ? when : "at " + quote(when), describe_step(history, 0),
      describe_step(history, history.last())));
}

std::size_t position_of_snapshot(const History& history, const std::string& when) {
  const std::vector<StepRow>& steps = history.steps();
  const auto is_named = [&](const StepRow& step) { return step.time == when; };
  const auto mentions = [&](const StepRow& step) { return step.time.find(when) != std::string::npos; };
  auto found = std::ranges::find_if(steps, is_named);
  if (found == steps.end() && std::ranges::count_if(steps, mentions) == 1)
    found = std::ranges::find_if(steps, mentions);
  if (found == steps.end()) refuse_step(history, when);
  return static_cast<std::size_t>(found - steps.begin());
}

std::size_t find_position(const History& history, const std::string& when, bool is_since) {
  const std::vector<StepRow>& steps = history.steps();
  if (const std::optional<std::uint64_t> number = parse_digits(when)) {
    if (is_since && *number < steps[0].index) return 0;
    if (*number - steps[0].index >= steps.size()) refuse_step(history, when);
    return *number - steps[0].index;
  }
  if (when.empty()) refuse_step(history, when);
  if (!is_log(history)) return position_of_snapshot(history, when);

  Zone zone(history.options().read.timezone);
  const bool is_counted = counted_time(steps[0].time).has_value();
  const std::optional<Micros> dated = calendar_time(when, zone);
  const std::optional<Micros> from = dated || !is_counted ? dated : from_days_and_hours(when);
  if (!from) refuse_step(history, when);
  const bool is_whole_day = dated && !contains(when, ':') && zone.to_wall(*from) % kDay == 0;
  const Micros time =
      is_whole_day && !is_since ? Period{Period::Unit::kDays, 1}.step_end(*from, zone) - 1 : *from;
  const std::size_t begun = steps_begun(history, time, zone);
  const Period& every = *history.options().every;
  const bool is_past =
      !every.is_rows() && *from >= every.step_end(written_time(steps.back().time, zone), zone);
  if (is_past || (begun == 0 && !is_since)) refuse_step(history, when);
  return std::max<std::size_t>(begun, 1) - 1;
}

}  // namespace

std::size_t position_at(const History& history, const std::string& when) {
  return find_position(history, when, false);
}
std::size_t position_since(const History& history, const std::string& when) {
  return find_position(history, when, true);
}

std::size_t last_position_before(const History& history, const std::string& time) {
  Zone zone(history.options().read.timezone);
  return std::max<std::size_t>(steps_begun(history, written_time(time, zone) - 1, zone), 1) - 1;
}

std::string describe_time(const std::string& time) {
  if (const std::optional<Micros> counted = counted_time(time)) return as_days_and_hours(*counted);
  return time.size() < 19 || time.substr(11, 8) == "00:00:00" ? time.substr(0, 10) : with_clock(time);
}

std::string date_of(const History& history, std::size_t position) {
  const StepRow& step = history.steps()[position];
  if (!is_log(history)) return step.time == std::to_string(step.index) ? "" : step.time;
  if (const std::optional<Micros> counted = counted_time(step.time)) return as_days_and_hours(*counted);
  const Period::Unit unit = history.options().every->unit;
  const bool has_clock = unit == Period::Unit::kMicros || unit == Period::Unit::kRows;
  if (!has_clock || step.time.size() < 19) return step.time.substr(0, 10);
  return with_clock(step.time);
}

std::string describe_step(const History& history, std::size_t position) {
  const std::string date = printable(date_of(history, position));
  const std::size_t index = history.steps()[position].index;
  return date.empty() ? fmt::format("step {}", index) : fmt::format("{} (step {})", date, index);
}

}  // namespace shoal
