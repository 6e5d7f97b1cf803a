// The rows of a log that still count, and when they leave.
#pragma once

#include <optional>
#include <span>

#include "io/time/period.hpp"
#include "parallel/function_ref.hpp"
#include "run/facts.hpp"

namespace shoal {

class Window {
 public:
  explicit Window(const Executor& executor) : executor_(executor) {}

  std::size_t size() const { return size_; }

  // Later than all that it has, and ordered by time.
  void add(std::span<const Contact> contacts);

  // Takes out the contacts before `horizon`, and the oldest beyond the `most` newest.
  Array<Contact> take_expired(Micros horizon, std::size_t most, Vertex slots);

  // Calls visit(contacts) for all that it has, oldest first.
  void for_each_part(Vertex slots, FunctionRef<void(std::span<const Contact>)> visit) const;

  void save(WindowFacts& facts) const;

  // Throws Archive::Unsound.
  void resume(WindowFacts& facts);

 private:
  Executor executor_;
  std::deque<std::shared_ptr<Cohort>> cohorts_;
  // The first cohort, unpacked, while it is leaving bit by bit; and how much of it has left.
  Array<Contact> opened_;
  std::size_t expired_ = 0;
  std::size_t size_ = 0;
};

}  // namespace shoal
