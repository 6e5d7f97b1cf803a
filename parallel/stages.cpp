#include "parallel/stages.hpp"

#include <utility>
#include <vector>

#include "parallel/runtime.hpp"

namespace shoal {
namespace {

void attempt(Pipeline::Stage stage, Pipeline::Token& token) {
  try {
    if (token.item) stage(token.item.get());
  } catch (...) {
    token = {nullptr, std::current_exception()};
  }
}

}  // namespace

Pipeline::Token Pipeline::produce() {
  Token token;
  try {
    if (!is_exhausted_ && !has_failed_) token.item = produce_();
  } catch (...) {
    token.failure = std::current_exception();
  }
  is_exhausted_ = !token.item;
  return token;
}

void Pipeline::transform(Token& token) { attempt(transform_, token); }

void Pipeline::consume(Token& token) {
  if (has_failed_) token = {};
  attempt(consume_, token);
  fail(token.failure);
}

void Pipeline::finish(Token& token) {
  attempt(finish_, token);
  fail(token.failure);
  token = {};
}

void Pipeline::fail(const std::exception_ptr& failure) {
  if (failure && !has_failed_.exchange(true)) failure_ = failure;
}

void Pipeline::rethrow() const {
  if (failure_) std::rethrow_exception(failure_);
}

// In one loop, each stage works on the items that the stage before it had in the last.
void Runtime::flow(Pipeline& pipeline) {
  const std::size_t most = std::max<std::size_t>(16, 2 * static_cast<std::size_t>(threads()));
  std::vector<Pipeline::Token> produced;
  std::vector<Pipeline::Token> transformed;
  std::vector<Pipeline::Token> consumed;
  std::vector<Pipeline::Token> finished;
  const auto produce = [&] {
    while (produced.size() < most) {
      Pipeline::Token token = pipeline.produce();
      if (token.is_end()) return;
      produced.push_back(std::move(token));
    }
  };
  do {
    finished = std::exchange(consumed, std::exchange(transformed, std::exchange(produced, {})));
    run(2 + transformed.size() + finished.size(), [&](std::size_t task, int /*worker*/) {
      if (task == 0) {
        for (Pipeline::Token& token : consumed) pipeline.consume(token);
      } else if (task == 1) {
        produce();
      } else if (task - 2 < transformed.size()) {
        pipeline.transform(transformed[task - 2]);
      } else {
        pipeline.finish(finished[task - 2 - transformed.size()]);
      }
    });
  } while (!produced.empty() || !transformed.empty() || !consumed.empty());
}

}  // namespace shoal
