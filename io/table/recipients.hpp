// A cell that lists several recipients, as in logs of mail and chat.
#pragma once

#include "io/table/sample.hpp"

namespace shoal {

struct ListRule {
  // Lists in brackets, and of addresses or phone numbers, need no separator to be known.
  bool is_on = false;
  // Between any other ids. Zero for none.
  char separator = 0;

  bool operator==(const ListRule&) const = default;
};

// From --list-separator, or failing that from the first rows. Nothing if those leave it in doubt. Throws
// OptionError.
std::optional<ListRule> choose_list_rule(const std::string& option, std::span<const std::string> sources,
                                         std::span<const std::string> targets, std::string_view column_name);

// Nothing if the cell is one id. Nobody is in the list twice, and it may be empty.
std::optional<std::vector<std::string>> recipients_in(std::string_view cell, std::string_view sender,
                                                      ListRule rule);

}  // namespace shoal
