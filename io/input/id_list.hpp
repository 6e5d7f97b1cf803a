// A file with an id on each line.
#pragma once

#include "io/text/csv.hpp"
#include "io/text/text_file.hpp"

namespace shoal {

// Calls visit(id). What follows a comma is passed over, and so are comments. Throws InputError.
template <class Visit>
void for_each_listed_id(const std::string& path, const Visit& visit) {
  TextFile(path, "").for_each_record(',', [&](const Tokenizer& record, std::size_t /*line*/) {
    if (!record.starts_as_comment() && !record.is_empty()) visit(unguard(record.fields()[0]));
  });
}

}  // namespace shoal
