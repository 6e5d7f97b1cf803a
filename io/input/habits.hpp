// What the first rows of a file may leave open, and its other rows, the other files or earlier nights then
// settle.
#pragma once

#include <span>

#include "io/text/numbers.hpp"
#include "io/time/time_format.hpp"
#include "parallel/executor.hpp"

namespace shoal {

struct OpenInput;

struct Habits {
  DateOrder date_order = DateOrder::kUnknown;
  NumberKind number_kind = NumberKind::kUnknown;
  DecimalMark decimal = DecimalMark::kUnknown;
  // A weight such as 1.250 has been read with a point, though nothing showed the mark.
  bool has_guessed_point = false;
};

// Completes the inputs' layouts, and adds what they show to `habits`. Throws InputError if something matters
// and nothing shows it.
void settle_habits(const Executor& executor, std::span<OpenInput> inputs, bool has_short_steps,
                   Habits& habits);

}  // namespace shoal
