#include "io/text/numbers.hpp"

#include <array>
#include <charconv>
#include <cmath>
#include <string>
#include <utility>

#include "io/text/strings.hpp"
#include "shoal/errors.hpp"

namespace shoal {
namespace {

// Zero for a number too small for a double, and infinity for one too large.
double beyond_range(std::string_view text) {
  const std::size_t mark = text.find_first_of("eE");
  const bool is_tiny = mark != std::string_view::npos ? text[mark + 1] == '-'
                                                      : text.find_first_of("123456789") > text.find('.');
  return std::copysign(is_tiny ? 0.0 : HUGE_VAL, text[0] == '-' ? -1.0 : 1.0);
}

std::optional<double> parse_plain(std::string_view text) {
  if (text.size() > 1 && text[0] == '+' && text[1] != '-') text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error == std::errc::invalid_argument || end != text.data() + text.size()) return std::nullopt;
  return error == std::errc() ? value : beyond_range(text);
}

bool is_grouped(std::string_view whole_part, char grouping) {
  if (whole_part.starts_with('-') || whole_part.starts_with('+')) whole_part.remove_prefix(1);
  if (whole_part.size() % 4 == 0 || whole_part[0] == '0') return false;
  for (std::size_t i = 0; i < whole_part.size(); ++i) {
    if ((whole_part.size() - i) % 4 == 0 ? whole_part[i] != grouping : !is_digit(whole_part[i])) return false;
  }
  return true;
}

std::optional<double> parse_marked(std::string_view text, char decimal, char grouping) {
  if (decimal == '.' && !contains(text, grouping)) return parse_plain(text);
  const std::size_t mark = std::min(text.find(decimal), text.size());
  if (contains(text.substr(mark), grouping)) return std::nullopt;
  if (contains(text, grouping) && !is_grouped(text.substr(0, mark), grouping)) return std::nullopt;
  std::string plain;
  for (const char c : text) {
    if (c != grouping) plain += c == decimal ? '.' : c;
  }
  return parse_plain(plain);
}

}  // namespace

DecimalMark decimal_mark_called(std::string_view name) {
  if (name == "point" || name == ".") return DecimalMark::kPoint;
  if (name == "comma" || name == ",") return DecimalMark::kComma;
  throw OptionError("--decimal " + quote(name) + " is not known; use point or comma");
}

std::optional<double> parse_number(std::string_view text, DecimalMark mark) {
  if (const auto whole = parse_digits(text)) return static_cast<double>(*whole);
  if (mark == DecimalMark::kUnknown) mark = contains(text, ',') ? decimal_mark_of(text) : DecimalMark::kPoint;
  if (mark == DecimalMark::kUnknown) return std::nullopt;
  return mark == DecimalMark::kPoint ? parse_marked(text, '.', ',') : parse_marked(text, ',', '.');
}

std::optional<double> parse_duration(std::string_view text) {
  static constexpr std::array<std::pair<std::string_view, double>, 4> kUnits{
      {{" d day days ", 86400},
       {" h hr hrs hour hours ", 3600},
       {" m min mins minute minutes ", 60},
       {" s sec secs second seconds ", 1}}};
  const auto take = [&](std::size_t length) {
    return std::exchange(text, text.substr(std::min(length, text.size()))).substr(0, length);
  };
  // In ISO 8601, an M before the T is a month.
  if (text.starts_with('P') && text.find('M') < text.find('T')) return std::nullopt;
  if (text.starts_with('P')) take(1);
  std::optional<double> seconds;
  for (take(text.find_first_not_of(" ,T")); !text.empty(); take(text.find_first_not_of(" ,T"))) {
    std::optional<double> part = parse_plain(take(text.find_first_not_of("0123456789.")));
    if (!part) return std::nullopt;
    if (text.starts_with(':')) {
      const std::vector<std::string> rest = split(text.substr(1), ':');
      for (const std::string& digits : rest) {
        const double smaller = !digits.empty() && is_digit(digits[0]) ? parse_plain(digits).value_or(60) : 60;
        if (smaller >= 60 || rest.size() > 2) return std::nullopt;
        part = 60 * *part + smaller;
      }
      return seconds.value_or(0) + *part;
    }
    take(text.find_first_not_of(' '));
    const std::string word = ' ' + lower_case(take(text.find_first_of("0123456789 ,T"))) + ' ';
    const auto* unit = std::ranges::find_if(
        kUnits, [&](const auto& any) { return any.first.find(word) != std::string::npos; });
    if (unit == kUnits.end()) return std::nullopt;
    seconds = seconds.value_or(0) + *part * unit->second;
  }
  return seconds;
}

DecimalMark decimal_mark_of(std::string_view text) {
  const bool with_point = parse_marked(text, '.', ',').has_value();
  const bool with_comma = parse_marked(text, ',', '.').has_value();
  if (with_point == with_comma) return DecimalMark::kUnknown;
  return with_point ? DecimalMark::kPoint : DecimalMark::kComma;
}

}  // namespace shoal
