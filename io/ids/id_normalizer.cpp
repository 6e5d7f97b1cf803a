#include "io/ids/id_normalizer.hpp"

#include <fmt/format.h>

#include "io/ids/unwrapping.hpp"
#include "io/text/strings.hpp"
#include "shoal/errors.hpp"

namespace shoal {
namespace {

constexpr std::size_t kNotFound = std::string_view::npos;

// Takes "x12", "ext. 12", ";ext=12" and the like off the end, and returns the digits.
std::string_view take_extension(std::string_view& text) {
  const std::size_t digits = text.find_last_not_of("0123456789") + 1;
  const std::size_t mark = std::min(text.find_first_not_of("0123456789+-./() "), digits);
  std::string word = lower_case(text.substr(mark, digits - mark));
  std::erase_if(word, [](char c) { return contains(" .,;=:", c); });
  if (digits == text.size() ||
      (word != "x" && word != "ext" && word != "extn" && word != "extension" && word != "#"))
    return "";
  return std::exchange(text, trim(text.substr(0, mark))).substr(digits);
}

// Points also make decimals and the addresses of computers.
bool has_points_of_a_phone_number(std::string_view text) {
  const auto points = std::ranges::count(text, '.');
  if (points == 0 || text.find_first_of("+( ") != kNotFound || (text[0] == '0' && text[1] != '.'))
    return true;
  const auto is_byte = [](const std::string& part) { return part.size() <= 3 && parse_digits(part) <= 255U; };
  return points != 1 && (points != 3 || !std::ranges::all_of(split(text, '.'), is_byte));
}

// Data frames make 4930123456.0 of a number.
std::string_view without_float_ending(std::string_view id) {
  const std::size_t last = id.find_last_not_of('0');
  return last != kNotFound && last + 1 < id.size() && last == id.find('.') ? id.substr(0, last) : id;
}

// As most mail addresses are, which no rule changes.
bool is_bare_name(std::string_view id) {
  const auto is_small = [](char c) { return c >= 'a' && c <= 'z'; };
  return !id.empty() && is_small(id[0]) && std::ranges::all_of(id, [&](char c) {
    return is_small(c) || is_digit(c) || c == '.' || c == '@' || c == '-' || c == '_';
  });
}

}  // namespace

IdNormalizer::IdNormalizer(std::string_view country) : home_(DiallingPlan::of(country)) {
  if (!country.empty() && !home_)
    throw OptionError(
        fmt::format("--country needs a calling code or a region, such as 49 or DE, not {}", quote(country)));
}

std::optional<PhoneNumber> IdNormalizer::number_of(bool has_plus, std::string_view digits) const {
  if (digits.size() > PhoneNumber::kMostGiven) return std::nullopt;
  if (home_ && !has_plus) return home_->dialled(digits);
  if (digits.size() + (has_plus ? 1 : 0) < kShortestPhoneNumber) return std::nullopt;
  if (digits.starts_with("00")) return DiallingPlan::international(digits.substr(2));
  if (digits[0] == '0') return std::nullopt;
  if (has_plus) return DiallingPlan::international(digits);
  // Whether these begin with a calling code is a guess, on which no digit may be taken out.
  PhoneNumber number;
  number.append(digits);
  return number;
}

std::optional<std::string> IdNormalizer::as_phone_number(std::string_view text) const {
  if (text.empty() || !(is_digit(text[0]) || contains("+(", text[0]))) return std::nullopt;
  const std::string_view extension = take_extension(text);
  const std::string_view bare = without_float_ending(text);
  std::string digits(bare);
  if (const std::size_t trunk = digits.find("(0)"); trunk != kNotFound && trunk > 0) digits.erase(trunk, 3);
  std::erase_if(digits, [](char c) { return contains(" -/().~", c); });
  const bool has_plus = digits.starts_with('+');
  if (!all_digits(std::string_view(digits).substr(has_plus ? 1 : 0)) || !has_points_of_a_phone_number(bare))
    return std::nullopt;
  if (const std::optional<PhoneNumber> number =
          number_of(has_plus, std::string_view(digits).substr(has_plus ? 1 : 0))) {
    digits.assign("+").append(number->digits());
  } else if (digits.size() < kShortestPhoneNumber) {
    return extension.empty() ? std::optional(std::string(bare)) : std::nullopt;
  }
  return extension.empty() ? digits : digits.append("x").append(extension);
}

std::string IdNormalizer::operator()(std::string_view id) const {
  if (is_bare_name(id)) return std::string(id);
  std::string room;
  const std::string_view text = address_in(unwrapped(composed(id, room)));
  if (const std::optional<std::string> number = as_phone_number(dialled_part(text))) return *number;
  if (text.empty()) return std::string(id);
  return is_mail_address(text) ? lower_case(text) : std::string(text);
}

Name IdNormalizer::of_digits(Name id) const {
  std::array<char, Names::kRoomForDigits> room{};
  const std::string_view text(room.data(), Names::put_digits(room.data(), id));
  if (text[0] == '-') return id;
  const bool has_plus = text[0] == '+';
  const std::string_view digits = text.substr(has_plus ? 1 : 0);
  const std::optional<PhoneNumber> number = number_of(has_plus, digits);
  if (!number || (has_plus && number->digits() == digits)) return id;
  return Names::inline_code(std::string("+").append(number->digits())).value_or(kNoName);
}

std::string IdNormalizer::former_spelling(std::string_view id) const {
  std::string_view bare = id;
  for (const std::string_view prefix : {"'", "tel:", "\\"}) {
    if (bare.starts_with(prefix)) bare.remove_prefix(prefix.size());
  }
  bare = without_float_ending(bare);
  std::string digits(bare);
  const bool is_dotted = std::ranges::count(digits, '.') == 2;
  if (const std::size_t trunk = digits.find("(0)"); trunk != kNotFound && trunk > 0) digits.erase(trunk, 3);
  if (!digits.starts_with('-'))
    std::erase_if(digits, [&](char c) { return contains(" -/()\xC2\xA0", c) || (is_dotted && c == '.'); });
  if (!all_digits(std::string_view(digits).substr(digits.starts_with('+') ? 1 : 0))) return std::string(id);
  if (digits.size() < kShortestPhoneNumber) return std::string(bare);
  if (digits.starts_with('+')) return digits;

  const std::string code = home_ ? home_->calling_code() : "";
  if (digits.starts_with("00")) return digits.replace(0, 2, "+");
  if (code == "1" && digits.starts_with("011")) return digits.replace(0, 3, "+");
  if (code.empty()) return digits.starts_with('0') ? digits : '+' + digits;
  if (code == "7" && digits.starts_with('8') && digits.size() == 11) return digits.replace(0, 1, "+7");
  if (digits.starts_with('0')) return digits.replace(0, code == "39" ? 0 : 1, '+' + code);
  const bool has_code =
      digits.size() > 10 || (digits.size() == 10 && digits.starts_with(code) && code.size() > 1);
  return (has_code ? "+" : '+' + code) + digits;
}

std::vector<std::string> IdNormalizer::written_as_formerly(const std::string& id) const {
  std::vector<std::string> ways{id};
  if (!id.starts_with('+') || !all_digits(std::string_view(id).substr(1))) return ways;
  for (const char* exit_code : {"", "00", "011"}) ways.push_back(exit_code + id.substr(1));
  if (home_ && id.starts_with('+' + home_->calling_code())) {
    for (const char* trunk : {"", "0", "8"})
      ways.push_back(trunk + id.substr(1 + home_->calling_code().size()));
  }
  // Only what would now be a real number can have been meant.
  const auto is_unlikely = [&](const std::string& way) {
    return former_spelling(way) != id || !DiallingPlan::is_possible((*this)(way).substr(1));
  };
  ways.erase(std::remove_if(ways.begin() + 1, ways.end(), is_unlikely), ways.end());
  return ways;
}

}  // namespace shoal
