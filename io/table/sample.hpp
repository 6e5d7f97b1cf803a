// The first records of a table, from which its layout is worked out.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "io/text/tokenizer.hpp"

namespace shoal {

struct SampleRecord {
  std::vector<std::string> fields;  // without empty ones at the end
  bool is_comment;
  std::size_t line;  // from 0
  std::size_t next_line;
  std::size_t end_offset;
  bool is_sound;

  bool is_data() const { return !is_comment && !fields.empty(); }
  std::string_view field(std::size_t i) const { return i < fields.size() ? std::string_view(fields[i]) : ""; }
};

using Sample = std::vector<SampleRecord>;

Sample take_sample(std::string_view text, const Dialect& dialect, std::size_t most_records = 2000);

// The number of fields that most data records have.
std::size_t usual_width(const Sample& sample, std::size_t from = 0);

// From --separator, or failing that from the text. Throws OptionError.
char choose_separator(std::string_view text, const std::string& option);

std::string_view separator_name(char separator);

}  // namespace shoal
