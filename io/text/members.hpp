// The keys and values of a JSON object or a Python dict that fills one line.
#pragma once

#include <string_view>

#include "parallel/function_ref.hpp"

namespace shoal {

using MemberVisitor = FunctionRef<void(std::string_view key, std::string_view value)>;

// Both pass over lists and nulls, and return false if the text is no such thing.

// A member of an inner object has a key such as "caller.number". Numbers keep their digits.
bool read_json_members(std::string_view text, MemberVisitor visit);
bool read_python_members(std::string_view text, MemberVisitor visit);

}  // namespace shoal
