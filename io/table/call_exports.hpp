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
  // Releases before 1.2 took other columns of it.
  bool was_misread = false;
};

std::optional<HeaderlessExport> headerless_export(const Sample& sample);

// For a header that has one such system's names for both ends.
std::optional<std::size_t> export_column(Role role, std::span<const std::string> header);

// What a call log may have besides the two ends and the time.
struct ExchangeColumns {
  // Its names show that an exchange has written it.
  bool is_exchange = false;
  // The same for all legs of a call. Cisco counts the calls of each server apart.
  std::size_t call = kNoColumn;
  std::size_t server = kNoColumn;
  std::size_t start = kNoColumn;
  std::size_t outcome = kNoColumn;
  std::size_t seconds = kNoColumn;
  std::size_t final_number = kNoColumn;
  // Asterisk's last, which may be its voicemail.
  std::size_t application = kNoColumn;
  std::size_t application_data = kNoColumn;
};

ExchangeColumns exchange_columns(std::span<const std::string> header, std::size_t target);

// Whom the caller wanted, even if a voicemail took the call.
std::string_view dialled_party(const ExchangeColumns& columns, std::span<const std::string_view> fields,
                               std::size_t target);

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
