// Where a table's data begins: past titles, comments and the header.
#pragma once

#include "io/table/layout.hpp"
#include "io/table/sample.hpp"

namespace shoal {

// Fills in the layout's header and preamble, and returns the data records.
Sample split_preamble(Sample sample, const ReadOptions& options, Layout& layout);

// As in "Totals" or "Grand total:".
bool is_label_of_total(std::string_view field);

}  // namespace shoal
