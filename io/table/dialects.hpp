// How a table's records are written, beyond their separator.
#pragma once

#include "io/table/read_options.hpp"
#include "io/text/text_file.hpp"

namespace shoal {

// Throws OptionError, and InputError for JSON that is not an object on each line.
Dialect choose_dialect(TextFile& file, const ReadOptions& options);

}  // namespace shoal
