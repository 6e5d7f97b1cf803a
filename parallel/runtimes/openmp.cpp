// The back end for hosts that use OpenMP already. A loop is a parallel region, and a loop within it is a
// group of tasks, which the threads that have run out of work take up.
#include <omp.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>

#include "parallel/binding.hpp"
#include "parallel/runtimes/back_ends.hpp"
#include "parallel/runtimes/shared_loop.hpp"

namespace shoal {
namespace {

// A region hangs in the child of a process that has had one, and the host's count too.
const pid_t kLoadingProcess = getpid();

class OpenMpRuntime final : public Runtime {
 public:
  OpenMpRuntime(int threads, std::shared_ptr<Binding> binding)
      : Runtime(threads), binding_(std::move(binding)) {}

  void run(std::size_t tasks, TaskBody body) override {
    SharedLoop loop(tasks, body);
    if (is_in_region_.exchange(true)) {
      share_as_tasks(loop, std::min(tasks, static_cast<std::size_t>(threads())));
    } else {
      share_as_region(loop);
      is_in_region_ = false;
    }
    loop.rethrow();
  }

  void host(FunctionRef<void()> job) override {
    const Binding::Stay stay(binding_.get(), 0);
    job();
  }

  bool is_orphaned() const override { return getpid() != kLoadingProcess; }

 private:
  void join(SharedLoop& loop) const {
    const int worker = omp_get_thread_num();
    const Binding::Stay stay(binding_.get(), worker);
    loop.work(worker);
  }

  void share_as_region(SharedLoop& loop) const {
    const Binding::Stay stay(binding_.get(), 0);
    // Always all threads: GCC's runtime ends and restarts them when the size of a team changes.
#pragma omp parallel num_threads(threads()) default(none) shared(loop)
    join(loop);
  }

  void share_as_tasks(SharedLoop& loop, std::size_t width) const {
#pragma omp taskgroup
    {
      for (std::size_t invited = 1; invited < width; ++invited) {
#pragma omp task default(none) shared(loop)
        join(loop);
      }
      join(loop);
    }
  }

  std::shared_ptr<Binding> binding_;
  std::atomic<bool> is_in_region_ = false;
};

}  // namespace

std::unique_ptr<Runtime> make_openmp_runtime(int threads, std::shared_ptr<Binding> binding) {
  if (getpid() != kLoadingProcess) return nullptr;
  return std::make_unique<OpenMpRuntime>(threads, std::move(binding));
}

}  // namespace shoal
