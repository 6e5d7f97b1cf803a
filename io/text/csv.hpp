// Writing users' text into CSV so that it stays text, and getting it back.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace shoal {

// Appends one field, quoted if need be. With `guard`, text that a spreadsheet would run as a formula
// gets an apostrophe in front. Signed numbers and @handles are harmless, and stay as they are.
void append_csv_field(std::string& out, std::string_view text, bool guard = true);

// Takes off the apostrophe that append_csv_field has added, if it has.
std::string_view unguard(std::string_view field);

// Whether append_csv_field would have put an apostrophe in front of it, and it has none.
bool lacks_guard(std::string_view field);

// Rows of fields, the first of them a header.
using Table = std::vector<std::vector<std::string>>;

std::string as_csv(const Table& table);

}  // namespace shoal
