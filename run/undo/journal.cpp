#include "run/undo/journal.hpp"

#include <fmt/format.h>
#include <unistd.h>

namespace shoal {
namespace {

namespace fs = std::filesystem;

constexpr std::uint32_t kJournalVersion = 1;

void serialize_journal(Archive& archive, Journal& journal) {
  std::uint32_t version = kJournalVersion;
  archive(version);
  Archive::require(version == kJournalVersion);
  archive.choice(journal.stage, Journal::Stage::kUndoing);
  archive(journal.has_idle_run);
  for (Root* root : {&journal.before, &journal.after}) {
    for (std::uint64_t& word : *root) archive(word);
  }
  for (fs::path* path : {&journal.out, &journal.relative_out}) {
    std::string text = path->string();
    archive(text);
    *path = text;
  }
  std::vector<std::string> names;
  names.reserve(journal.results.size());
  for (const auto& [name, result] : journal.results) names.push_back(name);
  archive(names);
  for (const std::string& name : names) {
    Archive::require(!name.empty() && name.find('/') == std::string::npos);
    Journal::Result& result = journal.results[name];
    archive(result.existed, result.kept.size, result.kept.hash);
  }
}

fs::path real(const fs::path& path) {
  std::error_code ignored;
  const fs::path whole = fs::weakly_canonical(fs::absolute(path, ignored), ignored);
  return whole.has_filename() ? whole : whole.parent_path();
}

}  // namespace

JournalFolder::JournalFolder(const fs::path& state)
    : state_(state),
      folder_(state.parent_path() / ("." + state.filename().string() + ".undo")),
      mark_(folder_ / "begun") {}

void JournalFolder::make() const {
  using fs::perms;
  make_folder(folder_);
  std::error_code ignored;
  const perms of_state = is_there(state_) ? fs::status(state_, ignored).permissions() : perms::none;
  const auto shared = [&](perms write, perms all) {
    return (of_state & write) != perms::none ? all : perms::none;
  };
  fs::permissions(folder_,
                  perms::owner_all | shared(perms::group_write, perms::group_all) |
                      shared(perms::others_write, perms::others_all),
                  ignored);
}

std::optional<Journal> JournalFolder::read() const {
  const fs::path path = folder_ / "journal";
  if (!is_there(path)) return std::nullopt;
  const File file = File::open_to_read(path);
  Journal journal;
  try {
    ByteReader reader(Executor(), file, {{0, file.size()}});
    serialize_journal(reader, journal);
  } catch (const Archive::Unsound&) {
    throw InputError(
        fmt::format("{} is damaged, or from a newer Shoal; delete that folder, which only `shoal undo` needs",
                    folder_.string()));
  }
  return journal;
}

void JournalFolder::write(const Journal& journal) const {
  const fs::path path = folder_ / "journal";
  File file = File::create_like(draft_path(path), path);
  ByteWriter writer{Executor()};
  Journal written = journal;
  serialize_journal(writer, written);
  writer.for_each_block([&](std::string_view bytes) { file.append(bytes); });
  file.sync();
  replace_file(draft_path(path), path);
}

std::vector<File> JournalFolder::clear() const {
  constexpr std::uintmax_t kSlowToFree = std::uintmax_t{4} << 20;
  std::vector<File> large;
  remove_file(folder_ / "journal");
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder_, ignored)) {
    if (entry.is_regular_file(ignored) && entry.file_size(ignored) >= kSlowToFree &&
        access(entry.path().c_str(), R_OK) == 0)
      large.push_back(File::open_to_read(entry.path()));
    // A stale copy would be taken for the next run's.
    if (entry.path() != mark_ && unlink(entry.path().c_str()) != 0) remove_file(entry.path());
  }
  return large;
}

void JournalFolder::remove_if_empty() const noexcept { rmdir(folder_.c_str()); }

void JournalFolder::set_out(Journal& journal, const fs::path& out) const {
  if (out.empty()) return;
  journal.out = real(out);
  journal.relative_out = journal.out.lexically_relative(real(folder_).parent_path());
}

bool JournalFolder::is_about(const Journal& journal, const fs::path& out) const {
  Journal given;
  set_out(given, out);
  return given.out == journal.out || given.relative_out == journal.relative_out;
}

fs::path JournalFolder::out_of(const Journal& journal) const {
  const fs::path moved = real(folder_.parent_path() / journal.relative_out);
  return !journal.out.empty() && is_there(moved) ? moved : journal.out;
}

}  // namespace shoal
