// The first records of a table, from which its layout is worked out.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/tokenizer.hpp"

namespace shoal {

inline constexpr std::size_t kNoColumn = SIZE_MAX;

// Empty if there is no such field.
inline std::string_view field_at(std::span<const std::string_view> fields, std::size_t column) {
  return column < fields.size() ? fields[column] : "";
}

struct SampleRecord {
  std::vector<std::string> fields;  // without empty ones at the end
  bool is_comment;
  std::size_t line;  // from 0
  std::size_t next_line;
  std::size_t end_offset;
  bool is_sound;
  bool starts_with_quote;

  bool is_data() const { return !is_comment && !fields.empty(); }
  std::string_view field(std::size_t i) const { return i < fields.size() ? std::string_view(fields[i]) : ""; }
};

using Sample = std::vector<SampleRecord>;

// Enough to tell one separator from another.
inline constexpr std::size_t kRecordsToCompare = 200;
inline constexpr std::size_t kMostFields = std::size_t{1} << 16;

Sample take_sample(std::string_view text, const Dialect& dialect, std::size_t most_records = 2000);

// Without blank lines and comments.
Sample data_records(Sample sample);

// The number of fields that most data records have.
std::size_t usual_width(const Sample& sample, std::size_t from = 0);

// From --separator, or failing that from the text. Throws OptionError.
char choose_separator(std::string_view text, const std::string& option);

std::optional<char> separator_called(std::string_view name);
std::string_view separator_name(char separator);

}  // namespace shoal
