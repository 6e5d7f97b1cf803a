// The header names that say what a column holds.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace shoal {

enum class Role : std::uint8_t { kSource, kTarget, kTime, kWeight, kOperator, kEnd, kStep };

// Lower case without spaces and punctuation, so that "Call Time" is "call_time".
std::string plain_name(std::string_view name);

// The columns whose names suggest `role`. Names such as "u" and "v" count only if no clearer one is there.
std::vector<std::size_t> columns_named_as(Role role, std::span<const std::string> header);

// Those that say how often a pair was seen, as R's Freq and n do.
std::vector<std::size_t> columns_of_counts(std::span<const std::string> header);

bool names_several_targets(const std::string& name);
bool names_a_role(const std::string& name);

// Whether these are clearly the names of a source and a target column, and so not data.
bool names_both_ends(std::span<const std::string> fields);

// The same for any two roles, so that a header that lacks one end is not read as a row.
bool names_two_roles(std::span<const std::string> fields);

}  // namespace shoal
