#include "io/table/conditions.hpp"

#include <fmt/format.h>

#include <array>

#include "io/text/numbers.hpp"
#include "io/text/strings.hpp"
#include "shoal/errors.hpp"

namespace shoal {
namespace {

using Test = Condition::Test;

struct Sign {
  std::string_view text;
  Test test;
};

// The longer ones come first.
constexpr std::array kSigns{Sign{"!=", Test::kNotAmong}, Sign{"==", Test::kAmong}, Sign{"<=", Test::kAtMost},
                            Sign{">=", Test::kAtLeast},  Sign{"=", Test::kAmong},  Sign{"<", Test::kLess},
                            Sign{">", Test::kGreater}};

Condition parse_condition(std::string_view text) {
  const std::size_t at = std::min(text.find_first_of("!=<>"), text.size());
  const auto* sign =
      std::ranges::find_if(kSigns, [&](const Sign& any) { return text.substr(at).starts_with(any.text); });
  if (at > 0 && sign != kSigns.end()) {
    const std::string_view value = trim(text.substr(at + sign->text.size()));
    Condition condition{std::string(trim(text.substr(0, at))), sign->test, split(value, ',')};
    if (value.empty()) condition.values = {""};
    const std::optional<double> bound = parse_number(value, DecimalMark::kPoint);
    condition.bound = bound.value_or(0);
    if (bound || sign->test <= Test::kNotAmong) return condition;
  }
  throw OptionError(
      fmt::format("--where {} is no test of a column; write one such as disposition=ANSWERED, "
                  "'type!=sms,mms' or 'duration>0'",
                  quote(text)));
}

}  // namespace

std::optional<bool> Condition::holds_for(std::string_view value) const {
  // A column of floats has 0.0 for 0, and True is true.
  const auto is_same = [&](const std::string& wanted) {
    if (value.size() == wanted.size()) return value == wanted || lower_case(value) == lower_case(wanted);
    return (contains(value, '.') || contains(wanted, '.')) && parse_number(value) &&
           parse_number(value) == parse_number(wanted);
  };
  if (test <= Test::kNotAmong) return std::ranges::any_of(values, is_same) == (test == Test::kAmong);
  if (value.empty() || is_null_word(value)) return false;
  std::optional<double> number = parse_number(value);
  if (!number) number = parse_duration(value);
  if (!number) return std::nullopt;
  if (test == Test::kLess) return *number < bound;
  if (test == Test::kAtMost) return *number <= bound;
  return test == Test::kGreater ? *number > bound : *number >= bound;
}

std::vector<Condition> parse_conditions(const std::string& option) {
  std::vector<Condition> conditions;
  if (option.empty()) return conditions;
  for (const std::string& line : split(option, '\n')) conditions.push_back(parse_condition(line));
  return conditions;
}

}  // namespace shoal
