#include "io/table/columns.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <functional>
#include <set>

#include "io/table/call_exports.hpp"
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

class Chooser {
 public:
  Chooser(const TextFile& file, const ReadOptions& options, const Sample& body, Layout& layout, bool is_mixed)
      : file_(file),
        options_(options),
        layout_(layout),
        content_(layout.content),
        header_(layout.header),
        body_(body),
        width_(usual_width(body)),
        is_mixed_(is_mixed) {}

  Columns by_header() {
    Columns columns;
    const bool names_no_end = options_.source.empty() && options_.target.empty();
    if (const auto personal = names_no_end ? personal_columns(header_, body_) : std::nullopt) {
      if (file_.name() == "standard input")
        fail("these are one person's calls, and the file's name must say whose");
      layout_.owner = owner_of(file_.name());
      columns.source = personal->direction;
      columns.target = personal->other;
    } else {
      columns.source = one_column(Role::kSource, options_.source, "--source");
      columns.target = one_column(Role::kTarget, options_.target, "--target");
    }
    columns.time = time_columns();
    take_export_columns(columns, names_no_end);
    for (const std::size_t column : columns_named_as(Role::kOperator, header_)) {
      if (are_operators(values(column))) columns.op = column;
    }
    // A log's rows count 1 unless the user says otherwise.
    if (!options_.weight.empty() || (content_ == Content::kGraph && !options_.unweighted)) {
      columns.weight = one_column(Role::kWeight, options_.weight, "--weight");
    }
    fill_gaps(columns);
    if (columns.source == columns.target) throw OptionError("--source and --target name the same column");
    columns.most_fields = ends_in_list(columns) ? width_ : header_.size();
    const auto full = std::ranges::count_if(
        body_, [&](const auto& record) { return record.fields.size() >= header_.size(); });
    if (10 * static_cast<std::size_t>(full) >= 9 * body_.size() && body_.size() >= 10 &&
        layout_.dialect.keyed == Dialect::Keyed::kNo)
      columns.fewest_fields = header_.size();
    return columns;
  }

  Columns by_position() {
    for (const std::string* name : {&options_.source, &options_.target, &options_.time, &options_.weight}) {
      if (name->empty()) continue;
      fail(
          fmt::format("there is no header with a column {}; name the columns by position with --columns, or "
                      "add --header yes if the first row is one",
                      quote(*name)));
    }
    if (const std::optional<Columns> signed_rows = with_operator()) return *signed_rows;
    if (layout_.dialect.separator == kWhitespace && width_ == 4 && is_mixed_ && !are_epoch_times(values(2)) &&
        are_ascending(values(3))) {
      layout_.notes.emplace_back(
          "the columns were taken as source, target, weight and time; --columns says otherwise");
      return {.source = 0, .target = 1, .weight = 2, .time = {3}};
    }
    if (Columns dated = with_date_at(0); !dated.time.empty() && width_ >= dated.time.size() + 2) return dated;
    if (width_ >= 3 && are_ascending(values(0)) && !are_ascending(values(2)) && !are_dates(values(2)) &&
        share_found_in(values(2), values(1)) > 0.4 && share_found_in(values(0), values(1)) < 0.1) {
      fail(
          "the first column looks like a time; add --columns time,source,target, or --columns "
          "source,target,... if it is not");
    }
    if (Columns dated = with_date_at(2); !dated.time.empty()) return dated;

    Columns columns;
    columns.source = 0;
    columns.target = 1;
    if (content_ == Content::kGraph && options_.unweighted) return columns;
    const bool timed = width_ >= 3 && are_epoch_times(values(2));
    if (width_ > 3 && !(content_ == Content::kLog && timed && !are_epoch_times(values(3)))) {
      fail(fmt::format(
          "there are {} columns and no header; say what they are, as in --columns source,target,weight,time",
          width_));
    }
    if (width_ <= 3) columns.most_fields = 3;
    if (content_ == Content::kLog) {
      if (width_ == 2)
        fail("there are two columns, and a log needs a time as well; for a plain graph use `shoal detect`");
      columns.time = {2};
      return columns;
    }
    if (timed || (body_.size() >= 100 && are_ascending(values(2)) && !are_ascending(values(0)) &&
                  all_digits(values(2).back()) && values(2).back().size() > 3)) {
      fail(
          "the third column looks like a time, not a weight; add --columns source,target,time or --columns "
          "source,target,weight");
    }
    columns.weight = 2;
    columns.weight_is_optional = true;
    return columns;
  }

