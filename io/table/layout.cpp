#include "io/table/layout.hpp"

#include <fmt/format.h>

#include "io/bytes/foreign.hpp"
#include "io/table/call_exports.hpp"
#include "io/table/columns.hpp"
#include "io/table/dialects.hpp"
#include "io/table/evidence.hpp"
#include "io/table/preamble.hpp"
#include "io/table/unused_columns.hpp"
#include "io/text/strings.hpp"
#include "io/time/spells.hpp"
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
  layout.format_name = "konect";
  layout.two_mode = layout.two_mode || word(0, 1) == "bip";
  layout.repeats_add_up = marked && word(0, 2) != "unweighted";
  layout.promised_rows = parse_digits(word(1, 1));
  const std::size_t width = usual_width(lines);
  if (layout.content == Content::kLog && width < 4 && options.columns.empty()) {
    file.fail(1, "this KONECT file has no times; for a plain graph use `shoal detect`");
  }
  layout.columns = {0, 1, options.unweighted ? kNoColumn : 2, kNoColumn, {}, true, 2, 4};
  if (width >= 4) layout.columns.time = {3};
  // Some such files do not say so, but a network without weights has no other use for a sign.
  const auto has_sign = [](const SampleRecord& line) {
    return line.is_data() && (line.field(2) == "-1" || line.field(2) == "+1");
  };
  const bool has_no_weights = word(0, 2) == "unweighted" || word(0, 2) == "positive";
  if (word(0, 2) == "dynamic" || (has_no_weights && width >= 4 && std::ranges::any_of(lines, has_sign))) {
    layout.columns.op = 2;
    layout.columns.weight = kNoColumn;
  }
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
  for (std::size_t* column :
       {&columns.source, &columns.target, &columns.weight, &columns.op, &columns.until}) {
    if (*column != kNoColumn && *column > date) *column += added;
  }
  if (columns.most_fields != SIZE_MAX) columns.most_fields += added;
}

DecimalMark choose_decimal(const std::string& option, const std::vector<std::string>& weights) {
  if (!option.empty()) return decimal_mark_called(option);
  for (const std::string& weight : weights) {
    if (const DecimalMark mark = decimal_mark_of(weight); mark != DecimalMark::kUnknown) return mark;
  }
  return DecimalMark::kUnknown;
}

// Returns the times within them. Two in a pair of brackets are an interval, unless other cells have more or
// fewer.
std::vector<std::string> take_spells(const ReadOptions& options, const std::vector<std::string>& cells,
                                     Layout& layout) {
  const std::string name =
      layout.columns.time[0] < layout.header.size() ? plain_name(layout.header[layout.columns.time[0]]) : "";
  const auto has_moments = [](const std::string& cell) {
    return is_spell_list(cell) && !contains(cell, ';') && std::ranges::count(cell, ',') != 1;
  };
  const bool are_moments = name.starts_with("timestamp") || std::ranges::any_of(cells, has_moments);
  layout.spells = are_moments ? Layout::Spells::kMoments : Layout::Spells::kIntervals;
  layout.step = options.step;
  layout.columns.until = layout.columns.time[0];
  std::vector<std::string> times;
  for (const std::string& cell : cells) {
    for (SpellText& spell : parse_spells(cell, true)) times.push_back(std::move(spell.start));
  }
  return times;
}

void choose_time_format(const TextFile& file, const ReadOptions& options, const Sample& body,
                        Layout& layout) {
  std::vector<std::string> times = column_values(body, layout.columns.time);
  if (are_spell_lists(times)) times = take_spells(options, times, layout);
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
  if (!options.time_format.empty() || times.empty()) return;
  if (layout.time_format.is_number()) layout.number_kind = number_kind_of(times[0]);
  const std::string& first = times[0];
  if (first.size() >= 8 && first.find_first_not_of("0123456789") == 2 && all_digits(first.substr(3, 2)) &&
      first[5] == first[2] && all_digits(first.substr(6, 2)) && (first.size() == 8 || !is_digit(first[8])))
    layout.short_date = first;
}

