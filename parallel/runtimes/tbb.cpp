// The default back end. Each run has an arena of its own, whose threads are lent by the pool that the whole
// process shares. A loop waits only for threads that hold one of its tasks.
#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/parallel_pipeline.h>
#include <tbb/task_arena.h>
#include <tbb/task_scheduler_observer.h>
#include <unistd.h>

#include <algorithm>
#include <optional>

#include "parallel/binding.hpp"
#include "parallel/limits.hpp"
#include "parallel/runtimes/back_ends.hpp"
#include "parallel/runtimes/shared_loop.hpp"
#include "parallel/stages.hpp"

namespace shoal {
namespace {

constexpr auto kPoolLimit = tbb::global_control::max_allowed_parallelism;

bool has_lost_tbb_pool() {
  static const pid_t first_user = getpid();
  return getpid() != first_user;
}

class ArenaObserver final : public tbb::task_scheduler_observer {
 public:
  ArenaObserver(tbb::task_arena& arena, std::shared_ptr<Binding> binding)
      : task_scheduler_observer(arena), binding_(std::move(binding)) {
    observe(true);
  }
  ArenaObserver(const ArenaObserver&) = delete;
  ArenaObserver& operator=(const ArenaObserver&) = delete;
  ~ArenaObserver() override {
    // A thread that leaves later would go back to the pool as we have bound it.
    binding_->wait_until_restored();
    observe(false);
  }

  void on_scheduler_entry(bool /*is_worker*/) override {
    binding_->enter(tbb::this_task_arena::current_thread_index());
  }
  void on_scheduler_exit(bool /*is_worker*/) override {
    binding_->leave(tbb::this_task_arena::current_thread_index());
  }

 private:
  std::shared_ptr<Binding> binding_;
};

class TbbRuntime final : public Runtime {
 public:
  TbbRuntime(int threads, std::unique_ptr<tbb::global_control> pool_limit, std::shared_ptr<Binding> binding)
      : Runtime(threads), pool_limit_(std::move(pool_limit)), arena_(threads), binding_(binding.get()) {
    if (binding_ != nullptr) observer_.emplace(arena_, std::move(binding));
  }

  void run(std::size_t tasks, TaskBody body) override {
    SharedLoop loop(tasks, body);
    const auto join = [&](std::size_t /*invitation*/) { loop.work(take_seat()); };
    host([&] {
      // A host that cancels its own tasks must not leave one of our loops half done.
      tbb::task_group_context context(tbb::task_group_context::isolated);
      tbb::parallel_for(std::size_t{0}, std::min(tasks, static_cast<std::size_t>(threads())), join,
                        tbb::simple_partitioner(), context);
    });
    loop.rethrow();
  }

  void flow(Pipeline& pipeline) override {
    using Token = Pipeline::Token;
    using enum tbb::filter_mode;
    const auto produce = [&](tbb::flow_control& control) {
      Token token = pipeline.produce();
      if (token.is_end()) control.stop();
      return token;
    };
    const auto stage = [&](tbb::filter_mode mode, void (Pipeline::*work)(Token&)) {
      return tbb::make_filter<Token, Token>(mode, [this, &pipeline, work](Token token) {
        take_seat();
        (pipeline.*work)(token);
        return token;
      });
    };
    host([&] {
      tbb::task_group_context context(tbb::task_group_context::isolated);
      tbb::parallel_pipeline(
          Pipeline::kItemsOfThread * static_cast<std::size_t>(threads()),
          tbb::make_filter<void, Token>(serial_in_order, produce) & stage(parallel, &Pipeline::transform) &
              stage(serial_in_order, &Pipeline::consume) &
              tbb::make_filter<Token, void>(parallel, [&](Token token) { pipeline.finish(token); }),
          context);
    });
  }

  void host(FunctionRef<void()> job) override { arena_.execute(job); }
  bool is_orphaned() const override { return has_lost_tbb_pool(); }

 private:
  // Returns the worker that this thread is.
  int take_seat() {
    const int worker = tbb::this_task_arena::current_thread_index();
    if (binding_ != nullptr) binding_->catch_up(worker);
    return worker;
  }

  std::unique_ptr<tbb::global_control> pool_limit_;
  tbb::task_arena arena_;
  Binding* binding_;
  std::optional<ArenaObserver> observer_;
};

}  // namespace

std::unique_ptr<Runtime> make_tbb_runtime(int threads, std::shared_ptr<Binding> binding) {
  if (has_lost_tbb_pool()) return nullptr;
  // The pool has a thread for each core, unless a limit is set. Of several limits the lowest counts, so one
  // this high overrules neither a host's nor another run's.
  std::unique_ptr<tbb::global_control> pool_limit;
  if (threads > tbb::info::default_concurrency())
    pool_limit = std::make_unique<tbb::global_control>(kPoolLimit, kMostThreads);
  const auto allowed = static_cast<int>(
      std::min(static_cast<std::size_t>(threads), tbb::global_control::active_value(kPoolLimit)));
  if (allowed < 2) return nullptr;
  return std::make_unique<TbbRuntime>(allowed, std::move(pool_limit), std::move(binding));
}

}  // namespace shoal
