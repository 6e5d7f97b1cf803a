// The questions that can be asked of a result folder. docs/guide.md has the fields of each answer.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "analysis/attributes/attribute_file.hpp"
#include "parallel/executor.hpp"
#include "shoal/results.hpp"

namespace shoal {

// Without a vertex, a community or `new_groups`, it asks what has changed.
struct Question {
  std::optional<std::string> vertex;
  std::optional<CommunityId> community;
  bool new_groups = false;
  // As for position_at() and position_since().
  std::optional<std::string> at;
  std::optional<std::string> since;
  // How many events or groups to list. By default, a screenful as text and a hundred as JSON.
  std::optional<std::size_t> top;
  AttributeFile attributes;
};

struct Answer {
  std::string json;
  // With nothing in it that a terminal would act on.
  std::string text;
};

// Throws InputError or OptionError.
Answer answer(const Executor& executor, const std::filesystem::path& folder, const Question& question);

}  // namespace shoal