// Returns the data records.
Sample find_header(TextFile& file, const ReadOptions& options, Layout& layout) {
  const Dialect& dialect = layout.dialect;
  Sample sample = take_sample(file.sample(), dialect);
  std::vector<std::string> implied;
  if (dialect.keyed != Dialect::Keyed::kNo) {
    const bool is_json = dialect.keyed == Dialect::Keyed::kJson;
    layout.format_name = is_json ? "JSON Lines" : "networkx edge list";
    if (!is_json) implied = {"source", "target"};
    implied.insert(implied.end(), dialect.keys->begin(), dialect.keys->end());
    layout.header = std::move(implied);
    std::erase_if(sample, [](const SampleRecord& record) { return !record.is_data() || !record.is_sound; });
    return sample;
  }
  ReadOptions own = options;
  if (!layout.format_name.empty()) own.header = false;
  if (file.wrapping().converted_from == kParquet) own.header = true;
  const bool may_be_export =
      own.header != true && options.columns.empty() && layout.content != Content::kChanges;
  std::optional<HeaderlessExport> exported = may_be_export ? headerless_export(sample) : std::nullopt;
  if (exported) own.header = false;
  Sample body = split_preamble(std::move(sample), own, layout);
  if (exported) {
    layout.format_name = fmt::format("{} call records", exported->name);
    layout.header = std::move(exported->header);
    if (exported->was_misread) layout.corrections.emplace_back("the ends are Asterisk's src and dst");
  }
  return body;
}

void find_named_columns(const TextFile& file, const ReadOptions& options, Layout& layout) {
  Columns& columns = layout.columns;
  layout.conditions = parse_conditions(options.where);
  for (Condition& condition : layout.conditions)
    condition.column = column_called(file, layout.header, condition.column_name, "--where");
  if (!options.until.empty()) columns.until = column_called(file, layout.header, options.until, "--until");
  if (layout.content == Content::kGraph && columns.op != kNoColumn)
    file.fail(
        0, "its rows add and remove edges, so it is no single graph; follow it with `shoal track --every`");
  if (layout.content == Content::kGraph) columns.until = kNoColumn;
  if (columns.op != kNoColumn && columns.until != kNoColumn)
    file.fail(0, "its rows end edges with -, so they cannot be intervals too; leave out --until");
}

// A key may first come long after the first records.
void expect_late_weights(const ReadOptions& options, Layout& layout) {
  Columns& columns = layout.columns;
  if (layout.dialect.keyed == Dialect::Keyed::kNo || layout.content != Content::kGraph ||
      options.unweighted || columns.weight != kNoColumn || !options.columns.empty() ||
      std::ranges::count(layout.header, "weight") > 0)
    return;
  auto keys = std::make_shared<std::vector<std::string>>(*layout.dialect.keys);
  keys->emplace_back("weight");
  layout.dialect.keys = std::move(keys);
  columns.weight = layout.header.size();
  columns.weight_is_optional = true;
  layout.header.emplace_back("weight");
  columns.most_fields = std::max(columns.most_fields, layout.header.size());
}

// What the rows of mail and of telephone exchanges have in their cells.
void examine_cells(const TextFile& file, const ReadOptions& options, const Sample& body, Layout& layout) {
  const Columns& columns = layout.columns;
  layout.width = usual_width(body);
  if (layout.content == Content::kChanges || !layout.owner.empty()) return;
  const std::vector<std::string> sources = column_values(body, {columns.source});
  const std::vector<std::string> targets = column_values(body, {columns.target});
  const std::optional<ListRule> lists =
      choose_list_rule(options.list_separator, sources, targets,
                       columns.target < layout.header.size() ? layout.header[columns.target] : "");
  if (!lists)
    file.fail(0,
              "a comma among the recipients could part two of them, or be within a name; add "
              "--list-separator comma or --list-separator none");
  layout.lists = *lists;
  if (layout.lists.separator != 0 && options.list_separator.empty()) {
    layout.notes.push_back(
        fmt::format("a {} was taken to part several targets; --list-separator none keeps them one id",
                    separator_name(layout.lists.separator)));
  }
  const ExchangeColumns& exchange = layout.exchange = exchange_columns(layout.header, columns.target);
  if (!columns.time.empty()) layout.exchange.start = columns.time[0];
  if (options.merge_legs && exchange.call == kNoColumn && !body.empty())
    file.fail(0, "--merge-legs needs a column with the id of each call; call it linkedid or call_id");
  const auto is_voicemail = [&](const SampleRecord& record) {
    return lower_case(record.field(exchange.application)) == "voicemail";
  };
  if ((exchange.final_number != kNoColumn && options.target.empty()) ||
      std::ranges::any_of(body, is_voicemail))
    layout.corrections.emplace_back(
        "a call goes to the number that was dialled, and not to the one that took it");
  const auto is_list = [&](const SampleRecord& record) {
    return recipients_in(record.field(columns.target), record.field(columns.source), layout.lists)
        .has_value();
  };
  const auto is_total = [](const SampleRecord& record) { return is_label_of_total(record.field(0)); };
  layout.needs_parser = options.merge_legs || !options.list_separator.empty() ||
                        exchange.application != kNoColumn || !layout.type_row.empty() ||
                        std::ranges::any_of(body, is_list) || (!body.empty() && is_total(body.back())) ||
                        are_durations(column_values(body, {columns.weight}));
}

