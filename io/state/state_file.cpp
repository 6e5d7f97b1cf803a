#include "io/state/state_file.hpp"

#include <fmt/format.h>

namespace shoal {
namespace {

// What has left the state must not linger in the file, and need take no room on the disk.
void clear_all_but(File& file, const Directory& directory, const Directory& earlier) noexcept {
  try {
    const FreeSpace space(extents_of_both(directory, earlier), 1);
    file.truncate(space.end());
    for (const FileExtent& gap : space.gaps()) file.clear(gap.offset, gap.length);
  } catch (const std::exception&) {
    // The state is whole anyway, and the next save tries again.
    return;
  }
}

bool has_sections(const File& file) {
  const std::uint32_t version = state_version_of(file).value_or(0);
  return version >= kFirstVersionWithSections && version <= kStateVersion;
}

}  // namespace

StateFile::~StateFile() {
  if (is_in_place_) clear_all_but(written_, present_, preserved_);
  if (has_draft_) remove_if_there(draft_path_);
}

void StateFile::lock() {
  if (is_stream(path_))
    throw OutputError(fmt::format(
        "{}: a state must be a file, and not a pipe or a device; choose another path", name_.string()));
  make_folder(path_.parent_path());
  const std::filesystem::path name = path_.parent_path() / ("." + path_.filename().string() + ".lock");
  lock_ = Lock::take(File::open_to_write(name), name.string() + ".held");
  if (!lock_)
    throw InputError(fmt::format("{}: another run is using this state and has locked it; wait for it to end",
                                 path_.string()));
}

Root StateFile::root() const { return exists() ? read_root(File::open_to_read(path_)) : Root{}; }

bool StateFile::preserve(const Root& root, std::filesystem::path copy) {
  const bool is_copied = is_there(copy);
  if (!is_copied && !exists()) return false;
  const File file = File::open_to_read(is_copied ? copy : path_);
  const bool has_changed = read_root(file) != root;
  Directory directory;
  try {
    if (has_sections(file)) directory = read_directory(executor_, file, root);
    if (has_changed && (directory.sections.empty() || !are_intact(executor_, file, directory.sections)))
      return false;
  } catch (const Archive::Unsound&) {
    return false;
  }
  preserved_root_ = root;
  preserved_copy_ = std::move(copy);
  preserved_ = is_copied ? Directory{} : std::move(directory);
  return true;
}

void StateFile::go_back() {
  if (is_there(preserved_copy_)) {
    duplicate_file(preserved_copy_, draft_path_);
    replace_file(draft_path_, path_);
  }
  remove_if_there(draft_path_);
  if (root() == preserved_root_ && !can_change_in_place(path_)) return;
  File file = open_to_change(path_);
  if (!has_sections(file)) return;
  const Directory directory = read_directory(executor_, file, preserved_root_);
  write_root(file, directory);
  file.sync();
  clear_all_but(file, directory, {});
}

// Another name for the file may be someone's backup.
bool StateFile::suits_changing_in_place(std::uint64_t lasting_bytes) const {
  constexpr std::size_t kWorthKeeping = std::size_t{4} << 20;
  return lasting_bytes >= executor_.grain(kWorthKeeping) && can_change_in_place(path_) &&
         state_version_of(File::open_to_read(path_)) == kStateVersion;
}

void StateFile::begin_draft(std::uint64_t lasting_bytes) {
  if (suits_changing_in_place(lasting_bytes)) {
    written_ = File::open_to_write(path_);
    present_ = read_directory(executor_, written_, read_root(written_));
    is_in_place_ = true;
    writer_.emplace(executor_, written_, present_, preserved_);
    return;
  }
  has_draft_ = true;
  written_ = File::create_like(draft_path_, path_);
  write_header(written_);
  writer_.emplace(executor_, written_);
}

void StateFile::end_draft() {
  next_ = writer_.value().finish();
  if (!is_in_place_) write_root(written_, next_);
}

void StateFile::commit() {
  writer_.value().sync();
  writer_.reset();
  File file = std::exchange(written_, {});
  // From here on either directory may be the one that counts, so after a failure nothing is to be cleared.
  if (!std::exchange(is_in_place_, false)) {
    keep_older_format();
    if (!preserved_copy_.empty() && !is_there(preserved_copy_)) {
      duplicate_file(path_, preserved_copy_);
      sync_folder_of(preserved_copy_);
    }
    replace_file(draft_path_, path_);
    preserved_ = {};
    has_draft_ = false;
    return;
  }
  write_root(file, next_);
  file.sync();
  clear_all_but(file, next_, preserved_);
}

void StateFile::keep_older_format() {
  namespace fs = std::filesystem;
  std::error_code error;
  if (!fs::is_regular_file(path_, error)) return;
  const std::uint32_t version = state_version_of(File::open_to_read(path_)).value_or(kStateVersion);
  if (version >= kStateVersion) return;

  fs::path kept = fmt::format("{}.v{}", name_.string(), version);
  for (int number = 2; fs::exists(fs::symlink_status(kept, error)) && !fs::equivalent(kept, path_, error);
       ++number)
    kept = fmt::format("{}.v{}.{}", name_.string(), version, number);
  older_format_ = kept;
  // It may be left from a run that was killed just here, or taken back.
  if (!is_there(kept)) duplicate_file(path_, kept);
}

}  // namespace shoal
