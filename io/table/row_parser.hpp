// Turns the text of whole records into rows. Any number of threads can each parse a chunk.
#pragma once

#include <optional>
#include <string>

#include "io/table/layout.hpp"

namespace shoal {

// Lines count from 0 at the start of `text`, which is at `offset` in its file. Rows of a log or change log
// come out ordered by time. In one person's file, a row's `file` is 1 if the call came in.
RowBlock parse_rows(std::string_view text, std::uint64_t offset, const Layout& layout, const Zone& zone,
                    Names& names);

// The text of a record's time, which may be put together in `scratch`.
std::string_view time_text(std::span<const std::string_view> fields, const Columns& columns,
                           std::string& scratch);

// Why `text`, which parsed as `number`, is no weight, and what to do.
std::string describe_bad_weight(std::string_view text, std::optional<double> number);

}  // namespace shoal
