// A look through a whole table before it is read, for what its first rows cannot tell.
#pragma once

#include "io/input/reader.hpp"

namespace shoal {

struct ScannedRecord {
  std::span<const std::string_view> fields;
  std::size_t line;
  // In the whole text.
  std::uint64_t offset;
};

// Calls visit() for each record that has enough fields, until that returns false.
void scan_records(const Executor& executor, OpenInput& input, FunctionRef<bool(const ScannedRecord&)> visit);

}  // namespace shoal
