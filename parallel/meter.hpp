// Where the time goes: by phase, and how much of each phase lies outside the parallel loops.
// Only the thread that owns the Executor touches it.
#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <string_view>
#include <utility>

namespace shoal {

enum class Phase : std::uint8_t {
  kMoving,
  kRefinement,
  kAggregation,
  kConnectivity,
  kNetting,
  kApplying,
  kIdentity,
  kIds,
  kOther
};

inline constexpr std::array<std::string_view, 9> kPhaseNames{
    "moving", "refinement", "aggregation", "connectivity", "netting", "applying", "identity", "ids", "other"};

class Meter {
 public:
  struct Times {
    double seconds = 0;
    double serial_seconds = 0;
  };
  using Reading = std::array<Times, kPhaseNames.size()>;

  // What has been booked since the last call.
  Reading take() {
    book();
    return std::exchange(reading_, {});
  }

  // For time within a parallel region that more threads would not shorten.
  void count_as_serial(double seconds) {
    reading_[static_cast<std::size_t>(phase_)].serial_seconds += seconds;
  }

  // Sets one of the meter's fields for as long as it lives. A null meter is allowed.
  template <class T, T Meter::*kField>
  class Setting {
   public:
    Setting(Meter* meter, T value) : meter_(meter), former_(swap(value)) {}
    Setting(const Setting&) = delete;
    Setting& operator=(const Setting&) = delete;
    ~Setting() { swap(former_); }

   private:
    T swap(T value) {
      if (meter_ == nullptr) return value;
      meter_->book();
      return std::exchange(meter_->*kField, value);
    }

    Meter* meter_;
    T former_;
  };

 private:
  using Clock = std::chrono::steady_clock;

  void book() {
    const Clock::time_point now = Clock::now();
    const double seconds = std::chrono::duration<double>(now - std::exchange(since_, now)).count();
    Times& times = reading_[static_cast<std::size_t>(phase_)];
    times.seconds += seconds;
    times.serial_seconds += in_loop_ ? 0 : seconds;
  }

  Reading reading_{};
  Phase phase_ = Phase::kOther;
  bool in_loop_ = false;
  Clock::time_point since_ = Clock::now();

 public:
  using Scope = Setting<Phase, &Meter::phase_>;
  using Region = Setting<bool, &Meter::in_loop_>;
};

}  // namespace shoal
