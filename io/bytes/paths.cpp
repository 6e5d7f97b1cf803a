#include "io/bytes/paths.hpp"

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>

#include "shoal/errors.hpp"

namespace shoal {
namespace {

namespace fs = std::filesystem;

// As in the kernel.
constexpr int kMostLinks = 40;

fs::path folder_of(const fs::path& path) { return path.has_parent_path() ? path.parent_path() : "."; }

bool is_descriptor(const fs::path& path) {
  std::error_code ignored;
  return fs::canonical(folder_of(path), ignored).string().starts_with("/proc/");
}

[[noreturn]] void fail_to_change(const fs::path& path) {
  const std::string cause = std::generic_category().message(errno);
  throw OutputError(fmt::format("cannot write {}: {}; check the folder, its permissions and the disk",
                                path.string(), cause));
}

void pass_on_mode(const fs::path& from, const fs::path& to) {
  struct stat model {};
  if (stat(from.c_str(), &model) != 0 || !S_ISREG(model.st_mode)) return;
  const bool has_group = chown(to.c_str(), model.st_uid, model.st_gid) == 0 ||
                         chown(to.c_str(), static_cast<uid_t>(-1), model.st_gid) == 0;
  // Another group must not get the rights of the old one.
  chmod(to.c_str(), model.st_mode & (has_group ? 0777 : 0707));
}

File copy_in_one_step(const fs::path& from, const fs::path& to) {
  File source = File::open_to_read(from);
  File copy = File::create_like(draft_path(to), from);
  std::string block(std::size_t{1} << 20, 0);
  while (const std::size_t got = source.read(block)) copy.append({block.data(), got});
  copy.sync();
  pass_on_mode(from, draft_path(to));
  replace_file(draft_path(to), to);
  return copy;
}

}  // namespace

bool is_there(const fs::path& path) noexcept { return access(path.c_str(), F_OK) == 0; }

void remove_if_there(const fs::path& path) noexcept { unlink(path.c_str()); }

fs::path behind_links(fs::path path) {
  std::error_code ignored;
  for (int links = 0; fs::is_symlink(path, ignored) && !is_descriptor(path); ++links) {
    if (links == kMostLinks) {
      errno = ELOOP;
      fail_to_change(path);
    }
    path = path.parent_path() / fs::read_symlink(path, ignored);
  }
  return path;
}

bool is_stream(const fs::path& path) {
  std::error_code ignored;
  return fs::is_other(path, ignored) || (fs::is_symlink(path, ignored) && is_descriptor(behind_links(path)));
}

bool can_change_in_place(const fs::path& path) {
  struct stat status {};
  return lstat(path.c_str(), &status) == 0 && S_ISREG(status.st_mode) && status.st_nlink == 1 &&
         access(path.c_str(), W_OK) == 0;
}

fs::path draft_path(const fs::path& path) {
  return path.parent_path() / ("." + path.filename().string() + ".draft");
}

void replace_file(const fs::path& from, const fs::path& to) {
  pass_on_mode(to, from);
  if (std::rename(from.c_str(), to.c_str()) != 0) fail_to_change(to);
  // Between two names of one file, renaming does nothing.
  remove_if_there(from);
  sync_folder_of(to);
}

void sync_folder_of(const fs::path& path) {
  // A drop box can be written and not opened.
  if (access(folder_of(path).c_str(), R_OK) == 0) File::open_folder(folder_of(path)).sync();
}

void remove_file(const fs::path& path) {
  if (unlink(path.c_str()) == 0) return sync_folder_of(path);
  if (errno != ENOENT) fail_to_change(path);
}

void duplicate_file(const fs::path& from, const fs::path& to) {
  remove_if_there(to);
  if (link(from.c_str(), to.c_str()) != 0) copy_in_one_step(from, to);
}

File open_to_change(const fs::path& path) {
  return can_change_in_place(path) ? File::open_to_write(path) : copy_in_one_step(path, path);
}

void write_file(const fs::path& path, std::string_view content) {
  if (is_stream(path)) return File::open_stream(path).append(content);
  const fs::path target = behind_links(path);
  const fs::path draft = draft_path(target);
  try {
    File file = File::create_like(draft, target);
    file.write_at(0, content);
    file.sync();
    replace_file(draft, target);
  } catch (const std::exception&) {
    remove_if_there(draft);
    throw;
  }
}

bool make_folder(const fs::path& path) {
  std::error_code error;
  std::vector<fs::path> missing;
  for (fs::path at = path; at.has_relative_path() && !is_there(at); at = at.parent_path()) {
    if (at.has_filename()) missing.push_back(at);
  }
  const bool made = !path.empty() && fs::create_directories(path, error);
  if (error)
    throw OutputError(
        fmt::format("cannot make the folder {}: {}; choose another", path.string(), error.message()));
  for (const fs::path& folder : missing) sync_folder_of(folder);
  return made;
}

}  // namespace shoal
