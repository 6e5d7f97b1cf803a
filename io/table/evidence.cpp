#include "io/table/evidence.hpp"

#include <cmath>
#include <set>

#include "io/text/numbers.hpp"
#include "io/text/strings.hpp"
#include "io/time/calendar_text.hpp"
#include "io/time/spells.hpp"

namespace shoal {
namespace {

// A few bad rows must not change how the file is read.
template <class Test>
bool most_pass(Values values, const Test& test) {
  return 2 * static_cast<std::size_t>(std::ranges::count_if(values, test)) > values.size();
}

}  // namespace

bool are_signs(Values values) {
  return most_pass(values, [](const std::string& value) { return value == "+" || value == "-"; });
}

Operator operator_of(std::string_view text) {
  const std::string word = lower_case(text);
  if (word == "+" || word == "+1" || word == "1" || word == "add" || word == "insert") return Operator::kAdds;
  if (word == "-" || word == "remove" || word == "delete") return Operator::kRemoves;
  return word == "-1" ? Operator::kTakesOne : Operator::kUnknown;
}

bool are_operators(Values values) {
  return most_pass(values, [](const std::string& value) {
    return !parse_number(value) && operator_of(value) != Operator::kUnknown;
  });
}

bool are_numbers(Values values) {
  return most_pass(values, [](const std::string& value) { return parse_number(value).has_value(); });
}

bool are_row_numbers(Values values) {
  std::size_t next = !values.empty() && values[0] == "0" ? 0 : 1;
  return std::ranges::all_of(values, [&](const std::string& value) { return parse_digits(value) == next++; });
}

bool are_durations(Values values) {
  return most_pass(values, [](const std::string& value) { return parse_duration(value).has_value(); });
}

bool are_spell_lists(Values values) { return most_pass(values, is_spell_list); }

bool are_bracketed_lists(Values values) {
  return most_pass(values,
                   [](const std::string& value) { return value.starts_with('[') && value.ends_with(']'); });
}

bool are_dates(Values values) {
  return most_pass(values, [](const std::string& value) {
    // 2024-061 is more often an id than the 61st day of a year.
    const bool is_ordinal = value.size() == 8 && value[4] == '-' && all_digits(value.substr(5));
    return !is_ordinal && !parse_number(value) && parse_calendar_time(value);
  });
}

bool are_clock_times(Values values) { return most_pass(values, is_clock_time); }

bool are_halves_of_day(Values values) {
  return most_pass(values, [](const std::string& value) {
    return lower_case(value) == "am" || lower_case(value) == "pm";
  });
}

bool are_epoch_times(Values values) {
  std::set<double> distinct;
  const auto is_recent = [&](const std::string& value) {
    double seconds = parse_number(value).value_or(0);
    if (contains(lower_case(value), 'e') || !std::isfinite(seconds)) return false;
    while (seconds >= 1e11) seconds /= 1000;
    distinct.insert(seconds);
    // Weights that were scaled up tend to be round.
    return seconds > 6e8 && seconds < 2.5e9 && std::fmod(seconds, 1e5) != 0;
  };
  return 10 * static_cast<std::size_t>(std::ranges::count_if(values, is_recent)) > 9 * values.size();
}

bool are_ascending(Values values) {
  std::size_t rises = 0;
  for (std::size_t i = 1; i < values.size(); ++i) {
    const std::optional<double> before = parse_number(values[i - 1]);
    const std::optional<double> after = parse_number(values[i]);
    if (!before || !after || *after < *before) return false;
    rises += *after > *before ? 1 : 0;
  }
  return rises >= 5;
}

double share_found_in(Values values, Values others) {
  const std::set<std::string_view> known(others.begin(), others.end());
  const auto found =
      std::ranges::count_if(values, [&](const std::string& value) { return known.contains(value); });
  return values.empty() ? 0 : static_cast<double>(found) / static_cast<double>(values.size());
}

}  // namespace shoal
