// Writes sections without touching those that the file has now, or an earlier state that is kept in it.
// Content that the file has already is not written again.
#pragma once

#include <map>
#include <variant>

#include "io/bytes/early_sync.hpp"
#include "io/state/sections.hpp"

namespace shoal {

struct NewSection {
  std::string name;
  std::uint32_t version;
  bool is_cache;
  std::variant<Serialize, StoredSection> content;
};

class SectionWriter {
 public:
  // The present sections must be known to be intact.
  SectionWriter(const Executor& executor, File& file, const Directory& present = {},
                const Directory& earlier = {});

  // They are packed and hashed side by side, and written in order.
  void add(std::span<const NewSection> sections);

  // Writes the list of them all, which counts only once the root points to it.
  Directory finish();
  void sync() { early_sync_.finish(file_); }

 private:
  void write(std::string_view bytes, std::vector<FileExtent>& extents);

  Executor executor_;
  File& file_;
  FreeSpace space_;
  std::map<Fingerprint, std::vector<FileExtent>> in_file_;
  std::vector<Section> sections_;
  EarlySync early_sync_;
};

}  // namespace shoal
