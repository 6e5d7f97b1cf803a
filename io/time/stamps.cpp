#include "io/time/stamps.hpp"

#include <algorithm>

#include "io/text/csv.hpp"

namespace shoal {
namespace {

constexpr Micros kQuarterHour = kHour / 4;
// In a text such as 2024-03-04T09:15:00Z.
constexpr std::size_t kMinutesAt = 14;
constexpr std::size_t kSecondsAt = 17;

void put_two_digits(std::string& text, std::size_t at, std::int64_t value) {
  text[at] = static_cast<char>('0' + value / 10);
  text[at + 1] = static_cast<char>('0' + value % 10);
}

}  // namespace

StampTexts::StampTexts(Zone zone, std::span<const std::string> step_names, Stamp latest, std::size_t count)
    : zone_(std::move(zone)), step_names_(step_names) {
  if (!is_time(latest)) return;
  constexpr std::size_t kMostQuarters = std::size_t{400} * 96;
  const auto quarters = static_cast<Micros>(std::min(count / 16, kMostQuarters));
  first_ = (floor_divide(latest, kQuarterHour) + 1 - quarters) * kQuarterHour;
  for (Micros start = first_; std::ssize(quarters_) < quarters; start += kQuarterHour) {
    Quarter& quarter = quarters_.emplace_back();
    std::string text = zone_.describe(start);
    if (text.size() <= kSecondsAt + 2 || text.size() > quarter.text.size() || text[kMinutesAt - 1] != ':')
      continue;
    const int minute = 10 * (text[kMinutesAt] - '0') + text[kMinutesAt + 1] - '0';
    put_two_digits(text, kMinutesAt, minute + 14);
    put_two_digits(text, kSecondsAt, 59);
    if (text != zone_.describe(start + kQuarterHour - kSecond)) continue;
    std::ranges::copy(text, quarter.text.begin());
    quarter.size = static_cast<std::uint8_t>(text.size());
    quarter.minute = static_cast<std::uint8_t>(minute);
  }
}

std::string StampTexts::text(Stamp stamp) const {
  if (stamp == kNoStamp) return "";
  if (is_time(stamp)) return zone_.describe(stamp);
  return step_of(stamp) < step_names_.size() ? step_names_[step_of(stamp)] : std::to_string(step_of(stamp));
}

std::string_view StampTexts::field(Stamp stamp, std::string& room) const {
  if (is_time(stamp) && stamp >= first_ && stamp % kSecond == 0) {
    const auto at = static_cast<std::size_t>((stamp - first_) / kQuarterHour);
    if (at < quarters_.size() && quarters_[at].size > 0) {
      const std::int64_t seconds = (stamp - first_) % kQuarterHour / kSecond;
      room.assign(quarters_[at].text.data(), quarters_[at].size);
      put_two_digits(room, kMinutesAt, quarters_[at].minute + seconds / 60);
      put_two_digits(room, kSecondsAt, seconds % 60);
      return room;
    }
  }
  room.clear();
  append_csv_field(room, text(stamp));
  return room;
}

}  // namespace shoal
