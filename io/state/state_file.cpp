#include "io/state/state_file.hpp"

#include <fmt/format.h>

namespace shoal {
namespace {

// What has left the state must not linger in the file, and need take no room on the disk.
void clear_all_but(File& file, const Directory& directory) noexcept {
  try {
    const FreeSpace space(directory.extents(), 1);
    file.truncate(space.end());
    for (const FileExtent& gap : space.gaps()) file.clear(gap.offset, gap.length);
  } catch (const std::exception&) {
    // The state is whole anyway, and the next save tries again.
    return;
  }
}

}  // namespace

StateFile::~StateFile() {
  if (in_place_.is_open()) clear_all_but(in_place_, present_);
  std::error_code ignored;
  if (has_draft_) std::filesystem::remove(draft_path(path_), ignored);
}

void StateFile::lock() {
  make_folder(path_.parent_path());
  lock_ = File::open_to_write(path_.parent_path() / ("." + path_.filename().string() + ".lock"));
  if (!lock_.try_lock())
    throw InputError(fmt::format("{}: another run is using this state and has locked it; wait for it to end",
                                 path_.string()));
}

bool StateFile::exists() const {
  std::error_code ignored;
  return std::filesystem::exists(path_, ignored);
}

// Another name for the file may be someone's backup.
bool StateFile::suits_changing_in_place(std::uint64_t lasting_bytes) const {
  constexpr std::size_t kWorthKeeping = std::size_t{4} << 20;
  return lasting_bytes >= executor_.grain(kWorthKeeping) && can_change_in_place(path_) &&
         state_version_of(File::open_to_read(path_)) == kStateVersion;
}

void StateFile::write_draft(const std::function<void(SectionWriter&)>& content, std::uint64_t lasting_bytes) {
  if (suits_changing_in_place(lasting_bytes)) {
    File file = File::open_to_write(path_);
    present_ = read_directory(executor_, file);
    in_place_ = std::move(file);
    SectionWriter writer(executor_, in_place_, present_);
    content(writer);
    next_ = std::move(writer).finish();
    in_place_.sync();
    return;
  }
  File file = File::open_to_write(draft_path(path_));
  has_draft_ = true;
  file.truncate(0);
  SectionWriter writer(executor_, file, {});
  content(writer);
  write_root(file, std::move(writer).finish());
  file.sync();
}

void StateFile::commit() {
  if (!in_place_.is_open()) {
    keep_older_format();
    replace_file(draft_path(path_), path_);
    has_draft_ = false;
    return;
  }
  // If this fails, either directory may be the one that counts, so nothing is to be cleared.
  File file = std::exchange(in_place_, {});
  write_root(file, next_);
  file.sync();
  clear_all_but(file, next_);
}

void StateFile::keep_older_format() {
  namespace fs = std::filesystem;
  std::error_code error;
  if (!fs::is_regular_file(path_, error)) return;
  const std::uint32_t version = state_version_of(File::open_to_read(path_)).value_or(kStateVersion);
  if (version >= kStateVersion) return;

  fs::path kept = fmt::format("{}.v{}", path_.string(), version);
  for (int number = 2; fs::exists(fs::symlink_status(kept, error)) && !fs::equivalent(kept, path_, error);
       ++number)
    kept = fmt::format("{}.v{}.{}", path_.string(), version, number);
  older_format_ = kept;
  // A second name takes no time and no space. It may be left from a run that was killed just here.
  fs::create_hard_link(fs::canonical(path_, error), kept, error);
  if (!error || error == std::errc::file_exists) return;
  if (!fs::copy_file(path_, draft_path(kept), fs::copy_options::overwrite_existing, error)) {
    throw OutputError(
        fmt::format("cannot keep the older state as {}: {}; check the folder and its free space",
                    kept.string(), error.message()));
  }
  File::open_to_read(draft_path(kept)).sync();
  replace_file(draft_path(kept), kept);
}

}  // namespace shoal
