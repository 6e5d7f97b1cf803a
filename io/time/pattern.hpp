// Times by a strptime pattern.
#pragma once

#include "io/time/calendar_text.hpp"

namespace shoal {

// In the pattern, %f is a fraction of a second.
std::optional<CalendarTime> parse_by_pattern(std::string_view text, std::string_view pattern);

}  // namespace shoal
