// What the first values of a column say about its role, for checking a guess against the data.
#pragma once

#include <cstdint>
#include <span>
#include <string>

namespace shoal {

// A whole edge goes with kRemoves, and weight 1 with kTakesOne.
enum class Operator : std::uint8_t { kUnknown, kAdds, kRemoves, kTakesOne };

// + and -, their words, and KONECT's +1 and -1.
Operator operator_of(std::string_view text);

using Values = std::span<const std::string>;

bool are_signs(Values values);
bool are_operators(Values values);
bool are_numbers(Values values);
// Counting up from 0 or 1.
bool are_row_numbers(Values values);
bool are_durations(Values values);
bool are_spell_lists(Values values);
bool are_bracketed_lists(Values values);
bool are_dates(Values values);
bool are_clock_times(Values values);
bool are_halves_of_day(Values values);

// Seconds, milliseconds, microseconds or nanoseconds since 1970 that fall in recent decades.
bool are_epoch_times(Values values);

// Numbers that never fall, and that rise often.
bool are_ascending(Values values);

// The share of `values` that also occur in `others`.
double share_found_in(Values values, Values others);

}  // namespace shoal
