// The keys and values of a JSON object or a Python dict that fills one line.
#pragma once

#include <string>
#include <string_view>

#include "parallel/function_ref.hpp"

namespace shoal {

using MemberVisitor = FunctionRef<void(std::string_view key, std::string_view value)>;

inline constexpr std::size_t kDeepestNesting = 64;

// Both pass over nulls, and return false if the text is no such thing. A list in JSON comes as ["a","b"].

// A member of an inner object has a key such as "caller.number". Numbers keep their digits.
bool read_json_members(std::string_view text, MemberVisitor visit);
bool read_python_members(std::string_view text, MemberVisitor visit);

// For a line that could not be read.
bool is_nested_too_deep(std::string_view json);
std::string describe_deep_nesting();

}  // namespace shoal
