// Columns that look as if they mattered, and are not read.
#pragma once

#include "io/table/layout.hpp"
#include "io/table/sample.hpp"

namespace shoal {

// Adds a note for each, with the flag that would use it.
void note_unused_columns(const ReadOptions& options, const Sample& body, Layout& layout);

}  // namespace shoal
