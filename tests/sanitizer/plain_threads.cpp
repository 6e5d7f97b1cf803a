// Takes the place of both back ends under ThreadSanitizer: each loop starts plain threads and joins them.
#include <algorithm>
#include <atomic>
#include <thread>
#include <vector>

#include "parallel/runtimes/shared_loop.hpp"

namespace shoal {
namespace {

class PlainThreads final : public Runtime {
 public:
  using Runtime::Runtime;

  void run(std::size_t tasks, TaskBody body) override {
    // Starting a thread is slow under the sanitizer, and three show a race as well as more do.
    const int helpers = std::min(threads(), static_cast<int>(std::min<std::size_t>(tasks, 3))) - 1;
    SharedLoop loop(tasks, body);
    {
      std::vector<std::jthread> started;
      for (int worker = 1; worker <= helpers; ++worker)
        started.emplace_back([&loop, worker] { loop.work(worker); });
      loop.work(0);
    }
    loop.rethrow();
  }
};

}  // namespace

std::unique_ptr<Runtime> make_runtime(RuntimeKind /*kind*/, int threads,
                                      const std::shared_ptr<Binding>& /*binding*/) {
  return std::make_unique<PlainThreads>(threads);
}

}  // namespace shoal
