#include "io/table/dialects.hpp"

#include <set>

#include "io/table/column_names.hpp"
#include "io/table/sample.hpp"
#include "io/text/members.hpp"
#include "io/text/strings.hpp"
#include "io/time/calendar_text.hpp"

namespace shoal {
namespace {

// Beyond these, a key becomes a column only if its name suggests a use.
constexpr std::size_t kMostKeys = 1024;
constexpr std::size_t kRecordsForQuoting = 2000;

// Without blank lines and comments.
std::vector<std::string_view> lines_of(std::string_view text) {
  std::vector<std::string_view> lines;
  for (Tokenizer records(text, kWhitespace); records.next();) {
    if (!records.starts_as_comment() && !records.fields().empty()) lines.push_back(trim(records.record()));
  }
  return lines;
}

bool may_be_wanted(std::string_view key, const ReadOptions& options) {
  const std::string named = options.source + ',' + options.target + ',' + options.time + ',' +
                            options.weight + ',' + options.until + ',' + options.where;
  return names_a_role(std::string(key)) || plain_name(named).find(plain_name(key)) != std::string::npos;
}

// Nothing unless most of the lines are of that kind.
std::optional<Dialect> keyed_dialect(std::span<const std::string_view> lines, Dialect dialect,
                                     Dialect::Keyed keyed, const ReadOptions& options) {
  std::vector<std::string> keys;
  std::set<std::string, std::less<>> seen;
  const auto note = [&](std::string_view key, std::string_view /*value*/) {
    if (seen.contains(key)) return;
    seen.emplace(key);
    if (keys.size() < kMostKeys || may_be_wanted(key, options)) keys.emplace_back(key);
  };
  const auto is_keyed = [&](std::string_view line) {
    if (!line.ends_with('}')) return false;
    if (keyed == Dialect::Keyed::kJson) return read_json_members(line, note);
    return contains(line, '{') && line[0] != '{' && read_python_members(line.substr(line.find('{')), note);
  };
  const auto count = static_cast<std::size_t>(std::ranges::count_if(lines, is_keyed));
  if (count == 0 || 2 * count < lines.size()) return std::nullopt;
  dialect.keyed = keyed;
  dialect.keys = std::make_shared<std::vector<std::string>>(std::move(keys));
  return dialect;
}

bool starts_as_json(std::string_view text) {
  std::string start;
  for (const char c : text.substr(0, 256)) {
    if (!is_blank(c) && !is_line_end(c)) start += c;
  }
  const bool has_key = start.find("\":") != std::string::npos;
  return (has_key && (start.starts_with("{\"") || start.starts_with("[{"))) ||
         (start.starts_with("[[") && start.find("],[") != std::string::npos);
}

// An id may well be in apostrophes of its own. A date or the name of a column is not.
bool has_single_quotes(const Sample& sample) {
  const auto is_quoted = [](std::string_view field) {
    return field.size() > 2 && field.front() == '\'' && field.back() == '\'';
  };
  const auto is_quoted_date = [&](std::string_view field) {
    return is_quoted(field) && !all_digits(field.substr(1, field.size() - 2)) &&
           parse_calendar_time(field.substr(1, field.size() - 2));
  };
  return std::ranges::any_of(
      std::span(sample).first(std::min<std::size_t>(sample.size(), 5)), [&](const SampleRecord& record) {
        return std::ranges::any_of(record.fields, is_quoted_date) ||
               (names_both_ends(record.fields) && std::ranges::all_of(record.fields, is_quoted));
      });
}

Dialect with_quoting(std::string_view text, Dialect dialect) {
  if (contains(text, '\'') && has_single_quotes(take_sample(text, dialect, 5))) dialect.quote = '\'';
  if (text.find(std::string{'\\', dialect.quote}) == std::string_view::npos) return dialect;
  const auto sound_records = [&](const Dialect& tried) {
    const Sample sample = take_sample(text, tried, kRecordsForQuoting);
    return std::ranges::all_of(sample, &SampleRecord::is_sound);
  };
  Dialect escaping = dialect;
  escaping.has_backslashes = true;
  return !sound_records(dialect) && sound_records(escaping) ? escaping : dialect;
}

}  // namespace

Dialect choose_dialect(TextFile& file, const ReadOptions& options) {
  const std::string_view text = file.sample();
  if (!file.wrapping().converted_from.empty()) return ',';
  const bool says_json = options.format == "jsonl";
  if (says_json || contains(text, '}') || starts_as_json(text)) {
    const std::vector<std::string_view> lines = lines_of(text);
    if (const auto json = keyed_dialect(lines, kWhitespace, Dialect::Keyed::kJson, options)) return *json;
    if ((says_json && !lines.empty()) || starts_as_json(text)) {
      if (!lines.empty() && is_nested_too_deep(lines[0])) file.fail(1, describe_deep_nesting());
      file.fail(1,
                "this JSON does not have one whole object on each line; convert it to JSON Lines, as `jq -c "
                "'.[]'` does");
    }
    // The dict has commas and blanks of its own.
    std::string pairs;
    for (const std::string_view line : lines) pairs.append(line.substr(0, line.find('{'))) += '\n';
    const char separator = choose_separator(pairs, options.separator);
    const std::optional<Dialect> python = keyed_dialect(lines, separator, Dialect::Keyed::kPython, options);
    if (python && options.columns.empty() && usual_width(take_sample(pairs, separator)) == 2 &&
        contains(lines[0], '{'))
      return *python;
  }
  return with_quoting(text, choose_separator(text, options.separator));
}

}  // namespace shoal
