// The character references of HTML 4, which GML uses too.
#pragma once

#include <string>
#include <string_view>

namespace shoal {

// With UTF-8 for "&euml;", "&#233;" and "&#xE9;". Any other & stays.
std::string without_entities(std::string_view text);

}  // namespace shoal