  // By the header if that names the two ends. Otherwise the operator's column is found by its values; the
  // step is first, and the rest follow the operator.
  Columns of_changes() const {
    Columns columns;
    columns.op = 1;
    for (std::size_t column = width_; column-- > 1;) {
      if (are_signs(values(column))) columns.op = column;
    }
    columns.time = {0};
    columns.source = columns.op + 1;
    columns.target = columns.op + 2;
    if (!options_.unweighted) columns.weight = columns.op + 3;
    columns.weight_is_optional = true;
    columns.fewest_fields = columns.op + 2;
    columns.most_fields = columns.op + 4;
    const std::size_t source = one_column(Role::kSource, "", "other names");
    const std::size_t target = one_column(Role::kTarget, "", "other names");
    if (source == kNoColumn || target == kNoColumn) return columns;
    if (const std::size_t op = one_column(Role::kOperator, "", "other names"); op != kNoColumn)
      columns.op = op;
    for (std::size_t column = header_.size(); column-- > 0;) {
      if (are_signs(values(column))) columns.op = column;
    }
    std::vector<std::size_t> rest;
    for (std::size_t column = 0; column < header_.size(); ++column) {
      if (column != source && column != target && column != columns.op) rest.push_back(column);
    }
    std::size_t step = one_column(Role::kStep, "", "other names");
    std::size_t weight = one_column(Role::kWeight, "", "other names");
    std::erase_if(rest, [&](std::size_t column) { return column == step || column == weight; });
    if (step == kNoColumn && rest.empty()) fail_in_header("no column is left for the step; call one `step`");
    if (step == kNoColumn) step = rest[0];
    if (weight == kNoColumn) weight = std::max({source, target, header_.size() - 2}) + 1;
    if (weight == step || weight == columns.op ||
        (weight != columns.weight && std::ranges::count(rest, weight) > 0))
      weight = kNoColumn;
    columns = {source,
               target,
               options_.unweighted ? kNoColumn : weight,
               columns.op,
               {step},
               true,
               std::max({source, step, columns.op}) + 1,
               std::max(header_.size(), columns.most_fields)};
    return columns;
  }

 private:
  [[noreturn]] void fail(std::string_view message) const {
    file_.fail(body_.empty() ? 1 : body_[0].line + 1, message);
  }

  [[noreturn]] void fail_in_header(std::string_view message) const { refuse_header(file_, header_, message); }

  std::vector<std::string> values(std::size_t column) const { return column_values(body_, {column}); }

  std::size_t named(const std::string& name, std::string_view flag) const {
    return column_called(file_, header_, name, flag);
  }

  std::size_t one_column(Role role, const std::string& name, std::string_view flag) const {
    if (!name.empty()) return named(name, flag);
    const std::vector<std::size_t> found = columns_named_as(role, header_);
    if (found.size() > 1)
      fail_in_header(fmt::format("more than one column could be meant, so choose with {}", flag));
    return found.empty() ? kNoColumn : found[0];
  }

  std::vector<std::size_t> time_columns() const {
    std::vector<std::size_t> found;
    if (options_.time.empty()) {
      found = columns_named_as(Role::kTime, header_);
    } else if (std::ranges::find(header_, options_.time) != header_.end()) {
      found = {named(options_.time, "--time")};
    } else {
      for (const std::string& name : split(options_.time, ',')) found.push_back(named(name, "--time"));
      return found;
    }
    const auto is_clock = [&](std::size_t i) {
      return body_.empty() ? header_[i].size() == 4 : are_clock_times(values(i));
    };
    const auto clocks = std::stable_partition(found.begin(), found.end(), std::not_fn(is_clock));
    const bool date_and_clock = found.size() == 2 && found.end() - clocks == 1;
    if (found.size() > 1 && !date_and_clock && content_ == Content::kLog && !body_.empty()) {
      fail_in_header("more than one column could be the time, so choose with --time");
    }
    return found;
  }

  // A graph whose ends the user has named gets no time this way, since a time makes its repeats add up.
  void take_export_columns(Columns& columns, bool names_no_end) const {
    const auto take = [&](Role role, std::size_t& own, std::size_t other) {
      const std::size_t column = export_column(role, header_).value_or(other);
      if (own == kNoColumn && column != other) own = column;
    };
    take(Role::kSource, columns.source, columns.target);
    take(Role::kTarget, columns.target, columns.source);
    const std::optional<std::size_t> time = export_column(Role::kTime, header_);
    if (time && columns.time.empty() && (names_no_end || content_ == Content::kLog)) columns.time = {*time};
  }

  // The last name stands for any number of numbers, such as a row's features, and is not needed.
  bool ends_in_list(const Columns& columns) const {
    const std::size_t last = header_.size() - 1;
    const bool is_used = columns.source == last || columns.target == last || columns.weight == last ||
                         std::ranges::count(columns.time, last) > 0;
    // One field too many is also what row names look like, and those shift all the others.
    const std::string name = plain_name(header_[last]);
    const bool says_so = name.find("list") != std::string::npos || name.find("features") != std::string::npos;
    const auto is_number = [](const std::string& field) { return parse_number(field).has_value(); };
    const auto has_list = [&](const SampleRecord& record) {
      return record.fields.size() == width_ &&
             std::ranges::all_of(std::span(record.fields).subspan(last), is_number);
    };
    return !is_used && width_ > header_.size() + (says_so ? 0 : 1) &&
           10 * static_cast<std::size_t>(std::ranges::count_if(body_, has_list)) >= 9 * body_.size();
  }

