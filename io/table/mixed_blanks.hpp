// Files in which blanks part the columns, though a tab or a comma seems to.
#pragma once

#include <string_view>

namespace shoal {

bool is_really_spaced(std::string_view text, char separator);

}  // namespace shoal
