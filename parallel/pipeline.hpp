// Items that are made in order, worked on side by side, consumed in order, and finished side by side.
#pragma once

#include <atomic>
#include <exception>
#include <memory>
#include <utility>

#include "parallel/executor.hpp"

namespace shoal {

// The four stages as a Runtime sees them. None throws: a failure travels with its item, so that the first in
// order is the one that is reported.
class Pipeline {
 public:
  // Under way at once. Fewer would leave threads idle behind one slow item.
  static constexpr std::size_t kItemsOfThread = 4;

  using Stage = FunctionRef<void(void* item)>;

  struct Token {
    std::shared_ptr<void> item;
    std::exception_ptr failure;

    bool is_end() const { return !item && !failure; }
  };

  Pipeline(FunctionRef<std::shared_ptr<void>()> produce, Stage transform, Stage consume, Stage finish)
      : produce_(produce), transform_(transform), consume_(consume), finish_(finish) {}

  Token produce();
  void transform(Token& token);
  void consume(Token& token);
  void finish(Token& token);

  void rethrow() const;

 private:
  void fail(const std::exception_ptr& failure);

  FunctionRef<std::shared_ptr<void>()> produce_;
  Stage transform_;
  Stage consume_;
  Stage finish_;
  bool is_exhausted_ = false;
  std::atomic<bool> has_failed_ = false;
  std::exception_ptr failure_;
};

// Calls produce() until it gives nothing, and transform(item), consume(item) and finish(item) for each item.
// Only transform and finish run beside themselves. Any of them may have loops of its own.
template <class Produce, class Transform, class Consume, class Finish>
void run_pipeline(const Executor& executor, const Produce& produce, const Transform& transform,
                  const Consume& consume, const Finish& finish) {
  using Item = typename decltype(produce())::value_type;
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