void require_used_fields(Layout& layout) {
  Columns& columns = layout.columns;
  std::vector<std::size_t> needed = columns.time;
  needed.insert(needed.end(), {columns.source, columns.target});
  if (columns.weight != kNoColumn && !columns.weight_is_optional) needed.push_back(columns.weight);
  if (columns.op != kNoColumn) needed.push_back(columns.op);
  columns.fewest_fields = std::max(columns.fewest_fields, std::ranges::max(needed) + 1);
}

}  // namespace

Layout find_layout(TextFile& file, const ReadOptions& options, Content content) {
  Layout layout;
  layout.content = content;
  layout.two_mode = options.two_mode;
  const bool konect = content != Content::kChanges && read_konect_header(file, options, layout);
  if (!konect) layout.dialect = choose_dialect(file, options);
  const Sample body = find_header(file, options, layout);

  const bool has_times_first = content == Content::kLog && (are_epoch_times(column_values(body, {0})) ||
                                                            are_dates(column_values(body, {0})));
  if (content != Content::kChanges && options.columns.empty() && layout.header.empty() && !has_times_first &&
      looks_like_changes(file)) {
    file.fail(0, "this looks like a change log; give it as --changes, after its base graph");
  }
  Columns& columns = layout.columns;
  if (!konect || !options.columns.empty()) choose_columns(file, options, body, layout);
  // A night without calls may have no header either.
  if (!body.empty() || !layout.header.empty()) find_named_columns(file, options, layout);
  if (layout.dialect.separator == kWhitespace && content != Content::kChanges &&
      usual_width(body) > layout.header.size()) {
    spread_time(body, columns);
  }
  if (options.unweighted) columns.weight = kNoColumn;
  // As in networkx, an edge without that attribute counts 1.
  if (layout.dialect.keyed == Dialect::Keyed::kPython) columns.weight_is_optional = true;
  if (options.normalize_ids) layout.normalizer.emplace(options.country);
  examine_cells(file, options, body, layout);
  note_unused_columns(options, body, layout);
  expect_late_weights(options, layout);
  if (layout.dialect.separator == kWhitespace && !konect &&
      usual_width(take_sample(file.sample(), '\t', 20)) == 2 && layout.width > 3)
    layout.corrections.emplace_back("both spaces and tabs part its columns");
  layout.has_times = !columns.time.empty();
  // Each row of a timed log adds its weight, even when the times are not wanted.
  layout.repeats_add_up = (layout.repeats_add_up || !columns.time.empty()) && !options.unweighted;
  // It takes the time to know a call again in the other person's file.
  if (content == Content::kGraph && layout.owner.empty()) columns.time.clear();
  if (content != Content::kChanges) require_used_fields(layout);

  layout.decimal = choose_decimal(options.decimal, column_values(body, {columns.weight}));
  if (content != Content::kChanges && !columns.time.empty()) choose_time_format(file, options, body, layout);
  const auto has_word = [&](const SampleRecord& record) {
    return !parse_number(record.field(columns.source)) || !parse_number(record.field(columns.target));
  };
  layout.ids_are_words = content != Content::kChanges &&
                         2 * static_cast<std::size_t>(std::ranges::count_if(body, has_word)) > body.size();
  if (columns.weight_is_optional && usual_width(body) <= columns.weight) layout.shows_weight = false;
  return layout;
}

bool looks_like_changes(TextFile& file) {
  const Sample body = data_records(take_sample(file.sample(), choose_separator(file.sample(), "")));
  return are_signs(column_values(body, {1})) ||
         (usual_width(body) > 4 && are_signs(column_values(body, {2})) &&
          !are_clock_times(column_values(body, {4})));
}

std::string Layout::describe_columns() const {
  if (content == Content::kChanges) return "step, operator, source, target and optional weight";
  const auto name = [&](std::size_t column) {
    return column < header.size() && (columns.most_fields <= header.size() ||
                                      (dialect.separator != kWhitespace && columns.most_fields != SIZE_MAX))
               ? quote(header[column])
               : fmt::format("column {}", column + 1);
  };
  std::string text = fmt::format("source = {}, target = {}", name(columns.source), name(columns.target));
  if (!owner.empty())
    text = fmt::format("between the file's name and {}, direction = {}", name(columns.target),
                       name(columns.source));
  for (std::size_t i = 0; i < columns.time.size(); ++i)
    text += (i == 0 ? ", time = " : " + ") + name(columns.time[i]);
  if (!columns.time.empty()) text += fmt::format(" ({})", time_format.describe());
  if (columns.weight != kNoColumn && shows_weight) text += ", weight = " + name(columns.weight);
  if (columns.op != kNoColumn) text += ", + or - = " + name(columns.op);
  if (columns.until != kNoColumn && spells == Spells::kNo) text += ", until = " + name(columns.until);
  return text;
}

}  // namespace shoal
