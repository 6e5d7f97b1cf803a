#include "io/bytes/file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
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

// In a process whose standard streams are closed, a file would get one of their numbers, and with it
// whatever is printed.
File::File(int descriptor, std::string name) : descriptor_(descriptor), name_(std::move(name)) {
  if (descriptor < 0 || descriptor > STDERR_FILENO) return;
  descriptor_ = fcntl(descriptor, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
  close(descriptor);
}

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

File File::create_like(const std::filesystem::path& draft, const std::filesystem::path& path) {
  // A file that has been left there may have a second name, in someone's backup.
  unlink(draft.c_str());
  struct stat model {};
  if (stat(path.c_str(), &model) != 0 || !S_ISREG(model.st_mode)) return open_to_write(draft);
  File file(open(draft.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600), draft.string());
  if (!file.is_open()) file.fail_to_write();
  // Some file systems have no modes.
  fchmod(file.descriptor_, (model.st_mode & 0707) | 0600);
  return file;
}

File File::open_stream(const std::filesystem::path& path) {
  File file(open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC), path.string());
  if (!file.is_open()) file.fail_to_write();
  return file;
}

std::pair<File, File> File::open_pipe(const std::string& name) {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0)
    throw InputError(fmt::format("{}: cannot read: {}", name, last_error()));
  return {File(ends[0], name), File(ends[1], name)};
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

void File::append(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno == EINTR) continue;
    if (written < 0) fail_to_write();
    bytes.remove_prefix(static_cast<std::size_t>(written));
  }
}

void File::truncate(std::uint64_t size) {
  if (ftruncate(descriptor_, static_cast<off_t>(size)) != 0) fail_to_write();
}

void File::sync() {
  if (fsync(descriptor_) != 0 && errno != EINVAL) fail_to_write();
}

std::future<void> File::start_syncing() const {
  File twin(fcntl(descriptor_, F_DUPFD_CLOEXEC, 0), name_);
  if (!twin.is_open()) return {};
  try {
    return std::async(std::launch::async, [own = std::move(twin)]() mutable { own.sync(); });
  } catch (const std::system_error&) {
    return {};
  }
}

std::future<void> start_closing(std::vector<File> files) {
  if (files.empty()) return {};
  try {
    return std::async(std::launch::async, [own = std::move(files)]() mutable { own.clear(); });
  } catch (const std::system_error&) {
    return {};
  }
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

void File::fail_to_write() const {
  const bool full = errno == ENOSPC || errno == EDQUOT;
  std::string_view remedy =
      errno == EIO ? "check the disk and run again" : "check the folder and its permissions";
  if (full) remedy = "free some disk space and run again";
  if (errno == EFBIG)
    remedy = "the limit on file size allows it no more disk space, so raise that (ulimit -f)";
  throw OutputError(fmt::format("cannot write {}: {}; {}", name_, last_error(), remedy));
}

}  // namespace shoal
