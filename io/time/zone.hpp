// Instants, wall-clock times, and the time zone between them.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

namespace cctz {
class time_zone;
}  // namespace cctz

namespace shoal {

// Microseconds since 1970, in UTC or on a wall clock.
using Micros = std::int64_t;

inline constexpr Micros kSecond = 1000000;
inline constexpr Micros kHour = 3600 * kSecond;
inline constexpr Micros kDay = 24 * kHour;

// Times run from the year 0 to the year 9999.
inline constexpr Micros kEarliestTime = -719528 * kDay;
inline constexpr Micros kLatestTime = 2932897 * kDay;

constexpr std::int64_t floor_divide(std::int64_t a, std::int64_t b) { return a / b - (a % b < 0 ? 1 : 0); }

class Zone {
 public:
  // "UTC", an offset such as "+03:00", or a name such as "Europe/Istanbul". Throws OptionError.
  explicit Zone(const std::string& name = "UTC");

  enum class Fit : std::uint8_t { kOnce, kSkipped, kRepeated };
  struct Instant {
    Micros time;
    Fit fit;
  };

  // A time that the clocks skip gives the moment of the skip, and one that they repeat its first pass.
  // It remembers the last period that it looked up, so each thread needs its own copy.
  Instant to_utc(Micros wall) {
    return wall >= sure_from_ && wall < sure_until_ ? Instant{wall - offset_, Fit::kOnce} : look_up(wall);
  }

  Micros to_wall(Micros time) const;

  // What an abbreviation in lower case, such as "cet", stands for here around that time.
  std::optional<Micros> offset_called(const std::string& abbreviation, Micros wall) const;

  // ISO 8601 with the zone's offset.
  std::string format(Micros time) const;

  // The same, but in seconds within about three years of 1970, where times are most likely counted from
  // the start of a study.
  std::string describe(Micros time) const;

 private:
  Instant look_up(Micros wall);

  std::shared_ptr<const cctz::time_zone> rules_;
  Micros offset_ = 0;
  Micros sure_from_ = INT64_MIN;
  Micros sure_until_ = INT64_MAX;
};

// As a decimal number of seconds.
std::string format_seconds(Micros time);

}  // namespace shoal
