#include "io/state/section_writer.hpp"

#include "parallel/pipeline.hpp"

namespace shoal {
namespace {

// Filling smaller gaps would cut the sections into ever more extents.
constexpr std::size_t kLeastGap = 16384;

struct PackedSection {
  const NewSection* wanted;
  Fingerprint fingerprint{};
  // Null for one that is stored.
  std::unique_ptr<ByteWriter> bytes{};
};

}  // namespace

SectionWriter::SectionWriter(const Executor& executor, File& file, const Directory& present,
                             const Directory& earlier)
    : executor_(executor), file_(file), space_(extents_of_both(present, earlier), executor.grain(kLeastGap)) {
  for (const Section& section : present.sections) in_file_[section.fingerprint] = section.extents;
}

void SectionWriter::add(std::span<const NewSection> sections) {
  std::size_t next = 0;
  const auto choose = [&] {
    return next < sections.size() ? std::optional(PackedSection{&sections[next++]}) : std::nullopt;
  };
  const auto pack = [&](PackedSection& packed) {
    if (const auto* stored = std::get_if<StoredSection>(&packed.wanted->content)) {
      packed.fingerprint = stored->section.fingerprint;
      return;
    }
    packed.bytes = std::make_unique<ByteWriter>(executor_);
    std::get<Serialize>(packed.wanted->content)(*packed.bytes);
    packed.fingerprint = packed.bytes->fingerprint();
  };
  const auto place = [&](const PackedSection& packed) {
    const NewSection& wanted = *packed.wanted;
    const auto [entry, is_new] = in_file_.try_emplace(packed.fingerprint);
    std::vector<FileExtent>& extents = entry->second;
    const auto write_block = [&](std::string_view bytes) { write(bytes, extents); };
    if (is_new && packed.bytes) {
      packed.bytes->for_each_block(write_block);
    } else if (is_new) {
      const auto& stored = std::get<StoredSection>(wanted.content);
      ByteReader(executor_, *stored.file, stored.section.extents).for_each_block(write_block);
    }
    sections_.push_back({wanted.name, wanted.version, wanted.is_cache, packed.fingerprint, extents});
  };
  run_pipeline(executor_, choose, pack, place, [](const PackedSection&) {});
}

void SectionWriter::write(std::string_view bytes, std::vector<FileExtent>& extents) {
  while (!bytes.empty()) {
    const FileExtent place = space_.take(bytes.size());
    if (extents.empty() || extents.back().end() != place.offset) extents.push_back({place.offset, 0});
    extents.back().length += place.length;
    file_.write_at(place.offset, bytes.substr(0, place.length));
    early_sync_.note(file_, place.length);
    bytes.remove_prefix(place.length);
  }
}

Directory SectionWriter::finish() {
  ByteWriter list(executor_);
  serialize_directory(list, sections_);
  const Fingerprint fingerprint = list.fingerprint();
  const FileExtent place = space_.take_whole(fingerprint.size);
  std::uint64_t at = place.offset;
  list.for_each_block(
      [&](std::string_view bytes) { file_.write_at(std::exchange(at, at + bytes.size()), bytes); });
  early_sync_.prepare_to_finish(file_);
  return {std::move(sections_), place, fingerprint.hash};
}

}  // namespace shoal
