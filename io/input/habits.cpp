#include "io/input/habits.hpp"

#include <fmt/format.h>

#include <array>
#include <set>

#include "io/input/scan.hpp"
#include "io/table/row_parser.hpp"
#include "io/text/strings.hpp"

namespace shoal {
namespace {

struct Doubt {
  const TextFile* file = nullptr;
  std::size_t line = 0;
  std::string date;
};

// Calls visit(time, line) for each row, until that returns false.
void scan_times(const Executor& executor, OpenInput& input,
                FunctionRef<bool(std::string_view, std::size_t)> visit) {
  std::string scratch;
  scan_records(executor, input, [&](const ScannedRecord& record) {
    return visit(time_text(record.fields, input.layout.columns, scratch), record.line);
  });
}

// Reads on until a date can be read in one way only.
DateOrder scan(const Executor& executor, OpenInput& input, Doubt& doubt) {
  DateOrder shown = DateOrder::kUnknown;
  std::string last_date;
  scan_times(executor, input, [&](std::string_view time, std::size_t line) {
    // Both numbers are within the first five characters, and rows come day after day.
    if (!last_date.empty() && time.starts_with(last_date)) return true;
    const std::optional<DateOrder> order = order_shown_by(time);
    if (!order) return true;
    if (is_digit(time[0])) last_date = time.substr(0, 5);
    shown = *order;
    if (doubt.file == nullptr) doubt = {&input.file, line, std::string(time)};
    return shown == DateOrder::kUnknown;
  });
  return shown;
}

// 24-03-01 is taken as the 24th. But it is the day that changes most, so that cannot be if the last number
// does.
void check_short_years(const Executor& executor, std::span<OpenInput> inputs) {
  std::array<std::set<std::string>, 3> numbers;
  const auto year_is_last = [&] {
    return std::max(numbers[0].size(), numbers[1].size()) > numbers[2].size() + 1;
  };
  OpenInput* first = nullptr;
  for (OpenInput& input : inputs) {
    if (input.layout.short_date.empty() || year_is_last()) continue;
    if (first == nullptr) first = &input;
    std::string last_date;
    scan_times(executor, input, [&](std::string_view time, std::size_t /*line*/) {
      if (time.size() < 8 || time.substr(0, 8) == last_date || !is_digit(time[0])) return true;
      last_date = time.substr(0, 8);
      for (std::size_t i = 0; i < numbers.size(); ++i) numbers[i].emplace(time.substr(3 * i, 2));
      return !year_is_last() && numbers[2].size() <= 100;
    });
  }
  if (first == nullptr || year_is_last() || (!numbers[2].empty() && *numbers[2].rbegin() > "31")) return;
  const std::string& date = first->layout.short_date;
  if (numbers[2].size() > numbers[0].size()) {
    first->file.fail(
        0,
        fmt::format("the date {} could begin with its year or end with it; add --time-format ymd, dmy or mdy",
                    quote(date)));
  }
  if (numbers[0].size() == 1 && date[2] == '-') {
    first->layout.notes.push_back(fmt::format(
        "{} was taken to end with its year; if it begins with it, add --time-format ymd", quote(date)));
  }
}

// Dates only if every time of every input is one of that kind.
NumberKind kind_of_numbers(const Executor& executor, std::span<OpenInput> inputs, bool has_short_steps) {
  NumberKind kind = NumberKind::kUnknown;
  for (OpenInput& input : inputs) {
    if (input.layout.number_kind == NumberKind::kUnknown) continue;
    if (kind == NumberKind::kUnknown) kind = has_short_steps ? NumberKind::kCounts : input.layout.number_kind;
    if (kind == NumberKind::kCounts) break;
    scan_times(executor, input, [&](std::string_view time, std::size_t /*line*/) {
      if (number_kind_of(time) != kind && parse_number(time)) kind = NumberKind::kCounts;
      return kind != NumberKind::kCounts;
    });
  }
  return kind;
}

void settle_numbers(const Executor& executor, std::span<OpenInput> inputs, bool has_short_steps,
                    NumberKind& kind) {
  if (kind == NumberKind::kUnknown) kind = kind_of_numbers(executor, inputs, has_short_steps);
  constexpr std::array<std::string_view, 5> kMeanings{"", "", "years", "years and months",
                                                      "a spreadsheet's day numbers"};
  for (OpenInput& input : inputs) {
    if (kind <= NumberKind::kCounts || input.layout.number_kind != kind) continue;
    input.layout.time_format = TimeFormat::of(kind);
    input.layout.notes.push_back(
        fmt::format("the times were taken as {}; --time-format s reads them as seconds",
                    kMeanings[static_cast<std::size_t>(kind)]));
  }
}

void settle_decimal(std::span<OpenInput> inputs, Habits& habits) {
  std::set<DecimalMark> shown;
  for (const OpenInput& input : inputs) shown.insert(input.layout.decimal);
  shown.erase(DecimalMark::kUnknown);
  if (!shown.empty()) habits.decimal = shown.size() == 1 ? *shown.begin() : DecimalMark::kUnknown;
  for (OpenInput& input : inputs) {
    // Where commas part the fields, the numbers have none.
    if (input.layout.decimal == DecimalMark::kUnknown && input.layout.dialect.separator != ',')
      input.layout.decimal = habits.decimal;
  }
}

void settle_date_order(const Executor& executor, std::span<OpenInput> inputs, DateOrder& order) {
  std::set<DateOrder> shown;
  Doubt doubt;
  for (OpenInput& input : inputs) {
    TimeFormat& format = input.layout.time_format;
    if (format.needs_order()) {
      Doubt own;
      format.set_order(scan(executor, input, own));
      if (format.needs_order() && doubt.file == nullptr) doubt = std::move(own);
    }
    if (format.order() != DateOrder::kUnknown) shown.insert(format.order());
  }
  if (!shown.empty()) order = shown.size() == 1 ? *shown.begin() : DateOrder::kUnknown;
  if (doubt.file != nullptr && order == DateOrder::kUnknown) {
    doubt.file->fail(
        doubt.line,
        fmt::format("the date {} is ambiguous, and no other shows whether the day or the month comes "
                    "first; add --time-format dmy or --time-format mdy",
                    quote(doubt.date)));
  }
  for (OpenInput& input : inputs) {
    if (input.layout.time_format.needs_order()) input.layout.time_format.set_order(order);
  }
}

}  // namespace

void settle_habits(const Executor& executor, std::span<OpenInput> inputs, bool has_short_steps,
                   Habits& habits) {
  if (habits.date_order == DateOrder::kUnknown) check_short_years(executor, inputs);
  for (OpenInput& input : inputs) {
    if (habits.date_order == DateOrder::kYearFirst && !input.layout.short_date.empty())
      input.layout.time_format.set_order(DateOrder::kYearFirst);
  }
  settle_date_order(executor, inputs, habits.date_order);
  settle_numbers(executor, inputs, has_short_steps, habits.number_kind);
  settle_decimal(inputs, habits);
}

}  // namespace shoal
