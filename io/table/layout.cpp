#include "io/table/layout.hpp"

#include <fmt/format.h>

#include "io/table/columns.hpp"
#include "io/table/evidence.hpp"
#include "io/table/preamble.hpp"
#include "io/text/strings.hpp"
#include "shoal/errors.hpp"

namespace shoal {
namespace {

// "% sym|asym|bip weights", then perhaps "% rows vertices vertices", then `source target [weight [time]]`.
bool read_konect_header(TextFile& file, const ReadOptions& options, Layout& layout) {
  const Sample lines = take_sample(file.sample(), kWhitespace, 200);
  const auto word = [&](std::size_t line, std::size_t i) {
    return line < lines.size() && lines[line].field(0) == "%" ? lines[line].field(i) : "";
  };
  const bool marked = word(0, 1) == "sym" || word(0, 1) == "asym" || word(0, 1) == "bip";
  if (options.format != "konect" && (!marked || !options.format.empty())) return false;
  layout.is_konect = true;
  layout.two_mode = layout.two_mode || word(0, 1) == "bip";
  layout.repeats_add_up = marked && word(0, 2) != "unweighted";
  layout.promised_rows = parse_digits(word(1, 1));
  const std::size_t width = usual_width(lines);
  if (layout.content == Content::kLog && width < 4 && options.columns.empty()) {
    file.fail(1, "this KONECT file has no times; for a plain graph use `shoal detect`");
  }
  layout.columns = {0, 1, options.unweighted ? kNoColumn : 2, kNoColumn, {}, true, 2, 4};
  if (width >= 4) layout.columns.time = {3};
  return true;
}

// Where spaces separate the fields, a date and its clock time are two fields under one name.
void spread_time(const Sample& body, Columns& columns) {
  if (columns.time.size() != 1) return;
  const std::size_t date = columns.time[0];
  if (!are_dates(column_values(body, {date})) || !are_clock_times(column_values(body, {date + 1}))) return;
  columns.time.push_back(date + 1);
  if (are_halves_of_day(column_values(body, {date + 2}))) columns.time.push_back(date + 2);
  const std::size_t added = columns.time.size() - 1;
  for (std::size_t* column : {&columns.source, &columns.target, &columns.weight}) {
    if (*column != kNoColumn && *column > date) *column += added;
  }
  if (columns.most_fields != SIZE_MAX) columns.most_fields += added;
}

DecimalMark choose_decimal(const std::string& option, const std::vector<std::string>& weights) {
  if (option == "point" || option == ".") return DecimalMark::kPoint;
  if (option == "comma" || option == ",") return DecimalMark::kComma;
  if (!option.empty())
    throw OptionError(fmt::format("--decimal {} is not known; use point or comma", quote(option)));
  for (const std::string& weight : weights) {
    if (const DecimalMark mark = decimal_mark_of(weight); mark != DecimalMark::kUnknown) return mark;
  }
  return DecimalMark::kUnknown;
}

void choose_time_format(const TextFile& file, const ReadOptions& options, const Sample& body,
                        Layout& layout) {
  const std::vector<std::string> times = column_values(body, layout.columns.time);
  layout.time_format =
      options.time_format.empty() ? TimeFormat::guessed(times) : TimeFormat::named(options.time_format);
  const auto is_day_number = [](const std::string& time) {
    const double days = parse_number(time).value_or(0);
    return days > 32000 && days < 55000;
  };
  const auto has_fraction = [](const std::string& time) { return !all_digits(time); };
  if (options.time_format.empty() && std::ranges::all_of(times, is_day_number) &&
      std::ranges::any_of(times, has_fraction)) {
    file.fail(body[0].line + 1, fmt::format("the time {} could be seconds or a spreadsheet's day number; add "
                                            "--time-format s or --time-format excel",
                                            quote(times[0])));
  }
}

}  // namespace

Layout find_layout(TextFile& file, const ReadOptions& options, Content content) {
  Layout layout;
  layout.content = content;
  layout.two_mode = options.two_mode;
  const bool konect = content != Content::kChanges && read_konect_header(file, options, layout);
  layout.separator = konect ? kWhitespace : choose_separator(file.sample(), options.separator);
  ReadOptions own = options;
  if (konect) own.header = false;
  const Sample body = split_preamble(take_sample(file.sample(), layout.separator), own, layout);

  if (content != Content::kChanges && options.columns.empty() && layout.header.empty() &&
      looks_like_changes(file)) {
    file.fail(0, "this looks like a change log; give it as --changes, after its base graph");
  }
  Columns& columns = layout.columns;
  if (!konect || !options.columns.empty())
    columns = choose_columns(file, options, content, layout.header, body);
  if (layout.separator == kWhitespace && content != Content::kChanges &&
      usual_width(body) > layout.header.size()) {
    spread_time(body, columns);
  }
  if (options.unweighted) columns.weight = kNoColumn;
  layout.has_times = !columns.time.empty();
  // Each row of a timed log adds its weight, even when the times are not wanted.
  layout.repeats_add_up = (layout.repeats_add_up || !columns.time.empty()) && !options.unweighted;
  if (content == Content::kGraph) columns.time.clear();
  if (content != Content::kChanges) {
    std::vector<std::size_t> needed = columns.time;
    needed.insert(needed.end(), {columns.source, columns.target});
    if (columns.weight != kNoColumn && !columns.weight_is_optional) needed.push_back(columns.weight);
    columns.fewest_fields = std::max(columns.fewest_fields, std::ranges::max(needed) + 1);
  }

  layout.decimal = choose_decimal(options.decimal, column_values(body, {columns.weight}));
  if (content == Content::kLog) choose_time_format(file, options, body, layout);
  const auto has_word = [&](const SampleRecord& record) {
    return !parse_number(record.field(columns.source)) || !parse_number(record.field(columns.target));
  };
  layout.ids_are_words = content != Content::kChanges &&
                         2 * static_cast<std::size_t>(std::ranges::count_if(body, has_word)) > body.size();
  if (columns.weight_is_optional && usual_width(body) <= columns.weight) layout.shows_weight = false;
  return layout;
}

bool looks_like_changes(TextFile& file) {
  Sample body = take_sample(file.sample(), choose_separator(file.sample(), ""));
  std::erase_if(body, [](const SampleRecord& record) { return !record.is_data(); });
  return are_signs(column_values(body, {1})) || are_signs(column_values(body, {2}));
}

std::string Layout::describe_columns() const {
  if (content == Content::kChanges) return "step, operator, source, target and optional weight";
  const auto name = [&](std::size_t column) {
    return column < header.size() && columns.most_fields <= header.size()
               ? quote(header[column])
               : fmt::format("column {}", column + 1);
  };
  std::string text = fmt::format("source = {}, target = {}", name(columns.source), name(columns.target));
  for (std::size_t i = 0; i < columns.time.size(); ++i)
    text += (i == 0 ? ", time = " : " + ") + name(columns.time[i]);
  if (!columns.time.empty()) text += fmt::format(" ({})", time_format.describe());
  if (columns.weight != kNoColumn && shows_weight) text += ", weight = " + name(columns.weight);
  return text;
}

}  // namespace shoal
