// Items that are made in order, worked on side by side, consumed in order, and finished side by side.
#pragma once

#include <condition_variable>
#include <exception>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

#include "parallel/executor.hpp"

namespace shoal {
namespace pipeline_detail {

// Each worker does whichever stage is due, so one alone gets through as well.
template <class Item>
class Ring {
 public:
  explicit Ring(std::size_t size) : slots_(size) {}

  void work(const auto& produce, const auto& transform, const auto& consume, const auto& finish) {
    while (Slot* slot = fill_next(produce)) {
      slot->attempt(transform);
      consume_ready(*slot, consume);
      finish_consumed(finish);
    }
  }

  void rethrow() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  // A failure travels with its item, so that the first in order is the one that is reported.
  struct Slot {
    std::optional<Item> item;
    std::exception_ptr failure;
    bool is_ready = false;

    void attempt(const auto& stage) {
      try {
        if (item && !failure) stage(*item);
      } catch (...) {
        failure = std::current_exception();
      }
    }
  };

  Slot* fill_next(const auto& produce) {
    const std::scoped_lock producing(producing_);
    {
      std::unique_lock lock(mutex_);
      has_room_.wait(lock, [&] { return exhausted_ || failure_ || produced_ - consumed_ < slots_.size(); });
      if (exhausted_ || failure_) return nullptr;
    }
    Slot& slot = slots_[produced_++ % slots_.size()];
    try {
      slot.item = produce();
    } catch (...) {
      slot.failure = std::current_exception();
    }
    exhausted_ = !slot.item;
    return &slot;
  }

  void consume_ready(Slot& finished, const auto& consume) {
    std::unique_lock lock(mutex_);
    finished.is_ready = true;
    if (std::exchange(is_consuming_, true)) return;
    while (!failure_ && slots_[consumed_ % slots_.size()].is_ready) {
      Slot next = std::exchange(slots_[consumed_ % slots_.size()], {});
      lock.unlock();
      next.attempt(consume);
      lock.lock();
      next.attempt([&](Item& item) { unfinished_.push_back(std::move(item)); });
      if (next.failure) failure_ = next.failure;
      ++consumed_;
      has_room_.notify_one();
    }
    is_consuming_ = false;
  }

  void finish_consumed(const auto& finish) {
    for (std::unique_lock lock(mutex_); !unfinished_.empty(); lock.lock()) {
      Slot slot{std::move(unfinished_.back())};
      unfinished_.pop_back();
      lock.unlock();
      slot.attempt(finish);
      if (slot.failure) fail(slot.failure);
    }
  }

  void fail(std::exception_ptr failure) {
    const std::scoped_lock lock(mutex_);
    if (!failure_) failure_ = std::move(failure);
    has_room_.notify_all();
  }

  std::vector<Slot> slots_;

  std::mutex producing_;
  std::size_t produced_ = 0;
  bool exhausted_ = false;

  std::mutex mutex_;
  std::condition_variable has_room_;
  std::size_t consumed_ = 0;
  bool is_consuming_ = false;
  std::vector<Item> unfinished_;
  std::exception_ptr failure_;
};

}  // namespace pipeline_detail

// Calls produce() until it gives nothing, and transform(item), consume(item) and finish(item) for each item.
// Only transform and finish run beside themselves. A few items a thread are under way.
template <class Produce, class Transform, class Consume, class Finish>
void run_pipeline(const Executor& executor, const Produce& produce, const Transform& transform,
                  const Consume& consume, const Finish& finish) {
  const auto threads = static_cast<std::size_t>(executor.threads());
  pipeline_detail::Ring<typename decltype(produce())::value_type> ring(2 * threads);
  executor.run(threads, [&](std::size_t, int) { ring.work(produce, transform, consume, finish); });
  ring.rethrow();
}

}  // namespace shoal
