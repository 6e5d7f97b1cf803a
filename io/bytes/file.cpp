#include "io/bytes/file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>
#include <utility>

#include "shoal/errors.hpp"

namespace shoal {
namespace {

std::string last_error() { return std::generic_category().message(errno); }

template <class Read>
std::size_t read_fully(const std::string& name, std::span<char> buffer, const Read& read_some) {
  std::size_t done = 0;
  while (done < buffer.size()) {
    const ssize_t got = read_some(done);
    if (got == 0) break;
    if (got < 0 && errno != EINTR) throw InputError(fmt::format("{}: cannot read: {}", name, last_error()));
    if (got > 0) done += static_cast<std::size_t>(got);
  }
  return done;
}

}  // namespace

File::File(File&& other) noexcept
    : descriptor_(std::exchange(other.descriptor_, -1)), name_(std::move(other.name_)) {}

File& File::operator=(File&& other) noexcept {
  std::swap(descriptor_, other.descriptor_);
  std::swap(name_, other.name_);
  return *this;
}

File::~File() {
  if (is_open()) close(descriptor_);
}

File File::open_to_read(const std::filesystem::path& path) {
  if (path == "-") return {fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0), "standard input"};
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) {
    throw InputError(fmt::format("{0}: this is a folder; name the files in it, as in {0}/*", path.string()));
  }
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) {
    throw InputError(fmt::format("{}: cannot open: {}; check the path", path.string(), last_error()));
  }
#ifdef POSIX_FADV_SEQUENTIAL
  // Has the disk read further ahead.
  posix_fadvise(descriptor, 0, 0, POSIX_FADV_SEQUENTIAL);
#endif
  return {descriptor, path.string()};
}

File File::open_to_write(const std::filesystem::path& path) {
  File file(open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666), path.string());
  if (!file.is_open()) file.fail_to_write();
  return file;
}

File File::open_folder(const std::filesystem::path& path) {
  File folder(open(path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC), path.string());
  if (!folder.is_open()) folder.fail_to_write();
  return folder;
}

File File::open_temporary() {
  std::error_code error;
  const std::filesystem::path folder = std::filesystem::temp_directory_path(error);
  if (error) throw OutputError("there is no folder for temporary files; set TMPDIR to one");
  std::string pattern = folder / "shoal-XXXXXX";
  File file(mkostemp(pattern.data(), O_CLOEXEC),
            fmt::format("a temporary file in {} (TMPDIR chooses the folder)", folder.string()));
  if (!file.is_open()) file.fail_to_write();
  unlink(pattern.c_str());
  return file;
}

bool File::is_regular() const {
  struct stat status {};
  return fstat(descriptor_, &status) == 0 && S_ISREG(status.st_mode);
}

std::uint64_t File::size() const {
  struct stat status {};
  return fstat(descriptor_, &status) == 0 ? static_cast<std::uint64_t>(status.st_size) : 0;
}

std::size_t File::read(std::span<char> buffer) {
  return read_fully(name_, buffer, [&](std::size_t done) {
    return ::read(descriptor_, buffer.data() + done, buffer.size() - done);
  });
}

std::size_t File::read_at(std::uint64_t offset, std::span<char> buffer) const {
  return read_fully(name_, buffer, [&](std::size_t done) {
    return pread(descriptor_, buffer.data() + done, buffer.size() - done, static_cast<off_t>(offset + done));
  });
}

void File::write_at(std::uint64_t offset, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = pwrite(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (written < 0 && errno == EINTR) continue;
    if (written < 0) fail_to_write();
    bytes.remove_prefix(static_cast<std::size_t>(written));
    offset += static_cast<std::uint64_t>(written);
  }
}

void File::truncate(std::uint64_t size) {
  if (ftruncate(descriptor_, static_cast<off_t>(size)) != 0) fail_to_write();
}

void File::sync() {
  if (fsync(descriptor_) != 0 && errno != EINVAL) fail_to_write();
}

void File::clear(std::uint64_t offset, std::uint64_t length) {
#ifdef FALLOC_FL_PUNCH_HOLE
  if (fallocate(descriptor_, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, static_cast<off_t>(offset),
                static_cast<off_t>(length)) == 0)
    return;
#endif
  const std::string zeros(std::min<std::uint64_t>(length, 1 << 20), 0);
  for (std::uint64_t done = 0; done < length; done += zeros.size())
    write_at(offset + done, std::string_view(zeros).substr(0, length - done));
}

void File::reserve(std::uint64_t size) {
  const std::uint64_t present = this->size();
  if (size <= present) return;
  rlimit limit{};
  if (getrlimit(RLIMIT_FSIZE, &limit) == 0 && size > limit.rlim_cur) {
    errno = EFBIG;
    fail_to_write();
  }
#ifdef FALLOC_FL_KEEP_SIZE
  if (fallocate(descriptor_, FALLOC_FL_KEEP_SIZE, static_cast<off_t>(present),
                static_cast<off_t>(size - present)) != 0 &&
      (errno == ENOSPC || errno == EDQUOT))
    fail_to_write();
#endif
}

bool File::try_lock() const { return flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK; }

void File::fail_to_write() const {
  const bool full = errno == ENOSPC || errno == EDQUOT || errno == EFBIG;
  throw OutputError(
      fmt::format("cannot write {}: {}; {}", name_, last_error(),
                  full ? "free some disk space and run again" : "check the folder and its permissions"));
}

bool can_change_in_place(const std::filesystem::path& path) {
  struct stat status {};
  return lstat(path.c_str(), &status) == 0 && S_ISREG(status.st_mode) && status.st_nlink == 1 &&
         access(path.c_str(), W_OK) == 0;
}

void replace_file(const std::filesystem::path& from, const std::filesystem::path& to) {
  if (rename(from.c_str(), to.c_str()) != 0) {
    throw OutputError(
        fmt::format("cannot write {}: {}; check the folder and its permissions", to.string(), last_error()));
  }
  const int folder = open(to.has_parent_path() ? to.parent_path().c_str() : ".", O_RDONLY | O_CLOEXEC);
  if (folder < 0) return;
  fsync(folder);
  close(folder);
}

std::filesystem::path draft_path(const std::filesystem::path& path) {
  return path.parent_path() / ("." + path.filename().string() + ".draft");
}

void write_file(const std::filesystem::path& path, std::string_view content) {
  File file = File::open_to_write(draft_path(path));
  file.truncate(0);
  file.write_at(0, content);
  file.sync();
  replace_file(draft_path(path), path);
}

bool make_folder(const std::filesystem::path& path) {
  std::error_code error;
  const bool made = !path.empty() && std::filesystem::create_directories(path, error);
  if (error)
    throw OutputError(
        fmt::format("cannot make the folder {}: {}; choose another", path.string(), error.message()));
  return made;
}

}  // namespace shoal
