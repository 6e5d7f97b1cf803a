// Binary formats that are not ours: their names, and reading them through another program.
#pragma once

#include <optional>
#include <vector>

#include "io/bytes/stream.hpp"

namespace shoal {

inline constexpr std::string_view kParquet = "Parquet";
inline constexpr std::string_view kWorkbook = "xlsx";

struct ForeignFormat {
  std::string_view name;
  std::string_view remedy;

  bool can_be_converted() const { return name == kParquet || name == kWorkbook; }
};

// By a file's first bytes.
std::optional<ForeignFormat> foreign_format_of(std::string_view head);

// As Spark writes one table. Names that begin with _ or a point are none of its parts.
bool is_folder_of_parquet(const std::filesystem::path& path);

// What `command` prints when it has `input`, a regular file, as its standard input. If it fails, reading
// throws InputError with `name` and the last line of its complaint.
StreamPtr converted(const std::vector<std::string>& command, const File& input, const std::string& name);

}  // namespace shoal
