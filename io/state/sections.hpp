// The container of a saved state: named sections, each with a version, a length and a checksum. What
// they hold is up to the caller. docs/state-format.md gives the layout.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "io/state/extents.hpp"

namespace shoal {

inline constexpr std::uint32_t kStateVersion = 2;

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
  // Its checksum has been found right.
  bool is_checked = false;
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

// Throws Archive::Unsound if it is damaged.
Directory read_directory(const Executor& executor, const File& file, const Root& root);

std::vector<FileExtent> extents_of_both(const Directory& first, const Directory& second);

// Makes a directory the file's, by one write that lies within a sector of the disk.
void write_root(File& file, const Directory& directory);

// Writes sections without touching those that the file has now, or an earlier state that is kept in it.
class SectionWriter {
 public:
  SectionWriter(const Executor& executor, File& file, const Directory& present,
                const Directory& earlier = {});

  void add(Section section, const Serialize& content);

  // For content that the file may well have already, and then is not written again.
  void add_lasting(Section section, const Serialize& content);

  Directory finish() &&;

 private:
  Executor executor_;
  File& file_;
  FreeSpace space_;
  std::map<Fingerprint, std::vector<FileExtent>> present_;
  std::vector<Section> sections_;
};

// Throws Archive::Unsound unless `content` takes all of the section. Its checksum is only noted as right,
// to save is_intact() a second reading.
void read_section(const Executor& executor, const File& file, Section& section, const Serialize& content);

bool is_intact(const Executor& executor, const File& file, const Section& section);

}  // namespace shoal
