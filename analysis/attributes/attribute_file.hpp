#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace shoal {

// Where a table of attributes is, and the program that reads it if it is Parquet or a workbook.
struct AttributeFile {
  // Empty for none.
  std::filesystem::path path;
  std::vector<std::string> converter;
};

}  // namespace shoal
