// Where the time goes: by numbered account, and how much of each lies outside the parallel loops.
// It follows the thread that made it, and pays no heed to others.
#pragma once

#include <chrono>
#include <cstdint>
#include <thread>
#include <utility>
#include <vector>

namespace shoal {

class Meter {
 public:
  struct Times {
    double seconds = 0;
    double serial_seconds = 0;
  };
  using Reading = std::vector<Times>;

  // Time outside any Scope goes to the last account.
  explicit Meter(std::size_t accounts) : reading_(accounts), account_(accounts - 1) {}

  // What has been recorded since the last call.
  Reading take() {
    record();
    return std::exchange(reading_, Reading(reading_.size()));
  }

  // For time within a parallel region that more threads would not shorten.
  void count_as_serial(double seconds) {
    if (is_own_thread()) reading_[account_].serial_seconds += seconds;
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
      if (meter_ == nullptr || !meter_->is_own_thread()) return value;
      meter_->record();
      return std::exchange(meter_->*kField, value);
    }

    Meter* meter_;
    T former_;
  };

 private:
  using Clock = std::chrono::steady_clock;

  bool is_own_thread() const { return std::this_thread::get_id() == thread_; }

  void record() {
    const Clock::time_point now = Clock::now();
    const double seconds = std::chrono::duration<double>(now - std::exchange(since_, now)).count();
    Times& times = reading_[account_];
    times.seconds += seconds;
    times.serial_seconds += in_loop_ ? 0 : seconds;
  }

  std::thread::id thread_ = std::this_thread::get_id();
  Reading reading_;
  std::size_t account_;
  bool in_loop_ = false;
  Clock::time_point since_ = Clock::now();

 public:
  using Scope = Setting<std::size_t, &Meter::account_>;
  using Region = Setting<bool, &Meter::in_loop_>;
};

}  // namespace shoal
