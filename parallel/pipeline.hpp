// Items that are made in order, worked on side by side, consumed in order, and finished side by side.
#pragma once

#include <memory>
#include <utility>

#include "parallel/executor.hpp"
#include "parallel/stages.hpp"

namespace shoal {

// Calls produce() until it gives nothing, and transform(item), consume(item) and finish(item) for each item.
// Only transform and finish run beside themselves. Any of them may have loops of its own.
template <class Produce, class Transform, class Consume, class Finish>
void run_pipeline(const Executor& executor, const Produce& produce, const Transform& transform,
                  const Consume& consume, const Finish& finish) {
  using Item = std::remove_reference_t<decltype(*produce())>;
  const auto make = [&]() -> std::shared_ptr<void> {
    auto item = produce();
    return item ? std::make_shared<Item>(std::move(*item)) : nullptr;
  };
  const auto second = [&](void* item) { transform(*static_cast<Item*>(item)); };
  const auto third = [&](void* item) { consume(*static_cast<Item*>(item)); };
  const auto last = [&](void* item) { finish(*static_cast<Item*>(item)); };
  Pipeline pipeline(make, second, third, last);
  executor.flow(pipeline);
}

}  // namespace shoal
