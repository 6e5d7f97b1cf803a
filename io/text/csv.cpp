#include "io/text/csv.hpp"

#include "io/text/strings.hpp"
#include "io/text/tokenizer.hpp"

namespace shoal {
namespace {

bool is_handle_character(char c) {
  return is_letter(c) || is_digit(c) || c == '_' || c == '.' || c == '-' || (c & 0x80) != 0;
}

// Text that already looks guarded is guarded again, so that taking one apostrophe off is always right.
bool needs_guard(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of('\''), text.size()));
  if (text.starts_with('\t') || text.starts_with('\r')) return true;
  text = trim(text);
  if (text.empty()) return false;
  const std::string_view rest = text.substr(1);
  if (text[0] == '@') return !std::ranges::all_of(rest, is_handle_character);
  if (text[0] != '+' && text[0] != '-') return text[0] == '=';
  const std::size_t point = rest.find('.');
  return !all_digits(rest.substr(0, point)) ||
         (point != std::string_view::npos && !all_digits(rest.substr(point + 1)));
}

}  // namespace

void append_csv_field(std::string& out, std::string_view text, bool guard) {
  // Spreadsheets in some countries split at semicolons and tabs too.
  const bool quoted = !text.empty() && (text.find_first_of(",\"\r\n;\t") != std::string_view::npos ||
                                        trim(text) != text || is_comment_mark(text[0]));
  if (quoted) out += '"';
  if (guard && needs_guard(text)) out += '\'';
  for (const char c : text) out.append(c == '"' ? 2 : 1, c);
  if (quoted) out += '"';
}

std::string_view unguard(std::string_view field) {
  return field.starts_with('\'') && needs_guard(field) ? field.substr(1) : field;
}

bool lacks_guard(std::string_view field) { return !field.starts_with('\'') && needs_guard(field); }

std::string as_csv(const Table& table) {
  std::string text;
  for (const std::vector<std::string>& row : table) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      append_csv_field(text, row[i]);
      text += i + 1 < row.size() ? ',' : '\n';
    }
  }
  return text;
}

}  // namespace shoal
