// When something happened, in a run whose steps may or may not have times.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "io/time/zone.hpp"

namespace shoal {

// A time, the number of a step, or kNoStamp.
using Stamp = std::int64_t;

inline constexpr Stamp kNoStamp = INT64_MIN;

constexpr Stamp stamp_of_step(std::uint64_t step) { return kNoStamp + 1 + static_cast<Stamp>(step); }
constexpr bool is_time(Stamp stamp) { return stamp > kNoStamp / 2; }
constexpr std::uint64_t step_of(Stamp stamp) { return static_cast<std::uint64_t>(stamp - (kNoStamp + 1)); }

// Writes stamps as steps.csv writes a step's time, and quickly enough for millions. Any number of threads may
// ask.
class StampTexts {
 public:
  // Steps that have names go by those. The days before `latest` are quickest, in proportion to `count`.
  StampTexts(Zone zone, std::span<const std::string> step_names, Stamp latest, std::size_t count);

  std::string text(Stamp stamp) const;

  // The same as a field of a CSV file. It may lie in `room`.
  std::string_view field(Stamp stamp, std::string& room) const;

 private:
  // A quarter of an hour, within which only the minutes and seconds of a text differ.
  struct Quarter {
    std::array<char, 30> text;
    // 0 if that does not hold.
    std::uint8_t size;
    std::uint8_t minute;
  };

  Zone zone_;
  std::span<const std::string> step_names_;
  Micros first_ = 0;
  std::vector<Quarter> quarters_;
};

}  // namespace shoal
