#include "parallel/executor.hpp"

#include "parallel/stages.hpp"

namespace shoal {
namespace {

std::shared_ptr<Runtime> shared_unless_orphaned(std::unique_ptr<Runtime> runtime) {
  if (!runtime) return nullptr;
  return {runtime.release(), [](const Runtime* own) {
            if (!own->is_orphaned()) delete own;
          }};
}

}  // namespace

Executor::Executor(int threads) : Executor(threads, Tuning{}) {}

Executor::Executor(int threads, Tuning tuning, RuntimeKind kind)
    : Executor(threads > 1 ? make_runtime(kind, threads, nullptr) : nullptr, tuning) {}

Executor::Executor(std::unique_ptr<Runtime> runtime, Tuning tuning, Warnings warnings)
    : threads_(runtime ? runtime->threads() : 1),
      tuning_(tuning),
      runtime_(shared_unless_orphaned(std::move(runtime))),
      warnings_(warnings ? std::make_shared<Warnings>(std::move(warnings)) : nullptr) {}

Executor::Executor(const Executor&) = default;
Executor& Executor::operator=(const Executor&) = default;
Executor::~Executor() = default;

void Executor::run(std::size_t tasks, TaskBody body) const {
  check_stop();
  const Meter::Region region(tasks > 1 ? meter_ : nullptr, true);
  if (tasks > 1 && has_other_threads()) return runtime_->run(tasks, body);
  for (std::size_t task = 0; task < tasks; ++task) body(task, 0);
}

void Executor::flow(Pipeline& pipeline) const {
  check_stop();
  const Meter::Region region(meter_, true);
  if (has_other_threads()) {
    runtime_->flow(pipeline);
  } else {
    for (Pipeline::Token token = pipeline.produce(); !token.is_end(); token = pipeline.produce()) {
      pipeline.transform(token);
      pipeline.consume(token);
      pipeline.finish(token);
    }
  }
  pipeline.rethrow();
}

void Executor::host(FunctionRef<void()> job) const { has_other_threads() ? runtime_->host(job) : job(); }

std::vector<std::string> Executor::warnings() const {
  return warnings_ ? (*warnings_)() : std::vector<std::string>();
}

}  // namespace shoal
