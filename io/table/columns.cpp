#include "io/table/columns.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/table/column_chooser.hpp"
#include "io/table/evidence.hpp"
#include "io/text/strings.hpp"
#include "shoal/errors.hpp"

namespace shoal {
namespace {

[[noreturn]] void refuse_header(const TextFile& file, std::span<const std::string> header,
                                std::string_view message) {
  std::vector<std::string> names;
  for (const std::string& name : header.first(std::min<std::size_t>(header.size(), 30)))
    names.push_back(quote(name));
  file.fail(0, fmt::format("{}; the header has {}", message, fmt::join(names, ", ")));
}

}  // namespace

void ColumnChooser::fail_in_header(std::string_view message) const { refuse_header(file_, header_, message); }

std::vector<std::string> column_values(const Sample& body, const std::vector<std::size_t>& columns) {
  std::vector<std::string> values;
  for (const SampleRecord& record : body) {
    std::string& value = values.emplace_back();
    for (const std::size_t column : columns)
      value.append(value.empty() ? "" : " ").append(record.field(column));
  }
  return values;
}

std::size_t count_column(std::span<const std::string> header, const Sample& body) {
  const std::vector<std::size_t> named = columns_of_counts(header);
  if (named.size() != 1) return kNoColumn;
  std::vector<std::string> values = column_values(body, named);
  std::erase(values, "");
  return are_numbers(values) && !((values.size() > 2 || named[0] == 0) && are_row_numbers(values))
             ? named[0]
             : kNoColumn;
}

Columns parse_columns_option(const std::string& option, Content content) {
  Columns columns;
  const std::vector<std::string> names = split(lower_case(option), ',');
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (names[i] == "-") continue;
    if (names[i] == "time" || names[i] == "date") {
      columns.time.insert(names[i] == "date" ? columns.time.begin() : columns.time.end(), i);
      continue;
    }
    std::size_t* column = names[i] == "source" ? &columns.source : nullptr;
    if (names[i] == "target") column = &columns.target;
    if (names[i] == "weight") column = &columns.weight;
    if (names[i] == "op") column = &columns.op;
    if (names[i] == "until") column = &columns.until;
    if (column == nullptr || *column != kNoColumn) {
      throw OptionError(
          fmt::format("--columns has {} twice or does not know it; use source, target, time, date, weight, "
                      "op, until and -",
                      quote(names[i])));
    }
    *column = i;
  }
  if (columns.source == kNoColumn || columns.target == kNoColumn)
    throw OptionError("--columns needs a source and a target");
  if (content == Content::kLog && columns.time.empty()) throw OptionError("--columns needs a time for a log");
  return columns;
}

void choose_columns(TextFile& file, const ReadOptions& options, const Sample& body, Layout& layout) {
  const std::string_view text = file.sample();
  const std::string_view first_row =
      body.empty() ? "" : text.substr(layout.preamble_bytes, body[0].end_offset - layout.preamble_bytes);
  ColumnChooser chooser(file, options, body, layout, contains(first_row, ' ') && contains(first_row, '\t'));
  if (layout.content == Content::kChanges) {
    layout.columns = chooser.of_changes();
  } else if (!options.columns.empty()) {
    layout.columns = parse_columns_option(options.columns, layout.content);
  } else {
    layout.columns = layout.header.empty() ? chooser.by_position() : chooser.by_header();
  }
}

std::size_t column_called(const TextFile& file, std::span<const std::string> header, const std::string& name,
                          std::string_view flag) {
  if (header.empty()) {
    const std::uint64_t number = parse_digits(name).value_or(0);
    if (number > 0 && number <= kMostFields) return number - 1;
    file.fail(0, fmt::format("there is no header with a column {}; give {} the column's number, from 1",
                             quote(name), flag));
  }
  std::vector<std::size_t> exact;
  std::vector<std::size_t> loose;
  for (std::size_t i = 0; i < header.size(); ++i) {
    if (header[i] == name) exact.push_back(i);
    if (plain_name(header[i]) == plain_name(name)) loose.push_back(i);
  }
  const std::vector<std::size_t>& found = exact.empty() ? loose : exact;
  if (found.empty())
    refuse_header(file, header, fmt::format("there is no column {} for {}", quote(name), flag));
  if (found.size() > 1)
    refuse_header(file, header, fmt::format("two columns are called {}, so use --columns", quote(name)));
  return found[0];
}

}  // namespace shoal
