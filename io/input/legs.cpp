#include "io/input/legs.hpp"

#include <xxhash.h>

#include "io/input/scan.hpp"
#include "io/text/strings.hpp"
#include "io/time/calendar_text.hpp"

namespace shoal {
namespace {

struct Leg {
  std::uint64_t call;
  std::uint64_t offset;
  Micros start;
  std::uint32_t input;
  // The highest stands for the call.
  float merit;
};

// Exchanges use an id again after a restart, and no call lasts this long.
constexpr Micros kLongestCall = 12 * kHour;

// Only differences matter, so neither the zone nor the order of day and month does. Zero if it is not known.
Micros start_of_leg(std::string_view text) {
  if (std::optional<double> count = parse_number(text); count && *count >= 0 && *count < 1e19) {
    while (*count >= 1e11) *count /= 1000;
    return static_cast<Micros>(*count) * kSecond;
  }
  std::optional<CalendarTime> time = parse_calendar_time(text);
  if (time && !time->wall_time()) time->swap_day_and_month();
  return time ? time->wall_time().value_or(0) : 0;
}

float merit_of_leg(const Layout& layout, std::span<const std::string_view> fields) {
  const ExchangeColumns& exchange = layout.exchange;
  const auto holds = [&](const Condition& test) {
    return test.holds_for(field_at(fields, test.column)) == true;
  };
  if (field_at(fields, layout.columns.source).empty() ||
      dialled_party(exchange, fields, layout.columns.target).empty() ||
      !std::ranges::all_of(layout.conditions, holds))
    return -1;
  const std::string_view length = field_at(fields, exchange.seconds);
  const double seconds = parse_number(length).value_or(parse_duration(length).value_or(0));
  const std::string outcome = plain_name(field_at(fields, exchange.outcome));
  const bool is_answered =
      outcome.empty() ? seconds > 0
                      : outcome.starts_with("answer") || outcome == "completed" || outcome == "connected";
  return is_answered ? 1 + (seconds > 0 ? static_cast<float>(std::min(seconds, 1e9)) : 0) : 0;
}

}  // namespace

void choose_legs(const Executor& executor, std::span<OpenInput> inputs) {
  Array<Leg> legs = collect<Leg>(executor, inputs.size(), 1, [&](Range range, Array<Leg>& out) {
    for (auto i = static_cast<std::uint32_t>(range.begin); i < range.end; ++i) {
      const Layout& layout = inputs[i].layout;
      if (layout.exchange.call == kNoColumn) continue;
      scan_records(executor, inputs[i], [&](const ScannedRecord& record) {
        const std::string_view call = field_at(record.fields, layout.exchange.call);
        const std::string_view server = field_at(record.fields, layout.exchange.server);
        if (call.empty() || is_null_word(call)) return true;
        out.push_back(
            {XXH3_64bits_withSeed(call.data(), call.size(), XXH3_64bits(server.data(), server.size())),
             record.offset, start_of_leg(field_at(record.fields, layout.exchange.start)), i,
             merit_of_leg(layout, record.fields)});
        return true;
      });
    }
  });
  sort_by_key(executor, legs,
              [](const Leg& leg) { return static_cast<std::uint64_t>(leg.start - kEarliestTime); });
  sort_by_key(executor, legs, [](const Leg& leg) { return leg.call; });
  for (Leg* first = legs.begin(); first != legs.end();) {
    Leg* last = std::find_if(first, legs.end(), [&](const Leg& leg) {
      return leg.call != first->call || leg.start > first->start + kLongestCall;
    });
    const Leg* chosen = std::ranges::max_element(first, last, {}, &Leg::merit);
    for (; first != last; ++first) {
      if (first != chosen) inputs[first->input].layout.other_legs.push_back(first->offset);
    }
  }
  for_each_index(executor, inputs.size(), 1,
                 [&](std::size_t i) { std::ranges::sort(inputs[i].layout.other_legs); });
}

}  // namespace shoal
