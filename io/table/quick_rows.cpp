#include "io/table/quick_rows.hpp"

#include <cstring>

#include "io/text/leading_digits.hpp"
#include "io/text/strings.hpp"
#include "io/time/calendar_text.hpp"

namespace shoal {
namespace {

// No field is read further than this without a look at where the text ends.
constexpr std::ptrdiff_t kReach = 24;

}  // namespace

QuickRows::QuickRows(const Layout& layout, Zone zone)
    : columns_(layout.columns),
      separator_(layout.dialect.separator),
      count_unit_(layout.time_format.whole_unit()),
      zone_(std::move(zone)),
      normalizer_(layout.normalizer ? &*layout.normalizer : nullptr) {
  const bool has_plain_time =
      columns_.time.size() == 1 && (count_unit_ > 0 || layout.time_format.reads_iso());
  if (layout.ends_edges() || layout.two_mode || layout.ids_are_words || !layout.dialect.is_standard() ||
      !layout.other_legs.empty() || layout.exchange.application != kNoColumn || !layout.conditions.empty() ||
      !layout.owner.empty() || (layout.content == Content::kLog && !has_plain_time))
    return;
  const auto assign = [&](std::size_t column, Field field) {
    if (column == kNoColumn) return true;
    fields_.resize(std::max(fields_.size(), column + 1), Field::kIgnored);
    return std::exchange(fields_[column], field) == Field::kIgnored;
  };
  const bool distinct =
      assign(columns_.source, Field::kSource) && assign(columns_.target, Field::kTarget) &&
      assign(columns_.weight, Field::kWeight) &&
      assign(has_plain_time ? columns_.time[0] : kNoColumn, count_unit_ > 0 ? Field::kCount : Field::kDate);
  if (!distinct) fields_.clear();
}

// As in 2014-03-01T08:30:00, with or without a Z.
[[gnu::always_inline]] inline const char* QuickRows::read_date(const char* at, Micros& time) {
  if (std::memcmp(at, last_date_.data(), last_date_.size()) != 0) {
    std::memcpy(last_date_.data(), at, last_date_.size());
    const auto date = at[4] == '-' && at[7] == '-' && all_digits({at, 4}) && all_digits({at + 8, 2})
                          ? parse_calendar_time({at, last_date_.size()})
                          : std::nullopt;
    last_midnight_ = date && date->year > 0 && date->year < 9999 ? date->wall_time() : std::nullopt;
  }
  const bool joined = at[10] == 'T' || (at[10] == ' ' && separator_ != kWhitespace);
  // The colons are turned into zeros, so that the clock reads as one number.
  const std::uint64_t clock = digit_values(at + 11) ^ 0x00000A00000A0000ULL;
  if (!last_midnight_ || !joined || non_digits(clock) != 0 || at[13] != ':' || at[16] != ':') return nullptr;
  const auto number = static_cast<Micros>(eight_digits(clock));
  const Micros hours = number / 1000000;
  const Micros minutes = number / 1000 % 1000;
  const Micros seconds = number % 1000;
  if (hours > 23 || minutes > 59 || seconds > 59) return nullptr;
  time = *last_midnight_ + ((hours * 60 + minutes) * 60 + seconds) * kSecond;
  if (at[19] == 'Z') return at + 20;
  const Zone::Instant instant = zone_.to_utc(time);
  time = instant.time;
  return instant.fit == Zone::Fit::kOnce ? at + 19 : nullptr;
}

[[gnu::always_inline]] inline const char* QuickRows::pass_over(const char* at, const char* end) const {
  if (static_cast<unsigned char>(*at) <= '%' && (*at != separator_ || separator_ == kWhitespace))
    return nullptr;
  while (at != end && *at != separator_ && static_cast<unsigned char>(*at) >= ' ') ++at;
  return end - at > 2 ? at : nullptr;
}

// Returns where the next row starts, or null.
[[gnu::always_inline]] inline const char* QuickRows::read_row(const char* at, const char* end, InputRow& row,
                                                              bool& weighted) {
  for (std::size_t column = 0; end - at >= kReach && column < columns_.most_fields; ++at) {
    const Field field = column < fields_.size() ? fields_[column] : Field::kIgnored;
    ++column;
    if (field == Field::kSource || field == Field::kTarget) {
      at = read_number_id(at, field == Field::kSource ? row.source : row.target);
    } else if (field == Field::kDate) {
      at = read_date(at, row.time);
    } else if (field == Field::kIgnored) {
      at = pass_over(at, end);
    } else {
      const Digits digits = leading_digits(at);
      if (digits.value == 0) return nullptr;
      at += digits.length;
      weighted = weighted || field == Field::kWeight;
      if (field == Field::kWeight) row.weight = static_cast<double>(digits.value);
      if (field == Field::kCount &&
          (__builtin_mul_overflow(digits.value, count_unit_, &row.time) || row.time >= kLatestTime))
        return nullptr;
    }
    if (at == nullptr) return nullptr;
    if (*at == separator_ || (*at == '\t' && separator_ == kWhitespace)) continue;
    at += *at == '\r' && at[1] == '\n' ? 1 : 0;
    return *at == '\n' && column >= columns_.fewest_fields ? at + 1 : nullptr;
  }
  return nullptr;
}

bool QuickRows::normalize(InputRow& row) const {
  row.source = normalizer_->of_digits(row.source);
  row.target = normalizer_->of_digits(row.target);
  return row.source != kNoName && row.target != kNoName;
}

std::size_t QuickRows::read(std::string_view text, std::size_t line, RowBlock& block) {
  if (fields_.empty()) return 0;
  for (const char* at = text.data();; ++line) {
    // In place, since a copy would have to wait for each field to be stored.
    block.rows.push_back(make_row(Op::kAddWeight, 0, 0, 1, 0, line));
    bool weighted = false;
    const char* next = read_row(at, text.data() + text.size(), block.rows.end()[-1], weighted);
    if (next == nullptr || (normalizer_ != nullptr && !normalize(block.rows.end()[-1]))) {
      block.rows.pop_back();
      return static_cast<std::size_t>(at - text.data());
    }
    block.weighted = block.weighted || weighted;
    at = next;
  }
}

}  // namespace shoal
