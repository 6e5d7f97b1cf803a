// Catches a mistyped command or flag before the parser does, to say what may have been meant.
#pragma once

#include <span>

#include "tools/cli/command.hpp"

namespace shoal::cli {

// `words` follow the program's name. Throws OptionError.
void check_spelling(std::span<const std::string> words, std::span<const Command> commands);

}  // namespace shoal::cli
