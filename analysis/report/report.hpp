#pragma once

#include <filesystem>

#include "analysis/attributes/attribute_file.hpp"
#include "parallel/executor.hpp"

namespace shoal {

// One offline page on a result folder. Whatever the run's size, the page stays within a few megabytes,
// and says so wherever it shows only a part.
void write_report(const Executor& executor, const std::filesystem::path& folder,
                  const std::filesystem::path& page, const AttributeFile& attributes = {});

}  // namespace shoal
