#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string_view>

namespace shoal {

// Eight bytes of text, with each digit turned into its value.
[[gnu::always_inline]] inline std::uint64_t digit_values(const char* text) {
  static_assert(std::endian::native == std::endian::little);
  std::uint64_t word = 0;
  std::memcpy(&word, text, 8);
  return word ^ 0x3030303030303030ULL;
}

// The top bit of the first byte that was no digit, and perhaps of later ones.
constexpr std::uint64_t non_digits(std::uint64_t values) {
  return (values | (values + 0x7676767676767676ULL)) & 0x8080808080808080ULL;
}

constexpr std::uint64_t eight_digits(std::uint64_t values) {
  values = (values * 10 + (values >> 8)) & 0x00FF00FF00FF00FFULL;
  values = (values * 100 + (values >> 16)) & 0x0000FFFF0000FFFFULL;
  return (values * 10000 + (values >> 32)) & 0xFFFFFFFFULL;
}

// Up to 19 digits and nothing else. Eight are checked and converted at a time, within one word.
[[gnu::always_inline]] inline std::optional<std::uint64_t> parse_digits(std::string_view text) {
  if (text.empty() || text.size() > 19) return std::nullopt;
  std::uint64_t value = 0;
  for (; text.size() >= 8; text.remove_prefix(8)) {
    const std::uint64_t word = digit_values(text.data());
    if (non_digits(word) != 0) return std::nullopt;
    value = value * 100000000 + eight_digits(word);
  }
  for (const char c : text) {
    const auto digit = static_cast<unsigned>(c - '0');
    if (digit > 9) return std::nullopt;
    value = value * 10 + digit;
  }
  return value;
}

enum class DecimalMark : std::uint8_t { kUnknown, kPoint, kComma };

// From --decimal. Throws OptionError.
DecimalMark decimal_mark_called(std::string_view name);

// With a known mark, the other one may group thousands. With an unknown one, a point is decimal, and
// so is a comma that could not be grouping thousands.
std::optional<double> parse_number(std::string_view text, DecimalMark mark = DecimalMark::kUnknown);

// In seconds: 1:02:40, 2:40 as minutes and seconds, "1 days 01:02:40", "1h 2m 40s" or PT1H2M40S.
std::optional<double> parse_duration(std::string_view text);

// The mark that this number shows its column to have, if it can be read in one way only.
DecimalMark decimal_mark_of(std::string_view text);

}  // namespace shoal
