// The columns of a graph or a log, by the names in its header.
#include <fmt/format.h>

#include <functional>

#include "io/table/call_exports.hpp"
#include "io/table/column_chooser.hpp"
#include "io/table/evidence.hpp"
#include "io/text/strings.hpp"
#include "io/time/spells.hpp"
#include "shoal/errors.hpp"

namespace shoal {

Columns ColumnChooser::by_header() {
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
    const std::size_t counts = count_column(header_, body_);
    if (columns.weight == kNoColumn && counts != kNoColumn && counts != columns.source &&
        counts != columns.target && columns.source != kNoColumn && columns.target != kNoColumn)
      columns.weight = counts;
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

std::size_t ColumnChooser::one_column(Role role, const std::string& name, std::string_view flag) const {
  if (!name.empty()) return named(name, flag);
  const std::vector<std::size_t> found = columns_named_as(role, header_);
  if (found.size() > 1)
    fail_in_header(fmt::format("more than one column could be meant, so choose with {}", flag));
  return found.empty() ? kNoColumn : found[0];
}

std::vector<std::size_t> ColumnChooser::time_columns() const {
  std::vector<std::size_t> found;
  if (options_.time.empty()) {
    found = columns_named_as(Role::kTime, header_);
    for (std::size_t i = 0; found.empty() && !body_.empty() && i < header_.size(); ++i) {
      if (is_spell_list(body_[0].field(i)) && are_spell_lists(values(i))) found = {i};
    }
    if (found.size() == 2 && is_day_of(found[0], found[1])) found.erase(found.begin());
    if (found.size() == 2 && is_day_of(found[1], found[0])) found.pop_back();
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

// As where a table is stored in a folder for each day.
bool ColumnChooser::is_day_of(std::size_t day, std::size_t time) const {
  const std::vector<std::string> days = values(day);
  const std::vector<std::string> times = values(time);
  if (!are_dates(days) || contains(days[0], ':') ||
      !(are_epoch_times(times) || (are_dates(times) && contains(times[0], ':'))))
    return false;
  const std::array formats{TimeFormat::guessed(days), TimeFormat::guessed(times)};
  Zone zone(options_.timezone);
  return std::ranges::equal(days, times, [&](const std::string& date, const std::string& moment) {
    const std::optional<Zone::Instant> midnight = formats[0].parse(date, zone);
    const std::optional<Zone::Instant> instant = formats[1].parse(moment, zone);
    return !midnight || !instant || std::abs(instant->time - midnight->time - kDay / 2) <= kDay;
  });
}

// A graph whose ends the user has named gets no time this way, since a time makes its repeats add up.
void ColumnChooser::take_export_columns(Columns& columns, bool names_no_end) const {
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
bool ColumnChooser::ends_in_list(const Columns& columns) const {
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

// Columns with unknown names get the remaining roles in order, if there are just enough of them.
void ColumnChooser::fill_gaps(Columns& columns) const {
  std::vector<std::size_t> rest;
  for (std::size_t i = 0; i < header_.size(); ++i) {
    const bool taken = i == columns.source || i == columns.target || i == columns.weight || i == columns.op ||
                       (!options_.until.empty() && header_[i] == options_.until);
    if (!taken && std::ranges::count(columns.time, i) == 0) rest.push_back(i);
  }
  const bool needs_time = content_ == Content::kLog && columns.time.empty();
  const std::size_t ends = (columns.source == kNoColumn ? 1U : 0U) + (columns.target == kNoColumn ? 1U : 0U);
  // Row names have no name of their own, and a list that is not named as the target is something else.
  const auto has_spare = [&] { return ends > 0 && rest.size() > ends + (needs_time ? 1 : 0); };
  const bool has_row_names = header_[0].empty() || header_[0] == "Unnamed: 0";
  if (has_spare() && rest[0] == 0 && has_row_names) rest.erase(rest.begin());
  for (std::size_t i = std::min<std::size_t>(rest.size(), 30); i-- > 0 && has_spare();) {
    if (are_bracketed_lists(values(rest[i]))) rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(i));
  }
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
        "it is not clear which columns hold the two ends, so name them with --source and --target, or add "
        "--format matrix if it is one");
  if (content_ == Content::kLog && columns.time.empty())
    fail_in_header("it is not clear which column holds the time, so name it with --time");
  if (columns.source == kNoColumn) columns.source = rest.front();
  if (columns.target == kNoColumn) columns.target = rest.back();
}

}  // namespace shoal
