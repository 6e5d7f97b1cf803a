// Small helpers for text that is ASCII where it matters.
#pragma once

#include <algorithm>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace shoal {

// Takes a long text piece by piece.
using TextSink = std::function<void(std::string_view)>;

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_letter(char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; }
constexpr bool is_blank(char c) { return c == ' ' || c == '\t'; }
constexpr bool is_line_end(char c) { return c == '\n' || c == '\r'; }

constexpr bool all_digits(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, is_digit);
}
constexpr bool contains(std::string_view text, char c) { return text.find(c) != std::string_view::npos; }

constexpr std::string_view trim(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

std::string lower_case(std::string_view text);
std::vector<std::string> split(std::string_view text, char separator);

// NULL, \N, nan and the like.
bool is_null_word(std::string_view text);

bool is_utf8(std::string_view text);

// With a question mark for each byte that is not part of valid UTF-8.
std::string as_utf8(std::string_view text);

// The same, and with nothing that a terminal would act on.
std::string printable(std::string_view text);

// A user's text for a message: printable, in quotes, and cut short.
std::string quote(std::string_view text);

// As in 1,234,567.
std::string with_commas(std::size_t number);

// As in "1 member" and "1,200 members". Without `several`, that is `one` and an s.
std::string counted(std::size_t count, std::string_view one, std::string_view several = "");

// To about three digits, as in 0.25, 12.8 and 1,540.
std::string in_three_digits(double number);

// The known word that is at most a few typing mistakes away, or else empty.
std::string closest_word(std::string_view word, const std::vector<std::string>& known);

// Orders day2 before day10.
bool natural_less(std::string_view a, std::string_view b);

}  // namespace shoal
