// What telephone systems write: Asterisk, FreeSWITCH, Cisco's call manager, and a file for each person.
#pragma once

#include <optional>
#include <span>

#include "io/table/column_names.hpp"
#include "io/table/sample.hpp"

namespace shoal {

// Some systems write no header, and have their columns in a fixed order.
struct HeaderlessExport {
  std::string_view name;
  std::vector<std::string> header;
};

std::optional<HeaderlessExport> headerless_export(const Sample& sample);

// For a header that has one such system's names for both ends.
std::optional<std::size_t> export_column(Role role, std::span<const std::string> header);

// Cisco's row of types under the header, or the rule that a database's shell draws there.
bool is_type_row(std::span<const std::string> fields);

// Whether a call came in, or nothing if the word is no direction.
std::optional<bool> is_incoming(std::string_view direction);

struct PersonalColumns {
  std::size_t direction;
  std::size_t other;
};

// For one person's calls, each with its direction and the other party.
std::optional<PersonalColumns> personal_columns(std::span<const std::string> header, const Sample& body);

// The file's name without its folder and its endings.
std::string owner_of(std::string_view path);

}  // namespace shoal
