#include "tools/cli/output.hpp"

#include <fmt/format.h>

#include <cstdio>

#include "io/bytes/paths.hpp"
#include "shoal/errors.hpp"

namespace shoal::cli {

void print(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw OutputError("cannot write to standard output; check the disk space");
  }
}

Output::Output(const std::filesystem::path& path) {
  if (path == "-") return;
  make_folder(path.parent_path());
  file_.emplace(path).start();
}

Output::~Output() {
  if (file_) file_->discard();
}

void Output::write(std::string_view text) { file_ ? file_->append(text) : print(text); }

void Output::finish() {
  if (!file_) return;
  file_->sync();
  file_->publish();
}

void refuse_to_replace(const std::filesystem::path& path, bool overwrite) {
  std::error_code ignored;
  if (overwrite || !is_there(path) || is_stream(path) || std::filesystem::is_empty(path, ignored)) return;
  throw OutputError(
      fmt::format("{} exists already; choose another path, or add --overwrite to replace it", path.string()));
}

std::string aligned(const Table& table) {
  std::vector<std::size_t> widths;
  for (const std::vector<std::string>& row : table) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  std::string text;
  for (const std::vector<std::string>& row : table) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      text += i == 0 ? fmt::format("{:<{}}", row[i], widths[i])
                     : fmt::format("  {:>{}}", row[i].empty() ? "-" : row[i], widths[i]);
    }
    text += '\n';
  }
  return text;
}

}  // namespace shoal::cli
