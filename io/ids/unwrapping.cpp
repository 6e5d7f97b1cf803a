#include "io/ids/unwrapping.hpp"

#include <utf8proc.h>

#include <array>
#include <cstdlib>
#include <memory>
#include <new>

#include "io/ids/dialling_plan.hpp"
#include "io/text/strings.hpp"

namespace shoal {
namespace {

// Joiners are not among them, since they belong to the spelling of Persian names and of emoji.
bool is_invisible(std::int32_t point) {
  return point == 0xAD || point == 0x61C || point == 0x200B || point == 0x200E || point == 0x200F ||
         (point >= 0x202A && point <= 0x202E) || point == 0x2060 || (point >= 0x2066 && point <= 0x2069) ||
         point == 0xFEFF;
}

// Zero for what no phone number has.
char as_in_a_number(std::int32_t point) {
  constexpr std::int32_t kFullWidthOffset = 0xFEE0;
  if (point > 0xFF00 && point < 0xFF20) point -= kFullWidthOffset;
  if (point < 0x80) return is_letter(static_cast<char>(point)) ? '\0' : static_cast<char>(point);
  const utf8proc_category_t category = utf8proc_category(point);
  if (category == UTF8PROC_CATEGORY_ZS) return ' ';
  if (category == UTF8PROC_CATEGORY_PD || point == 0x2212) return '-';
  if (category != UTF8PROC_CATEGORY_ND) return '\0';
  // Each script's digits are ten code points in a row.
  std::int32_t first = point;
  while (utf8proc_category(first - 1) == UTF8PROC_CATEGORY_ND) --first;
  return static_cast<char>('0' + (point - first) % 10);
}

bool starts_with_word(std::string_view text, std::string_view word) {
  return text.size() >= word.size() && lower_case(text.substr(0, word.size())) == word;
}

bool is_extension_or_number(std::string_view text) {
  return std::ranges::count_if(text, is_digit) >= 2 &&
         text.find_first_not_of("0123456789+-/ ") == std::string_view::npos;
}

}  // namespace

std::string_view composed(std::string_view id, std::string& room) {
  if (std::ranges::all_of(id, [](char c) { return (c & 0x80) == 0; }) || !is_utf8(id)) return id;
  std::string number;
  room.clear();
  for (std::string_view rest = id; !rest.empty();) {
    std::int32_t point = 0;
    const auto length = static_cast<std::size_t>(
        utf8proc_iterate(reinterpret_cast<const std::uint8_t*>(rest.data()), std::ssize(rest), &point));
    if (!is_invisible(point)) {
      room += rest.substr(0, length);
      number += as_in_a_number(point);
    }
    rest.remove_prefix(length);
  }
  if (!contains(number, '\0') && std::ranges::any_of(number, is_digit)) return room = std::move(number);
  const std::unique_ptr<std::uint8_t, void (*)(void*)> text(
      utf8proc_NFC(reinterpret_cast<const std::uint8_t*>(room.c_str())), std::free);
  if (!text) throw std::bad_alloc();
  return room = reinterpret_cast<const char*>(text.get());
}

std::string_view unwrapped(std::string_view id) {
  id = trim(id);
  return id.size() > 3 && id.starts_with("=\"") && id.ends_with('"') ? trim(id.substr(2, id.size() - 3)) : id;
}

bool is_grouped_phone_number(std::string_view text) {
  const auto digits = static_cast<std::size_t>(std::ranges::count_if(text, is_digit));
  if (!is_extension_or_number(text) || digits < kShortestPhoneNumber || digits > 17) return false;
  if (text[0] == '0' || text[0] == '+') return true;
  const std::vector<std::string> groups = split(text, ' ');
  const auto fits = [](const std::string& group) { return group.size() >= 2 && group.size() <= 8; };
  return std::all_of(groups.begin() + 1, groups.end(), fits);
}

bool is_mail_address(std::string_view text) {
  const std::size_t at = text.find('@');
  return at > 0 && at < text.size() - 1 && at == text.rfind('@') &&
         text.find_first_of(" ,;<>") == std::string_view::npos;
}

std::string_view address_in(std::string_view text) {
  // Outlook has two forms of its own.
  if (const std::size_t link = text.find("[mailto:"); link != std::string_view::npos && text.ends_with(']'))
    text = text.substr(link + 1, text.size() - link - 2);
  if (text.size() > 2 && text.starts_with('\'') && text.ends_with('\'') && is_mail_address(text))
    text = text.substr(1, text.size() - 2);
  const std::size_t open = text.rfind('<');
  if (const std::size_t close = text.find('>', open); close != std::string_view::npos) {
    const std::string_view inner = trim(text.substr(open + 1, close - open - 1));
    const bool is_last = close + 1 == text.size() || text.substr(close + 1).starts_with(";tag=");
    // Two addresses are a list, and neither stands for both.
    const bool is_alone = text.find('<') == open;
    if (is_last && is_alone && (contains(inner, '@') || is_extension_or_number(dialled_part(inner))))
      text = inner;
  } else if (const std::size_t bracket = text.rfind('(');
             text.ends_with(')') && bracket != std::string_view::npos) {
    const std::string_view before = trim(text.substr(0, bracket));
    const std::string_view inner = trim(text.substr(bracket + 1, text.size() - bracket - 2));
    const bool is_year = inner.size() == 4 && inner.starts_with("19");
    const bool is_name = std::ranges::any_of(before, [](char c) { return is_letter(c) || (c & 0x80) != 0; });
    if (is_mail_address(before) ||
        (!is_name && is_extension_or_number(before) && !is_extension_or_number(inner))) {
      text = before;
    } else if (is_name && (is_mail_address(inner) || (is_extension_or_number(inner) && !is_year))) {
      text = inner;
    }
  }
  return starts_with_word(text, "mailto:") ? text.substr(text.find(':') + 1) : text;
}

std::string_view dialled_part(std::string_view text) {
  if (text.starts_with('\'')) text.remove_prefix(1);
  const bool is_tel = starts_with_word(text, "tel:") || starts_with_word(text, "callto:");
  if (is_tel || starts_with_word(text, "sip:") || starts_with_word(text, "sips:")) {
    std::string_view user = text.substr(0, text.find('@')).substr(text.find(':') + 1);
    const std::size_t parameters = user.find(';');
    const bool has_extension =
        parameters != std::string_view::npos && user.substr(parameters).starts_with(";ext=");
    user = user.substr(0, has_extension ? user.find(';', parameters + 1) : parameters);
    // Two hosts may each have an extension 101.
    if (is_tel || user.size() >= kShortestPhoneNumber) text = user;
  }
  // Cisco's dial plans escape the +.
  return text.starts_with('\\') ? text.substr(1) : text;
}

}  // namespace shoal
