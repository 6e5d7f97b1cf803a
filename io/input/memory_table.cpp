#include "io/input/memory_table.hpp"

#include <fmt/format.h>

#include <cmath>

#include "io/table/row_parser.hpp"
#include "io/text/strings.hpp"

namespace shoal {
namespace {

using Times = MemoryTable::Times;

constexpr std::size_t kRowsHandedOn = 8192;
constexpr std::size_t kSampledTimes = 2000;

class IdCoder {
 public:
  IdCoder(const Executor& executor, IdColumn column, Names& names,
          std::optional<IdNormalizer> normalizer = {})
      : column_(column), names_(names), normalizer_(std::move(normalizer)) {
    if (column.texts == nullptr) return;
    const std::vector<std::string>& texts = *column.texts;
    coded_ = tabulate(executor, texts.size(),
                      [&](std::size_t i) { return texts[i].empty() ? kNoName : code(texts[i]); });
  }

  Name operator()(std::size_t i) const {
    const std::int64_t value = column_.values[i];
    if (column_.texts == nullptr)
      return normalizer_ ? code(std::to_string(value)) : names_.code_of_number(value);
    return static_cast<std::size_t>(value) < coded_.size() ? coded_[static_cast<std::size_t>(value)]
                                                           : kNoName;
  }

 private:
  Name code(const std::string& text) const {
    return normalizer_ ? names_.code((*normalizer_)(text)) : names_.code(text);
  }

  IdColumn column_;
  Names& names_;
  std::optional<IdNormalizer> normalizer_;
  Array<Name> coded_;
};

class TimeReader {
 public:
  TimeReader(const MemoryTable& table, const ReadOptions& options, const std::string& name)
      : table_(table), zone_(options.timezone) {
    if (table.time_kind < Times::kWholeNumbers) return;
    std::vector<std::string> sample(std::min(table.rows, kSampledTimes));
    for (std::size_t row = 0; row < sample.size(); ++row) sample[row] = text(row);
    format_ =
        options.time_format.empty() ? TimeFormat::guessed(sample) : TimeFormat::named(options.time_format);
    if (options.time_format.empty() && !options.has_short_steps && format_.is_number())
      take_numbers_as_dates();
    if (!format_.needs_order()) return;
    const std::string* doubtful = nullptr;
    for (const std::string& time : *table.time_texts) {
      const std::optional<DateOrder> order = order_shown_by(time);
      if (order && doubtful == nullptr) doubtful = &time;
      if (order && format_.needs_order()) format_.set_order(*order);
    }
    if (doubtful == nullptr || !format_.needs_order()) return;
    throw InputError(fmt::format("{}: the date {} is ambiguous; add --time-format dmy or --time-format mdy",
                                 name, quote(*doubtful)));
  }

  std::string text(std::size_t row) const {
    if (table_.time_kind == Times::kNumbers) return fmt::format("{}", table_.fractional_times[row]);
    const std::int64_t time = table_.whole_times[row];
    if (table_.time_kind != Times::kTexts) return time == INT64_MIN ? "" : std::to_string(time);
    return static_cast<std::size_t>(time) < table_.time_texts->size()
               ? (*table_.time_texts)[static_cast<std::size_t>(time)]
               : "";
  }

  std::optional<Zone::Instant> read(std::size_t row) {
    if (table_.time_kind >= Times::kWholeNumbers) {
      if (table_.time_kind == Times::kTexts || !format_.is_number()) return format_.parse(text(row), zone_);
      return format_.from_count(table_.time_kind == Times::kNumbers
                                    ? table_.fractional_times[row]
                                    : static_cast<long double>(table_.whole_times[row]));
    }
    const Micros time = table_.whole_times[row];
    if (time < kEarliestTime || time >= kLatestTime) return std::nullopt;
    return table_.time_kind == Times::kWallMicros ? zone_.to_utc(time)
                                                  : Zone::Instant{time, Zone::Fit::kOnce};
  }

 private:
  // If all of them are.
  void take_numbers_as_dates() {
    const NumberKind kind = number_kind_of(text(0));
    if (kind == NumberKind::kCounts) return;
    for (std::size_t row = 1; row < table_.rows; ++row) {
      if (number_kind_of(text(row)) != kind) return;
    }
    format_ = TimeFormat::of(kind);
  }

  const MemoryTable& table_;
  Zone zone_;
  TimeFormat format_;
};

void add_row(const MemoryTable& table, std::size_t at, const IdCoder& ids, TimeReader& times,
             RowBlock& block) {
  InputRow row = make_row(Op::kAddWeight, ids(2 * at), ids(2 * at + 1),
                          table.weights.empty() ? 1 : table.weights[at], 0, at + 1);
  if (row.source == kNoName || row.target == kNoName)
    return block.bad.push_back({at + 1, Cause::kId, "an id is missing; fill it in", ""});
  if (!(row.weight >= 0) || std::isinf(row.weight)) {
    return block.bad.push_back(
        {at + 1, Cause::kWeight, describe_bad_weight(fmt::format("{}", row.weight), row.weight), ""});
  }
  if (table.time_kind != Times::kAbsent) {
    const std::optional<Zone::Instant> instant = times.read(at);
    if (!instant || instant->fit == Zone::Fit::kSkipped) {
      return block.bad.push_back(
          {at + 1, Cause::kTime,
           fmt::format("{} is not a time here; mend it, or check --time-format and --timezone",
                       quote(times.text(at))),
           ""});
    }
    block.counts.repeated_hour += instant->fit == Zone::Fit::kRepeated ? 1 : 0;
    row.time = instant->time;
  }
  ++(row.weight == 0 ? block.counts.zero_weight : block.counts.used);
  if (row.weight > 0) block.rows.push_back(row);
}

}  // namespace

Array<Name> names_in(const Executor& executor, IdColumn column, Names& names) {
  return tabulate(executor, column.values.size(), IdCoder(executor, column, names));
}

Input input_of(const Executor& executor, const MemoryTable& table, const ReadOptions& options,
               std::string name) {
  const auto supply = [=](Names& names, const std::function<void(RowBlock&)>& take) {
    const IdCoder ids(executor, table.ids, names,
                      options.normalize_ids ? std::optional(IdNormalizer(options.country)) : std::nullopt);
    TimeReader times(table, options, name);
    RowBlock block;
    for (std::size_t begin = 0; begin < table.rows; begin += kRowsHandedOn) {
      block = {.rows = std::move(block.rows), .weighted = !table.weights.empty()};
      block.rows.clear();
      for (std::size_t at = begin; at < std::min(table.rows, begin + kRowsHandedOn); ++at)
        add_row(table, at, ids, times, block);
      for (InputRow& row : options.two_mode ? std::span(block.rows) : std::span<InputRow>()) {
        row.source = names.code_on_side(names.text(row.source), true);
        row.target = names.code_on_side(names.text(row.target), false);
      }
      take(block);
    }
    // A vertex without edges is on neither side.
    if (options.two_mode) return;
    block = {};
    for (std::size_t at = 2 * table.rows; at < table.ids.values.size(); ++at) {
      if (ids(at) != kNoName) block.rows.push_back(make_row(Op::kAddVertex, ids(at), ids(at), 1));
    }
    take(block);
  };
  return {.name = std::move(name), .rows = supply, .timed = table.repeats_add_up};
}

}  // namespace shoal