  // Signs at the end of the rows may also say who likes whom. They are operators if each - follows its +.
  bool removes_what_was_added(std::size_t op) const {
    std::set<std::pair<std::string_view, std::string_view>> added;
    bool removes = false;
    for (const SampleRecord& record : body_) {
      const std::pair ends(std::min(record.field(0), record.field(1)),
                           std::max(record.field(0), record.field(1)));
      if (record.field(op) == "+") added.insert(ends);
      if (!added.contains(ends)) return false;
      removes = removes || record.field(op) == "-";
    }
    return removes;
  }

  // Rows of two ends, a time and + or -, in any order.
  std::optional<Columns> with_operator() const {
    Columns columns;
    std::vector<std::size_t> rest;
    for (std::size_t column = 0; column < std::min<std::size_t>(width_, 8); ++column) {
      if (are_signs(values(column))) {
        columns.op = column;
      } else if (!are_clock_times(values(column))) {
        rest.push_back(column);
      }
    }
    if (columns.op == kNoColumn || (columns.op > 2 && !removes_what_was_added(columns.op)))
      return std::nullopt;
    if (rest.size() != 3) {
      fail(
          "a column has + and -; say what each column is, as in --columns op,source,target,weight,time, with "
          "- for "
          "one to pass over");
    }
    const auto is_time = [&](std::size_t i) { return are_dates(values(i)) || are_epoch_times(values(i)); };
    const bool time_is_first = is_time(rest[0]) && !is_time(rest[2]);
    columns.time = {rest[time_is_first ? 0 : 2]};
    if (are_clock_times(values(columns.time[0] + 1))) columns.time.push_back(columns.time[0] + 1);
    columns.source = rest[time_is_first ? 1 : 0];
    columns.target = rest[time_is_first ? 2 : 1];
    return columns;
  }

  // Columns with unknown names get the remaining roles in order, if there are just enough of them.
  void fill_gaps(Columns& columns) const {
    std::vector<std::size_t> rest;
    for (std::size_t i = 0; i < header_.size(); ++i) {
      const bool taken = i == columns.source || i == columns.target || i == columns.weight ||
                         i == columns.op || (!options_.until.empty() && header_[i] == options_.until);
      if (!taken && std::ranges::count(columns.time, i) == 0) rest.push_back(i);
    }
    const bool needs_time = content_ == Content::kLog && columns.time.empty();
    const std::size_t ends =
        (columns.source == kNoColumn ? 1U : 0U) + (columns.target == kNoColumn ? 1U : 0U);
    if (needs_time && !rest.empty()) {
      const auto is_time = [&](std::size_t i) { return are_dates(values(i)) || are_epoch_times(values(i)); };
      const bool shown = std::ranges::count_if(rest, is_time) == 1 && rest.size() == ends + 1;
      const auto chosen = shown ? std::ranges::find_if(rest, is_time) : rest.end() - 1;
      if (shown || (ends == 2 && rest.size() == 3)) {
        columns.time = {*chosen};
        rest.erase(chosen);
      }
    }
    if (ends > 0 && rest.size() != ends)
      fail_in_header(
          "it is not clear which columns hold the two ends, so name them with --source and --target");
    if (content_ == Content::kLog && columns.time.empty())
      fail_in_header("it is not clear which column holds the time, so name it with --time");
    if (columns.source == kNoColumn) columns.source = rest.front();
    if (columns.target == kNoColumn) columns.target = rest.back();
  }

  // A date cannot be mistaken for anything else, so the two ends are the first columns beside it.
  Columns with_date_at(std::size_t first) const {
    Columns columns;
    if (first >= width_ || !are_dates(values(first))) return columns;
    columns.time = {first};
    if (are_clock_times(values(first + 1))) columns.time.push_back(first + 1);
    if (are_halves_of_day(values(columns.time.back() + 1))) columns.time.push_back(columns.time.back() + 1);
    columns.source = first == 0 ? columns.time.size() : 0;
    columns.target = columns.source + 1;
    return columns;
  }

  const TextFile& file_;
  const ReadOptions& options_;
  Layout& layout_;
  Content content_;
  std::span<const std::string> header_;
  const Sample& body_;
  std::size_t width_;
  // Both spaces and tabs part the columns, as in KONECT's files.
  bool is_mixed_;
};

}  // namespace

std::vector<std::string> column_values(const Sample& body, const std::vector<std::size_t>& columns) {
  std::vector<std::string> values;
  for (const SampleRecord& record : body) {
    std::string& value = values.emplace_back();
    for (const std::size_t column : columns)
      value.append(value.empty() ? "" : " ").append(record.field(column));
  }
  return values;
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
  Chooser chooser(file, options, body, layout, contains(first_row, ' ') && contains(first_row, '\t'));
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
