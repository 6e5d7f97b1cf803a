#include "io/text/strings.hpp"

#include <fmt/format.h>

#include <cmath>
#include <tuple>

namespace shoal {
namespace {

// The length of the character that `text` starts with, or 0 if it is not valid.
std::size_t character_length(std::string_view text) {
  const auto byte = [&](std::size_t i) { return static_cast<unsigned char>(text[i]); };
  if (byte(0) < 0x80) return 1;
  if (byte(0) < 0xC2 || byte(0) > 0xF4) return 0;
  const std::size_t length = 2U + (byte(0) >= 0xE0 ? 1 : 0) + (byte(0) >= 0xF0 ? 1 : 0);
  if (text.size() < length) return 0;
  for (std::size_t i = 1; i < length; ++i) {
    if ((byte(i) & 0xC0) != 0x80) return 0;
  }
  const bool overlong = (byte(0) == 0xE0 && byte(1) < 0xA0) || (byte(0) == 0xF0 && byte(1) < 0x90);
  const bool out_of_range = (byte(0) == 0xED && byte(1) >= 0xA0) || (byte(0) == 0xF4 && byte(1) >= 0x90);
  return overlong || out_of_range ? 0 : length;
}

std::string_view take_number(std::string_view& text) {
  while (text.size() > 1 && text[0] == '0' && is_digit(text[1])) text.remove_prefix(1);
  const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
  text.remove_prefix(digits.size());
  return digits;
}

}  // namespace

std::string lower_case(std::string_view text) {
  std::string lowered(text);
  for (char& c : lowered) c = is_letter(c) ? static_cast<char>(c | 0x20) : c;
  return lowered;
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts;
  for (std::size_t begin = 0, end = 0; end != std::string_view::npos; begin = end + 1) {
    end = text.find(separator, begin);
    parts.emplace_back(trim(text.substr(begin, end - begin)));
  }
  return parts;
}

bool is_null_word(std::string_view text) {
  constexpr std::string_view kWords = " null (null) \\n nan na n/a #n/a <na> nat none nil undefined ";
  // With a capital, these are people.
  if (text == "Nan" || text == "Na" || text == "Nat" || text == "Nil") return false;
  return text.size() < 10 && !contains(text, ' ') &&
         kWords.find(' ' + lower_case(text) + ' ') != std::string_view::npos;
}

bool is_utf8(std::string_view text) {
  for (std::size_t length = 0; !text.empty(); text.remove_prefix(length)) {
    length = character_length(text);
    if (length == 0) return false;
  }
  return true;
}

std::string as_utf8(std::string_view text) {
  std::string valid;
  while (!text.empty()) {
    const std::size_t length = character_length(text);
    valid += length == 0 ? "?" : text.substr(0, length);
    text.remove_prefix(std::max<std::size_t>(1, length));
  }
  return valid;
}

std::string printable(std::string_view text) {
  std::string shown = as_utf8(text);
  std::ranges::replace_if(
      shown, [](char c) { return static_cast<unsigned char>(c) < ' ' || c == 0x7F; }, '?');
  // The second set of control characters, U+0080 to U+009F.
  for (std::size_t at = 0; (at = shown.find('\xC2', at)) != std::string::npos; ++at) {
    if (static_cast<unsigned char>(shown[at + 1]) < 0xA0) shown.replace(at, 2, "?");
  }
  return shown;
}

std::string quote(std::string_view text) {
  constexpr std::size_t kLongest = 60;
  return "'" + printable(text.substr(0, kLongest)) + (text.size() > kLongest ? "...'" : "'");
}

std::string with_commas(std::size_t number) {
  std::string text = std::to_string(number);
  for (std::size_t at = text.size(); at > 3; at -= 3) text.insert(at - 3, 1, ',');
  return text;
}

std::string counted(std::size_t count, std::string_view one, std::string_view several) {
  const bool takes_s = count != 1 && several.empty();
  return fmt::format("{} {}{}", with_commas(count), count == 1 || takes_s ? one : several,
                     takes_s ? "s" : "");
}

std::string in_three_digits(double number) {
  return number >= 100 && number < 1e18 ? with_commas(static_cast<std::size_t>(std::llround(number)))
                                        : fmt::format("{:.3g}", number);
}

// By the distance of Damerau and Levenshtein, in which a known word's cut-off end counts as one mistake.
std::string closest_word(std::string_view word, const std::vector<std::string>& known) {
  std::string closest;
  std::size_t least = 2 + word.size() / 5;
  for (const std::string& other : known) {
    std::vector<std::vector<std::size_t>> cost(word.size() + 1, std::vector<std::size_t>(other.size() + 1));
    for (std::size_t i = 0; i <= word.size(); ++i) {
      for (std::size_t j = 0; j <= other.size(); ++j) {
        cost[i][j] = i + j;
        if (i == 0 || j == 0) continue;
        cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1,
                               cost[i - 1][j - 1] + (word[i - 1] == other[j - 1] ? 0 : 1)});
        if (i > 1 && j > 1 && word[i - 1] == other[j - 2] && word[i - 2] == other[j - 1])
          cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
    const std::size_t distance = word.size() >= 3 && other.starts_with(word) ? 1 : cost.back().back();
    if (distance < least && distance < word.size()) {
      least = distance;
      closest = other;
    }
  }
  return closest;
}

bool natural_less(std::string_view a, std::string_view b) {
  std::string_view left = a;
  std::string_view right = b;
  while (!left.empty() && !right.empty()) {
    if (is_digit(left[0]) && is_digit(right[0])) {
      const std::string_view x = take_number(left);
      const std::string_view y = take_number(right);
      if (x != y) return std::tuple(x.size(), x) < std::tuple(y.size(), y);
    } else {
      if (left[0] != right[0]) return left.substr(0, 1) < right.substr(0, 1);
      left.remove_prefix(1);
      right.remove_prefix(1);
    }
  }
  return left.empty() == right.empty() ? a < b : left.empty();
}

}  // namespace shoal
