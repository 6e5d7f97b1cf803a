// The seam to a scheduler. All parallel work is a loop or a pipeline, and a back end only has to lend threads
// to those two. Each back end is one short file in runtimes/.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string_view>

#include "parallel/function_ref.hpp"

namespace shoal {

class Binding;
class Pipeline;

enum class RuntimeKind : std::uint8_t { kTbb, kOpenMp };

inline constexpr std::array kRuntimeKinds{RuntimeKind::kTbb, RuntimeKind::kOpenMp};

constexpr std::string_view name_of(RuntimeKind kind) { return kind == RuntimeKind::kTbb ? "tbb" : "openmp"; }

// No two threads have the same `worker` at once, and it is below Runtime::threads().
using TaskBody = FunctionRef<void(std::size_t task, int worker)>;

class Runtime {
 public:
  explicit Runtime(int threads) : threads_(threads) {}
  Runtime(const Runtime&) = delete;
  Runtime& operator=(const Runtime&) = delete;
  virtual ~Runtime() = default;

  int threads() const { return threads_; }

  // As Executor::run(), for two tasks or more.
  virtual void run(std::size_t tasks, TaskBody body) = 0;

  // Unless the back end has a pipeline of its own, the items go through in rounds, each of which is a loop.
  virtual void flow(Pipeline& pipeline);

  // As Executor::host().
  virtual void host(FunctionRef<void()> job) { job(); }

  // Its threads were lost in a fork, and its locks may be held for good. It must not even be destroyed.
  virtual bool is_orphaned() const { return false; }

 private:
  int threads_;
};

// It keeps to a host program's own limit on oneTBB. Null if that leaves one thread, and in a forked child.
// `binding` may be null.
std::unique_ptr<Runtime> make_runtime(RuntimeKind kind, int threads, const std::shared_ptr<Binding>& binding);

}  // namespace shoal
