// --where: tests of a column's value.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace shoal {

struct Condition {
  enum class Test : std::uint8_t { kAmong, kNotAmong, kLess, kAtMost, kGreater, kAtLeast };

  std::string column_name;
  Test test = Test::kAmong;
  std::vector<std::string> values;
  double bound = 0;
  // Found once the header is known.
  std::size_t column = 0;

  // Nothing where a number is needed and the value is none. An empty one passes no comparison.
  std::optional<bool> holds_for(std::string_view value) const;
};

// One a line. Throws OptionError.
std::vector<Condition> parse_conditions(const std::string& option);

}  // namespace shoal
