#include "io/state/sections.hpp"

#include <array>

namespace shoal {
namespace {

// Filling smaller gaps would cut the sections into ever more extents.
constexpr std::size_t kLeastGap = 16384;

std::uint64_t checksum_of(const Root& root) {
  return XXH3_64bits(root.data(), sizeof(Root) - sizeof(std::uint64_t));
}

void serialize_directory(Archive& archive, std::vector<Section>& sections) {
  sections.resize(archive.count(sections.size(), 29));
  for (Section& section : sections) {
    archive(section.name, section.version, section.is_cache, section.fingerprint.hash);
    section.extents.resize(archive.count(section.extents.size(), 16));
    for (FileExtent& extent : section.extents) archive(extent.offset, extent.length);
  }
}

}  // namespace

std::optional<std::uint32_t> state_version_of(const File& file) {
  std::array<char, kStateHeaderBytes> header{};
  if (!file.is_regular() || file.read_at(0, header) < header.size() ||
      std::string_view(header.data(), kStateMagic.size()) != kStateMagic)
    return std::nullopt;
  std::uint32_t version = 0;
  std::memcpy(&version, &header[kStateMagic.size()], sizeof(version));
  return version;
}

std::vector<FileExtent> Directory::extents() const {
  std::vector<FileExtent> all{{0, kStateHeaderBytes + sizeof(Root)}, place};
  for (const Section& section : sections)
    all.insert(all.end(), section.extents.begin(), section.extents.end());
  return all;
}

std::vector<FileExtent> extents_of_both(const Directory& first, const Directory& second) {
  std::vector<FileExtent> all = first.extents();
  std::ranges::copy(second.extents(), std::back_inserter(all));
  return all;
}

Root read_root(const File& file) {
  Root root{};
  if (file.is_regular())
    file.read_at(kStateHeaderBytes, {reinterpret_cast<char*>(root.data()), sizeof(root)});
  return root;
}

Directory read_directory(const Executor& executor, const File& file, const Root& root) {
  const std::uint64_t size = file.size();
  const auto is_inside = [size](FileExtent extent) {
    return extent.offset <= size && extent.length <= size - extent.offset;
  };
  Directory directory{{}, {root[0], root[1]}, root[2]};
  Archive::require(root[3] == checksum_of(root) && is_inside(directory.place));
  ByteReader reader(executor, file, {directory.place});
  serialize_directory(reader, directory.sections);
  Archive::require(reader.fingerprint().hash == directory.checksum);
  for (Section& section : directory.sections) {
    for (const FileExtent& extent : section.extents) {
      section.fingerprint.size += extent.length;
      Archive::require(is_inside(extent) && section.fingerprint.size <= size);
    }
  }
  return directory;
}

void write_root(File& file, const Directory& directory) {
  Root root{directory.place.offset, directory.place.length, directory.checksum};
  root[3] = checksum_of(root);
  std::string start(kStateMagic);
  start.append(reinterpret_cast<const char*>(&kStateVersion), sizeof(kStateVersion));
  file.write_at(0, start.append(reinterpret_cast<const char*>(root.data()), sizeof(root)));
}

SectionWriter::SectionWriter(const Executor& executor, File& file, const Directory& present,
                             const Directory& earlier)
    : executor_(executor), file_(file), space_(extents_of_both(present, earlier), executor.grain(kLeastGap)) {
  for (const Section& section : present.sections) present_[section.fingerprint] = section.extents;
}

void SectionWriter::add(Section section, const Serialize& content) {
  ByteWriter writer(executor_, file_, space_);
  content(writer);
  section.fingerprint = writer.finish();
  section.extents = writer.extents();
  sections_.push_back(std::move(section));
}

void SectionWriter::add_lasting(Section section, const Serialize& content) {
  if (present_.empty()) return add(std::move(section), content);
  ByteWriter hasher(executor_);
  content(hasher);
  section.fingerprint = hasher.finish();
  const auto found = present_.find(section.fingerprint);
  if (found == present_.end()) return add(std::move(section), content);
  section.extents = found->second;
  sections_.push_back(std::move(section));
}

Directory SectionWriter::finish() && {
  ByteWriter hasher(executor_);
  serialize_directory(hasher, sections_);
  const Fingerprint fingerprint = hasher.finish();
  const FileExtent place = space_.take_whole(fingerprint.size);
  FreeSpace from_there({{0, place.offset}}, 1);
  ByteWriter writer(executor_, file_, from_there);
  serialize_directory(writer, sections_);
  writer.finish();
  return {std::move(sections_), place, fingerprint.hash};
}

void read_section(const Executor& executor, const File& file, Section& section, const Serialize& content) {
  ByteReader reader(executor, file, section.extents);
  content(reader);
  Archive::require(reader.bytes_left() == 0);
  section.is_checked = reader.fingerprint() == section.fingerprint;
}

bool is_intact(const Executor& executor, const File& file, const Section& section) {
  return section.is_checked ||
         ByteReader(executor, file, section.extents).fingerprint() == section.fingerprint;
}

}  // namespace shoal
