// Which column plays which role: from --columns, from the header, or by position.
#pragma once

#include <span>

#include "io/table/layout.hpp"
#include "io/table/sample.hpp"

namespace shoal {

// Throws OptionError.
Columns parse_columns_option(const std::string& option, Content content);

// The names in `options` are looked for in the layout's header, which may be empty. `body` has the data
// records. Sets the layout's columns and owner, and notes any guess.
void choose_columns(TextFile& file, const ReadOptions& options, const Sample& body, Layout& layout);

// The column that `flag` means by `name`. Without a header, that is its number, from 1.
std::size_t column_called(const TextFile& file, std::span<const std::string> header, const std::string& name,
                          std::string_view flag);

// The one column that is named and filled as a count of each pair, or kNoColumn.
std::size_t count_column(std::span<const std::string> header, const Sample& body);

// The values of the given columns in the first records, joined as a time's are.
std::vector<std::string> column_values(const Sample& body, const std::vector<std::size_t>& columns);

}  // namespace shoal
