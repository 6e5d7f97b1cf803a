// A pipeline as a Runtime sees it.
#pragma once

#include <atomic>
#include <exception>
#include <memory>

#include "parallel/function_ref.hpp"

namespace shoal {

// No stage throws: a failure travels with its item, so that the first in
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

}  // namespace shoal
