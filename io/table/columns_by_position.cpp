// The columns of a graph or a log without a header, by their places and values.
#include <fmt/format.h>

#include <set>

#include "io/table/column_chooser.hpp"
#include "io/table/evidence.hpp"
#include "io/text/strings.hpp"

namespace shoal {

Columns ColumnChooser::by_position() {
  for (const std::string* name : {&options_.source, &options_.target, &options_.time, &options_.weight}) {
    // An empty file has no header either.
    if (name->empty() || body_.empty()) continue;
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

// Signs at the end of the rows may also say who likes whom. They are operators if each - follows its +.
bool ColumnChooser::removes_what_was_added(std::size_t op) const {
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
std::optional<Columns> ColumnChooser::with_operator() const {
  Columns columns;
  std::vector<std::size_t> rest;
  for (std::size_t column = 0; column < std::min<std::size_t>(width_, 8); ++column) {
    if (are_signs(values(column))) {
      columns.op = column;
    } else if (!are_clock_times(values(column))) {
      rest.push_back(column);
    }
  }
  if (columns.op == kNoColumn || (columns.op > 2 && !removes_what_was_added(columns.op))) return std::nullopt;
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

// A date cannot be mistaken for anything else, so the two ends are the first columns beside it.
Columns ColumnChooser::with_date_at(std::size_t first) const {
  Columns columns;
  if (first >= width_ || !are_dates(values(first))) return columns;
  columns.time = {first};
  if (are_clock_times(values(first + 1))) columns.time.push_back(first + 1);
  if (are_halves_of_day(values(columns.time.back() + 1))) columns.time.push_back(columns.time.back() + 1);
  columns.source = first == 0 ? columns.time.size() : 0;
  columns.target = columns.source + 1;
  return columns;
}

}  // namespace shoal
