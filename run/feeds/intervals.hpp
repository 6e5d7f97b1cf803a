// Rows that last from one time until another. Each counts in every step that it touches.
#pragma once

#include <span>

#include "io/table/rows.hpp"

namespace shoal {

class Intervals {
 public:
  explicit Intervals(bool has_direction) : has_direction_(has_direction) {}

  // The changes for the step from `start` on, in which the rows `beginning` do.
  Array<InputRow> advance(std::span<const InputRow> beginning, Micros start);

  std::span<const InputRow> lasting() const { return lasting_; }
  void resume(Array<InputRow> lasting) { lasting_ = std::move(lasting); }

 private:
  bool has_direction_;
  // In the order in which they began.
  Array<InputRow> lasting_;
};

}  // namespace shoal
