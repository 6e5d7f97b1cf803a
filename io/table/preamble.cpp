#include "io/table/preamble.hpp"

#include <fmt/format.h>

#include <array>
#include <set>

#include "io/table/call_exports.hpp"
#include "io/table/columns.hpp"
#include "io/table/evidence.hpp"
#include "io/text/strings.hpp"
#include "io/time/calendar_text.hpp"

namespace shoal {
namespace {

constexpr std::size_t kMostTitles = 30;

bool has_digit(std::string_view text) { return std::ranges::any_of(text, is_digit); }
bool is_number(std::string_view text) { return parse_number(text).has_value(); }

bool has_wanted_name(const SampleRecord& record, const ReadOptions& options) {
  // A number that is asked for as a name may just as well be in a row.
  const auto is_wanted = [&](const std::string& field) {
    return !is_number(field) &&
           std::ranges::any_of(std::array{&options.source, &options.target, &options.time, &options.weight},
                               [&](const std::string* name) {
                                 return !name->empty() && plain_name(field) == plain_name(*name);
                               });
  };
  return std::ranges::any_of(record.fields, is_wanted);
}

// A line of words above columns of numbers, or above times. A bad first row has a number somewhere.
bool stands_out(const Sample& sample, std::size_t at) {
  const SampleRecord& record = sample[at];
  const auto is_value = [](const std::string& field) {
    return is_number(field) || parse_calendar_time(field);
  };
  if (std::ranges::any_of(record.fields, is_value) &&
      (record.fields.size() > 1 || is_number(record.fields[0])))
    return false;
  const std::size_t width = usual_width(sample, at + 1);
  std::size_t numeric_columns = 0;
  for (std::size_t column = 0; column < width; ++column) {
    std::size_t rows = 0;
    std::size_t numeric = 0;
    for (std::size_t i = at + 1; i < sample.size(); ++i) {
      if (!sample[i].is_data() || sample[i].fields.size() != width) continue;
      const std::string& value = sample[i].fields[column];
      ++rows;
      numeric +=
          is_number(value) || (column >= 2 && has_digit(value) && !has_digit(record.field(column))) ? 1 : 0;
    }
    const bool is_numeric = 10 * numeric >= 9 * rows;
    if (is_numeric && column >= 2) return true;
    numeric_columns += is_numeric ? 1 : 0;
  }
  return numeric_columns >= (width >= 3 ? 1 : 2);
}

// R writes a name in front of each row, and none for that column in the header.
bool has_row_names_under(const Sample& sample, std::size_t at, char separator) {
  const std::vector<std::string>& names = sample[at].fields;
  if (names.size() < 2 || usual_width(sample, at + 1) != names.size() + 1 ||
      std::ranges::any_of(names, is_number))
    return false;
  const Sample rows = data_records({sample.begin() + static_cast<std::ptrdiff_t>(at) + 1, sample.end()});
  const std::vector<std::string> first = column_values(rows, {0});
  for (std::size_t column = 1; column <= names.size() && separator == kWhitespace; ++column) {
    if (is_clock_time(rows[0].field(column))) return false;
  }
  if (std::set(first.begin(), first.end()).size() < first.size()) return false;
  if (is_blank(separator) && sample[at].starts_with_quote &&
      std::ranges::all_of(rows, &SampleRecord::starts_with_quote))
    return true;
  return are_row_numbers(first) && !are_numbers(column_values(rows, {1})) &&
         !are_numbers(column_values(rows, {2})) && (rows.size() > 1 || names_both_ends(names));
}

bool is_unit(const std::string& field) {
  constexpr std::string_view kUnits =
      " - s sec secs seconds ms min minutes h hours days utc local gmt id number no. text name count calls "
      "kb mb "
      "bytes % eur usd gbp $ m km kg date time unix epoch ";
  const std::string word = lower_case(field);
  const bool is_pattern = word.size() > 4 && word.find_first_not_of("ymdhst-/.: ") == std::string::npos;
  return word.empty() || is_pattern || kUnits.find(' ' + word + ' ') != std::string_view::npos ||
         (contains("[(", word.front()) && contains("])", word.back()) && !has_digit(word));
}

// As in `,,[s]`: only units, one of them over a column of numbers or times.
bool is_unit_row(const Sample& sample, std::size_t at) {
  const std::vector<std::string>& fields = sample[at].fields;
  if (at + 1 == sample.size() || !sample[at].is_data() || !std::ranges::all_of(fields, is_unit)) return false;
  for (std::size_t column = 0; column < fields.size(); ++column) {
    const std::string_view below = sample[at + 1].field(column);
    if (!fields[column].empty() && (is_number(below) || parse_duration(below) || parse_calendar_time(below)))
      return true;
  }
  return false;
}

// The header's position, if its names give it away. It may be written as a comment.
std::optional<std::size_t> find_named_header(Sample& sample, const ReadOptions& options) {
  std::size_t titles = 0;
  for (std::size_t at = 0; at < sample.size() && titles < kMostTitles; ++at) {
    SampleRecord& record = sample[at];
    if (record.fields.empty()) continue;
    std::vector<std::string> names = record.fields;
    if (record.is_comment) {
      names[0] = trim(std::string_view(names[0]).substr(1));
      if (names[0].empty()) names.erase(names.begin());
    }
    const std::size_t width = usual_width(sample, at + 1);
    const bool last_comment = at + 1 == sample.size() || !sample[at + 1].is_comment;
    const bool placed = !record.is_comment || (titles == 0 && last_comment && names.size() == width);
    const auto next = std::find_if(sample.begin() + static_cast<std::ptrdiff_t>(at) + 1, sample.end(),
                                   [](const SampleRecord& later) { return later.is_data(); });
    // "Calls from Ankara to Izmir" is a title.
    const bool outdone = next != sample.end() && names_both_ends(next->fields) && next->fields != names;
    if (placed && !outdone && names.size() >= 2 &&
        (names_two_roles(names) || export_column(Role::kSource, names) || has_wanted_name(record, options))) {
      record.fields = std::move(names);
      return at;
    }
    if (record.is_comment) continue;
    // Data has begun.
    if (record.fields.size() == width && width >= 2 && is_number(record.fields[0]) &&
        is_number(record.fields[1]))
      break;
    ++titles;
  }
  return std::nullopt;
}

}  // namespace

Sample split_preamble(Sample sample, const ReadOptions& options, Layout& layout) {
  std::optional<std::size_t> header =
      options.header == false ? std::nullopt : find_named_header(sample, options);
  std::size_t body = header ? *header + 1 : 0;
  for (std::size_t at = 0, titles = 0; !header && at < sample.size() && titles < kMostTitles; ++at) {
    const SampleRecord& record = sample[at];
    if (!record.is_data()) continue;
    const std::size_t width = usual_width(sample, at + 1);
    const bool lone_cell = record.fields.size() == 1 && width > 1 && !is_number(record.fields[0]);
    const bool wordy = options.header != false && stands_out(sample, at);
    const bool fits = record.fields.size() == width ||
                      (layout.dialect.separator != kWhitespace && record.fields.size() > width);
    if (options.header != false && record.starts_with_quote &&
        has_row_names_under(sample, at, layout.dialect.separator)) {
      header = at;
    } else if (!lone_cell &&
               (options.header == true ||
                (wordy && fits &&
                 !(at + 1 < sample.size() && sample[at + 1].is_data() && stands_out(sample, at + 1) &&
                   !is_type_row(sample[at + 1].fields) && !is_unit_row(sample, at + 1))))) {
      header = at;
      if (!options.header)
        layout.notes.push_back(
            fmt::format("line {} was taken as a header; --header no reads it as data", record.line + 1));
    } else if (!lone_cell && !wordy) {
      break;
    }
    ++titles;
    body = at + 1;
  }

  if (header) layout.header = sample[*header].fields;
  if (header && has_row_names_under(sample, *header, layout.dialect.separator))
    layout.header.emplace(layout.header.begin());
  const bool has_units = header && body < sample.size() && is_unit_row(sample, body);
  if (has_units)
    layout.notes.push_back(fmt::format("line {} was taken as a row of units", sample[body].line + 1));
  const bool has_types = has_units || (header && body < sample.size() && is_type_row(sample[body].fields));
  if (has_types) layout.type_row = sample[body++].fields;
  for (std::size_t at = 0; at < body; ++at) {
    const SampleRecord& record = sample[at];
    ++(at == header || record.is_data() ? layout.preamble.header
       : record.is_comment              ? layout.preamble.comment
                                        : layout.preamble.blank);
    if (at != header && record.is_data() && !(has_types && at + 1 == body))
      layout.notes.push_back(fmt::format("line {} was taken as a title", record.line + 1));
    layout.preamble_bytes = record.end_offset;
    layout.preamble_lines = record.next_line;
  }
  sample.erase(sample.begin(), sample.begin() + static_cast<std::ptrdiff_t>(body));
  // Exports that have been joined repeat their heads.
  std::erase_if(sample, [&](const SampleRecord& record) {
    if (!record.is_data()) return true;
    const std::string_view first = record.field(0);
    return record.fields == layout.type_row ||
           (record.fields.size() == layout.header.size() && first.ends_with(layout.header[0]) &&
            std::equal(record.fields.begin() + 1, record.fields.end(), layout.header.begin() + 1));
  });
  return sample;
}

bool is_label_of_total(std::string_view field) {
  const std::string label = lower_case(field);
  const std::string word = ' ' + label.substr(0, label.find_first_of(" :(")) + ' ';
  // A database's shell ends with "(3 rows)".
  return std::string_view(" total totals subtotal sum summe gesamt totaal totale average avg mean ")
                 .find(word) != std::string_view::npos ||
         label.starts_with("grand total") || label.ends_with(" total") ||
         (label.starts_with('(') && label.ends_with(')') && has_digit(label) &&
          label.find(" row") != std::string::npos);
}

}  // namespace shoal
