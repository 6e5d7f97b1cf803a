#include "io/table/recipients.hpp"

#include <set>
#include <utility>

#include "io/ids/unwrapping.hpp"
#include "io/table/column_names.hpp"
#include "io/text/strings.hpp"
#include "shoal/errors.hpp"

namespace shoal {
namespace {

using Items = std::vector<std::string>;

// At each separator that is outside quotes and brackets, as in `"Ray, Bob" <bob@a.example>`.
Items split_outside_quotes(std::string_view cell, char separator) {
  Items items(1);
  char closer = 0;
  for (const char c : cell) {
    if (closer == 0 && c == separator) {
      items.emplace_back();
      continue;
    }
    // Mail folds long lines.
    if (!is_line_end(c)) items.back() += c;
    if (closer != 0) {
      closer = c == closer ? '\0' : closer;
    } else if (const std::size_t kind = std::string_view("\"<(").find(c); kind != std::string_view::npos) {
      closer = "\">)"[kind];
    }
  }
  for (std::string& item : items) item = std::string(trim(item));
  std::erase(items, "");
  return items;
}

// As JSON, Python, NumPy and PostgreSQL print one. A single bare word, as in [bot], is an id.
std::optional<Items> bracketed_items(std::string_view cell) {
  std::string_view rest = trim(cell.substr(1, cell.size() - 2));
  if (!rest.empty() && rest.find_first_of("'\",@") == std::string_view::npos &&
      rest.find_first_not_of("0123456789+ ") != std::string_view::npos)
    return std::nullopt;
  const char separator = contains(rest, ',') ? ',' : ' ';
  Items items;
  for (; !rest.empty(); rest.remove_prefix(std::min(rest.find_first_not_of(", "), rest.size()))) {
    std::size_t at = 1;
    if (rest[0] == '"' || rest[0] == '\'') {
      std::string& item = items.emplace_back();
      for (; at < rest.size() && rest[at] != rest[0]; ++at)
        item += rest[rest[at] == '\\' && at + 1 < rest.size() ? ++at : at];
      if (++at > rest.size() || rest.substr(at).starts_with(':')) return std::nullopt;
    } else {
      at = std::min(rest.find(separator), rest.size());
      if (!is_null_word(trim(rest.substr(0, at)))) items.emplace_back(trim(rest.substr(0, at)));
    }
    rest.remove_prefix(at);
  }
  std::erase(items, "");
  return items;
}

// A name may have a comma of its own, as in `Ray, Bob <bob@a.example>`.
Items addresses_in(std::string_view cell) {
  Items addresses;
  for (const std::string& part : split_outside_quotes(cell, ';')) {
    std::string name;
    for (const std::string& piece : split_outside_quotes(part, ',')) {
      if (!name.empty() && contains(piece, '<')) {
        addresses.push_back(std::exchange(name, "") + ", " + piece);
        continue;
      }
      if (!name.empty()) addresses.push_back(std::exchange(name, ""));
      if (contains(piece, '@') || contains(piece, '<')) {
        addresses.push_back(piece);
      } else {
        name = piece;
      }
    }
    if (!name.empty()) addresses.push_back(name);
  }
  return addresses;
}

std::optional<Items> items_in(std::string_view cell, std::string_view sender, char separator) {
  const bool is_bracketed =
      (cell.starts_with('[') && cell.ends_with(']')) || (cell.starts_with('{') && cell.ends_with('}'));
  if (is_bracketed && !sender.starts_with(cell[0])) return bracketed_items(cell);
  if (contains(cell, '@')) {
    Items addresses = addresses_in(cell);
    const auto is_address = [](const std::string& item) { return is_mail_address(address_in(item)); };
    const auto count = std::ranges::count_if(addresses, is_address);
    if (count > 1 || (count == 1 && addresses.size() == 1 && contains(",;", cell.back()))) return addresses;
    if (count == 1 && addresses.size() == 1) return std::nullopt;
  }
  if (separator != 0 && contains(cell, separator)) return split_outside_quotes(cell, separator);
  for (const char between : {';', '|', ',', ' '}) {
    if (!contains(cell, between)) continue;
    Items items = split_outside_quotes(cell, between);
    const auto is_whole = [&](const std::string& item) {
      return is_mail_address(item) || (between != ' ' && is_grouped_phone_number(item));
    };
    if (items.size() > 1 && std::ranges::all_of(items, is_whole)) return items;
  }
  return std::nullopt;
}

// Senders come one at a time, so a character that they have too is part of a name, as in "Lee, Ann".
// Nothing if there is no telling.
std::optional<bool> parts_recipients(char separator, std::span<const std::string> sources,
                                     std::span<const std::string> targets, const std::string& column_name) {
  const auto has_it = [&](const std::string& cell) {
    // As in sip:101@host;user=phone.
    const bool has_parameters = contains(cell, '=');
    return contains(cell, separator) && !has_parameters && !items_in(cell, "", 0);
  };
  if (std::ranges::none_of(targets, has_it) || std::ranges::any_of(sources, has_it)) return false;
  std::set<std::string_view> known(sources.begin(), sources.end());
  known.insert(targets.begin(), targets.end());
  const bool are_numbered = std::ranges::all_of(sources, all_digits);
  std::size_t parts = 0;
  std::size_t likely = 0;
  for (const std::string& cell : targets) {
    for (const std::string& item : has_it(cell) ? split_outside_quotes(cell, separator) : Items()) {
      ++parts;
      // 1,234 is one number.
      const bool is_number = are_numbered && all_digits(item) && (separator != ',' || contains(cell, ' '));
      likely += known.contains(item) || is_number ? 1 : 0;
    }
  }
  const bool is_plural = names_several_targets(column_name);
  const bool is_addressed =
      is_plural || column_name == "to" || column_name == "recipient" || column_name == "receiver";
  const auto may_be_a_name = [&](const std::string& cell) {
    return !has_it(cell) ||
           (cell.find(',') == cell.rfind(',') && cell.find(", ") != std::string::npos && !is_digit(cell[0]));
  };
  if (separator != ',' || !std::ranges::all_of(targets, may_be_a_name))
    return is_plural || 3 * likely >= parts || (separator == ';' && is_addressed);
  if (is_addressed && 3 * likely >= 2 * parts) return true;
  return is_plural ? std::nullopt : std::optional(false);
}

}  // namespace

std::optional<ListRule> choose_list_rule(const std::string& option, std::span<const std::string> sources,
                                         std::span<const std::string> targets, std::string_view column_name) {
  if (option == "none") return ListRule{};
  if (const std::optional<char> given = separator_called(option)) return ListRule{true, *given};
  if (!option.empty())
    throw OptionError("--list-separator " + quote(option) +
                      " is not known; use comma, semicolon, pipe, space or none");
  for (const char separator : {';', '|', ','}) {
    const std::optional<bool> parts = parts_recipients(separator, sources, targets, plain_name(column_name));
    if (!parts) return std::nullopt;
    if (*parts) return ListRule{true, separator};
  }
  return ListRule{true};
}

std::optional<std::vector<std::string>> recipients_in(std::string_view cell, std::string_view sender,
                                                      ListRule rule) {
  const auto is_mark = [&](char c) {
    return c == ',' || c == ';' || c == '|' || c == ']' || c == '}' || c == rule.separator;
  };
  if (!rule.is_on || (std::ranges::none_of(cell, is_mark) && std::ranges::count(cell, '@') < 2))
    return std::nullopt;
  std::optional<Items> items = items_in(cell, sender, rule.separator);
  if (!items) return std::nullopt;
  std::set<std::string> seen;
  std::erase_if(*items, [&](const std::string& item) { return !seen.insert(item).second; });
  return items;
}

}  // namespace shoal
