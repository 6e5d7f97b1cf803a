// Other views of a result folder. Each passes its text to `write`, piece by piece.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "analysis/attributes/attribute_file.hpp"
#include "io/text/strings.hpp"
#include "parallel/executor.hpp"

namespace shoal {

enum class TableFormat : std::uint8_t { kCsv, kTsv, kJson, kJsonLines };

struct Export {
  std::filesystem::path folder;
  // As for position_at(). By default, the last step.
  std::optional<std::string> at;
  AttributeFile attributes;
  TableFormat format = TableFormat::kCsv;
  // Hears of what the user should know, one sentence each.
  TextSink note = [](std::string_view) {};
  // Of a tree: the communities at this level, in place of the leaves.
  std::optional<std::size_t> level = std::nullopt;
};

// `vertex,community` after that step, and then each vertex's attributes.
void export_membership(const Executor& executor, const Export& request, const TextSink& write);

// `community,parent,level,size` after that step.
void export_tree(const Executor& executor, const Export& request, const TextSink& write);

// `step,time,community` whenever this vertex's communities changed, up to that step.
void export_vertex(const Executor& executor, const Export& request, const std::string& id,
                   const TextSink& write);

// GEXF 1.2 with steps as time. Results hold few edges, so these come from reading the run's input again.
// If that cannot be done the file has vertices only.
void export_gexf(const Executor& executor, const Export& request, const TextSink& write);

}  // namespace shoal
