// Between steps and the dates that people ask by and read.
#pragma once

#include "analysis/history/history.hpp"

namespace shoal {

// Both take a step's number, a date, a time or a snapshot's name, and throw InputError if there is no such
// step. For a date, the first gives the last step of that day and the second the first.
std::size_t position_at(const History& history, const std::string& when);
std::size_t position_since(const History& history, const std::string& when);

// The last step that begins before a time of a result file, or else the first.
std::size_t last_position_before(const History& history, const std::string& time);

// As in "2024-03-25", "2024-03-25 14:00" or, where times count from a start, "2 d 3 h". Empty if steps have
// only their numbers.
std::string date_of(const History& history, std::size_t position);

// A time of a result file in the same way, with the hour unless it is midnight.
std::string describe_time(const std::string& time);

// As in "2024-03-25 (step 21)".
std::string describe_step(const History& history, std::size_t position);

}  // namespace shoal
