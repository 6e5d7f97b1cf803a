#include "io/text/phone_numbers.hpp"

#include <fmt/format.h>

#include "io/text/strings.hpp"
#include "shoal/errors.hpp"

namespace shoal {
namespace {

// Shorter numbers are extensions and service numbers.
constexpr std::size_t kShortestNumber = 7;
// Longer ones that have neither + nor 0 in front are taken to begin with their country.
constexpr std::size_t kLongestNationalNumber = 10;

// Without what spreadsheets, data frames, links and Cisco's dial plans put around a number.
std::string_view unwrapped(std::string_view id) {
  for (const std::string_view prefix : {"'", "tel:", "\\"}) {
    if (id.starts_with(prefix)) id.remove_prefix(prefix.size());
  }
  const std::size_t last = id.find_last_not_of('0');
  const bool ends_as_float = last != std::string_view::npos && last + 1 < id.size() && last == id.find('.');
  return ends_as_float ? id.substr(0, last) : id;
}

}  // namespace

IdNormalizer::IdNormalizer(std::string_view country)
    : country_(country.substr(std::min(country.find_first_not_of("+0"), country.size()))) {
  if (!country.empty() && (!all_digits(country_) || country_.size() > 3))
    throw OptionError(fmt::format("--country needs a calling code, such as 49 or 1, not {}", quote(country)));
}

std::string IdNormalizer::operator()(std::string_view id) const {
  std::string number(unwrapped(id));
  // As in 212.555.0100. Other dots make a decimal or an address.
  const bool is_dotted = std::ranges::count(number, '.') == 2;
  if (const std::size_t trunk = number.find("(0)"); trunk != std::string::npos && trunk > 0)
    number.erase(trunk, 3);
  if (!number.starts_with('-'))
    std::erase_if(number, [&](char c) { return contains(" -/()\xC2\xA0", c) || (is_dotted && c == '.'); });
  if (!all_digits(std::string_view(number).substr(number.starts_with('+') ? 1 : 0))) return std::string(id);
  if (number.size() < kShortestNumber) return std::string(unwrapped(id));
  return number.starts_with('+') ? number : with_country(std::move(number));
}

std::string IdNormalizer::with_country(std::string digits) const {
  if (digits.starts_with("00")) return digits.replace(0, 2, "+");
  if (country_ == "1" && digits.starts_with("011")) return digits.replace(0, 3, "+");
  if (country_.empty()) return digits.starts_with('0') ? digits : '+' + digits;
  // Russia dials 8 where others dial 0, and Italy keeps its 0.
  if (country_ == "7" && digits.starts_with('8') && digits.size() == 11) return digits.replace(0, 1, "+7");
  if (digits.starts_with('0')) return digits.replace(0, country_ == "39" ? 0 : 1, '+' + country_);
  const bool has_country =
      digits.size() > kLongestNationalNumber ||
      (digits.size() == kLongestNationalNumber && digits.starts_with(country_) && country_.size() > 1);
  return (has_country ? "+" : '+' + country_) + digits;
}

}  // namespace shoal
