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
  if (has_weight_and_time()) {
    layout_.notes.emplace_back(
        "the columns were taken as source, target, weight and time; --columns says otherwise");
    return {.source = 0, .target = 1, .weight = 2, .time = {3}};
  }
  if (Columns dated = with_date_at(0); !dated.time.empty() && width_ >= dated.time.size() + 2)
    return with_sure_ends(dated);
  if (width_ >= 3 && are_ascending(values(0)) && !are_ascending(values(2)) && !are_dates(values(2)) &&
      share_found_in(values(2), values(1)) > 0.4 && share_found_in(values(0), values(1)) < 0.1) {
    fail(
        "the first column looks like a time; add --columns time,source,target, or --columns "
        "source,target,... if it is not");
  }
  if (Columns dated = with_date_at(2); !dated.time.empty()) return with_sure_ends(dated);

  Columns columns;
  columns.source = 0;
  columns.target = 1;
  if (content_ == Content::kGraph && options_.unweighted) return columns;
  const bool timed = width_ >= 3 && are_epoch_times(values(2));
  if (width_ > 3 && !(content_ == Content::kLog && timed && !are_epoch_times(values(3)))) {
    fail(
        fmt::format("there are {} columns and no header; say what they are, as in --columns "
                    "source,target,weight,time, or add --format matrix if it is one",
                    width_));
  }
  if (width_ <= 3) columns.most_fields = 3;
  if (content_ == Content::kLog) {
    if (width_ == 2)
      fail("there are two columns, and a log needs a time as well; for a plain graph use `shoal detect`");
    columns.time = {2};
    return with_sure_ends(columns);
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

// KONECT's columns, without its header. The rows may be in the order of their times or of their vertices.
bool ColumnChooser::has_weight_and_time() const {
  if (layout_.dialect.separator != kWhitespace || width_ != 4 || !is_mixed_) return false;
  const std::vector<std::string> weights = values(2);
  const std::vector<std::string> times = values(3);
  if (!are_numbers(weights) || are_epoch_times(weights)) return false;
  const auto distinct = [](const std::vector<std::string>& texts) {
    return std::set(texts.begin(), texts.end()).size();
  };
  return are_ascending(times) || are_epoch_times(times) ||
         (are_numbers(times) && distinct(times) >= 4 * distinct(weights));
}

// Beside a time there may be a caller's label, a line's number or anything else. The two ends are known by
// having ids in common.
Columns ColumnChooser::with_sure_ends(Columns columns) const {
  const std::size_t others = width_ - std::min(width_, columns.time.size() + 2);
  if (others == 0) return columns;
  const std::vector<std::string> sources = values(columns.source);
  const std::vector<std::string> targets = values(columns.target);
  const double common = sources == targets ? 0 : share_found_in(targets, sources);
  bool has_rival = false;
  for (std::size_t other = columns.target + 1; other < std::min<std::size_t>(width_, 30); ++other) {
    const std::vector<std::string> third = values(other);
    for (const auto* end : {&sources, &targets}) {
      const double shared = std::min(share_found_in(third, *end), share_found_in(*end, third));
      has_rival = has_rival ||
                  (common == 0 && third != *end && shared > 0.3 && are_numbers(*end) == are_numbers(third) &&
                   (others >= 3 || are_numbers(sources) != are_numbers(targets) || (*end)[0].size() >= 3));
    }
  }
  // Among millions of people, the first rows may have nobody twice.
  const bool are_long_alike = sources != targets && sources[0].size() >= 7 &&
                              sources[0].size() == targets[0].size() &&
                              are_numbers(sources) == are_numbers(targets) && !are_ascending(sources);
  if (!has_rival && (others < 3 || columns.source == 0 || common > 0 || are_long_alike)) return columns;
  fail(fmt::format(
      "there are {} columns and no header, and it is not clear which hold the two ends; say what they "
      "are, as in --columns time,-,source,target",
      width_));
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
