#include "io/state/sections.hpp"

#include <array>
#include <tuple>

namespace shoal {
namespace {

std::uint64_t checksum_of(const Root& root) {
  return XXH3_64bits(root.data(), sizeof(Root) - sizeof(std::uint64_t));
}

}  // namespace

void serialize_directory(Archive& archive, std::vector<Section>& sections) {
  sections.resize(archive.count(sections.size(), 29));
  for (Section& section : sections) {
    archive(section.name, section.version, section.is_cache, section.fingerprint.hash);
    section.extents.resize(archive.count(section.extents.size(), 16));
    for (FileExtent& extent : section.extents) archive(extent.offset, extent.length);
  }
}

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
  file.write_at(kStateHeaderBytes, {reinterpret_cast<const char*>(root.data()), sizeof(root)});
}

void write_header(File& file) {
  std::string header(kStateMagic);
  file.write_at(0, header.append(reinterpret_cast<const char*>(&kStateVersion), sizeof(kStateVersion)));
}

void StoredSection::read(const Executor& executor, const Serialize& content) const {
  ByteReader reader(executor, *file, section.extents);
  content(reader);
  Archive::require(reader.bytes_left() == 0);
}

void StoredSection::read_front(const Executor& executor, const Serialize& content) const {
  ByteReader reader(executor, *file, section.extents);
  content(reader);
}

bool are_intact(const Executor& executor, const File& file, std::span<const Section> sections) {
  // Sections with the same content share their bytes, which are checked once. The longest go first.
  std::vector<const Section*> distinct;
  for (const Section& section : sections) distinct.push_back(&section);
  const auto content = [](const Section* section) {
    return std::tie(section->fingerprint, section->extents);
  };
  std::ranges::sort(distinct, std::greater<>{}, content);
  distinct.erase(std::unique(distinct.begin(), distinct.end(),
                             [&](const auto& a, const auto& b) { return content(a) == content(b); }),
                 distinct.end());
  const auto is_damaged = [&](std::size_t i) {
    return ByteReader(executor, file, distinct[i]->extents).fingerprint() != distinct[i]->fingerprint ? 1 : 0;
  };
  return reduce(executor, distinct.size(), 1, is_damaged, std::plus<>{}) == 0;
}

}  // namespace shoal
