// Everyone in a saved state, ranked by their exposure to a list of ids.
#pragma once

#include "analysis/export/export.hpp"

namespace shoal {

struct NearRequest {
  std::filesystem::path state;
  // Files with an id on each line.
  std::vector<std::string> lists;
  // The confirmed silent numbers are listed too.
  bool lists_silent = false;
  std::optional<std::size_t> top;
  AttributeFile attributes;
  TextSink note;
};

// As CSV. Throws InputError or OptionError.
void export_near(const Executor& executor, const NearRequest& request, const TextSink& write);

}  // namespace shoal
