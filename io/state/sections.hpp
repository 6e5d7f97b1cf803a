// The container of a saved state: named sections, each with a version, a length and a checksum. What
// they hold is up to the caller. run/state/README.md gives the layout.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "io/state/extents.hpp"

namespace shoal {

inline constexpr std::uint32_t kStateVersion = 3;
inline constexpr std::uint32_t kFirstVersionWithSections = 2;

// Every format version starts with this, and then its number in 32 bits.
inline constexpr std::string_view kStateMagic = "SHOALSTATE\r\n";
inline constexpr std::size_t kStateHeaderBytes = 16;

// Nothing if the file is not a state.
std::optional<std::uint32_t> state_version_of(const File& file);

struct Section {
  std::string name;
  std::uint32_t version = 0;
  // A reader that does not know a cache may pass over it.
  bool is_cache = false;
  Fingerprint fingerprint{};
  std::vector<FileExtent> extents{};
};

// The directory's offset, length and checksum, and the checksum of those three.
using Root = std::array<std::uint64_t, 4>;

// Zeros where the file is too short.
Root read_root(const File& file);

// The sections of a file. Only the root, at the file's start, says where this list is.
struct Directory {
  std::vector<Section> sections;
  FileExtent place{};
  std::uint64_t checksum = 0;

  // With the start of the file.
  std::vector<FileExtent> extents() const;
};

void serialize_directory(Archive& archive, std::vector<Section>& sections);

// Throws Archive::Unsound if it is damaged.
Directory read_directory(const Executor& executor, const File& file, const Root& root);

std::vector<FileExtent> extents_of_both(const Directory& first, const Directory& second);

// For a new file.
void write_header(File& file);

// Makes a directory the file's, by one write that lies within a sector of the disk.
void write_root(File& file, const Directory& directory);

// A section in a file that is kept open, so that it can be read when it is needed, or saved again unread.
struct StoredSection {
  std::shared_ptr<const File> file;
  Section section;

  // Throws Archive::Unsound unless `content` takes all of it. The checksum is left to are_intact().
  void read(const Executor& executor, const Serialize& content) const;
  // The same for its first fields.
  void read_front(const Executor& executor, const Serialize& content) const;
};

bool are_intact(const Executor& executor, const File& file, std::span<const Section> sections);

}  // namespace shoal
