// The one door to parallel work. An Executor and its copies share a Runtime, and several can work in one
// program.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

#include "parallel/meter.hpp"
#include "parallel/runtime.hpp"

namespace shoal {

class Interrupted : public std::runtime_error {
 public:
  Interrupted() : std::runtime_error("stopped on request") {}
};

class Executor {
 public:
  struct Tuning {
    // One core's private cache, which bounds the per-thread tables.
    std::size_t cache_bytes = std::size_t{512} << 10;
    // Tests raise this so that small inputs take the paths of large ones.
    std::size_t grain_divisor = 1;
  };

  explicit Executor(int threads = 1);
  Executor(int threads, Tuning tuning, RuntimeKind kind = RuntimeKind::kTbb);

  using Warnings = std::function<std::vector<std::string>()>;
  // Without a runtime, it has one thread.
  Executor(std::unique_ptr<Runtime> runtime, Tuning tuning, Warnings warnings = {});

  // Never moved from, which would leave it without its runtime.
  Executor(const Executor& other);
  Executor& operator=(const Executor& other);
  ~Executor();

  // A copy whose loops throw Interrupted once `stop` is set. What they were working on is then of no use.
  Executor stoppable(const std::atomic<bool>* stop) const {
    Executor copy = *this;
    copy.stop_ = stop;
    return copy;
  }

  // A copy without other threads or a meter, for use within a task.
  Executor alone() const { return Executor(1, tuning_).stoppable(stop_); }

  // A copy that records its time in `meter`.
  Executor metered(Meter* meter) const {
    Executor copy = *this;
    copy.meter_ = meter;
    return copy;
  }

  // Charges the time until the result is destroyed to `account`, an enumerator, if there is a meter.
  template <class Account>
  Meter::Scope enter(Account account) const {
    return {meter_, static_cast<std::size_t>(account)};
  }

  // Null if there is none.
  Meter* meter() const { return meter_; }

  void check_stop() const {
    if (stop_ != nullptr && stop_->load(std::memory_order_relaxed)) throw Interrupted();
  }

  int threads() const { return threads_; }
  std::size_t cache_bytes() const { return tuning_.cache_bytes; }

  // The size of a task, or a serial cut-off. It does not depend on the thread count, so neither does
  // anything that is computed task by task.
  std::size_t grain(std::size_t usual) const {
    return std::max<std::size_t>(1, usual / tuning_.grain_divisor);
  }

  // Calls body(task, worker) for each task, handing tasks out in order to whichever worker is free.
  // An exception stops the hand-out, and that of the earliest task is rethrown here. A task may run loops of
  // its own, but holds no scratch of its worker meanwhile, since the thread may take up another task.
  void run(std::size_t tasks, TaskBody body) const;

  // See run_pipeline().
  void flow(Pipeline& pipeline) const;

  // Calls job() on this thread. Its loops then start faster, and what it allocates between them is spread
  // over the memory nodes too.
  void host(FunctionRef<void()> job) const;

  // Why it has fewer threads than were asked for, or some that are not bound as asked. A sentence each.
  std::vector<std::string> warnings() const;

 private:
  bool has_other_threads() const { return runtime_ && !runtime_->is_orphaned(); }

  int threads_;
  Tuning tuning_;
  std::shared_ptr<Runtime> runtime_;
  std::shared_ptr<const Warnings> warnings_;
  const std::atomic<bool>* stop_ = nullptr;
  Meter* meter_ = nullptr;
};

// Scratch for each worker, on cache lines of its own.
template <class T>
class PerWorker {
 public:
  explicit PerWorker(const Executor& executor) : cells_(static_cast<std::size_t>(executor.threads())) {}

  T& operator[](int worker) { return cells_[static_cast<std::size_t>(worker)].value; }

  template <class Visit>
  void for_each(const Visit& visit) {
    for (Cell& cell : cells_) visit(cell.value);
  }

 private:
  struct alignas(128) Cell {
    T value{};
  };
  std::vector<Cell> cells_;
};

}  // namespace shoal
