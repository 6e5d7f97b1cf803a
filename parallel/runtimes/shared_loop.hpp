// The tasks of one loop, which threads take in order as they come. A back end invites threads to it, and one
// that comes late finds nothing left to do.
#pragma once

#include <atomic>
#include <exception>
#include <mutex>

#include "parallel/runtime.hpp"

namespace shoal {

class SharedLoop {
 public:
  SharedLoop(std::size_t tasks, TaskBody body) : tasks_(tasks), body_(body) {}

  // An exception stops the hand-out of tasks.
  void work(int worker) noexcept {
    for (std::size_t task = next_task_++; task < tasks_; task = next_task_++) {
      try {
        body_(task, worker);
      } catch (...) {
        fail(task);
      }
    }
  }

  // That of the earliest task, so the error is the same at any number of threads.
  void rethrow() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  void fail(std::size_t task) {
    next_task_ = tasks_;
    const std::scoped_lock lock(mutex_);
    if (task > failed_task_) return;
    failed_task_ = task;
    failure_ = std::current_exception();
  }

  alignas(128) std::atomic<std::size_t> next_task_ = 0;
  std::size_t tasks_;
  TaskBody body_;
  std::mutex mutex_;
  std::size_t failed_task_ = SIZE_MAX;
  std::exception_ptr failure_;
};

}  // namespace shoal
