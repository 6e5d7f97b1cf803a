#include "io/bytes/lock.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <utility>

#include "shoal/errors.hpp"

namespace shoal {
namespace {

// Every run gets these answers, so none can hold the system's lock. NFS gives the last for a folder.
bool means_no_locks(int error) {
  return error == ENOSYS || error == EOPNOTSUPP || error == EINVAL || error == EBADF;
}

}  // namespace

std::optional<Lock> Lock::take(File file, const std::filesystem::path& token) {
  int error = EINTR;
  while (error == EINTR) error = flock(file.descriptor(), LOCK_EX | LOCK_NB) == 0 ? 0 : errno;
  if (error == 0) return Lock(std::move(file), {});
  if (error == EWOULDBLOCK) return std::nullopt;
  if (means_no_locks(error)) {
    const int made = open(token.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    error = errno;
    if (made >= 0) {
      close(made);
      return Lock(std::move(file), token);
    }
  }
  if (error == EEXIST) {
    throw OutputError(fmt::format(
        "another run has made the lock {}; wait for that run to end, or delete the file if it was killed",
        token.string()));
  }
  throw OutputError(
      fmt::format("cannot lock {}: {}; other runs could not be kept out, so try again, or use a local disk",
                  file.name(), std::generic_category().message(error)));
}

Lock::Lock(File file, std::filesystem::path token) : file_(std::move(file)), token_(std::move(token)) {}

Lock::Lock(Lock&& other) noexcept : file_(std::move(other.file_)) { token_.swap(other.token_); }

Lock& Lock::operator=(Lock&& other) noexcept {
  std::swap(file_, other.file_);
  token_.swap(other.token_);
  return *this;
}

Lock::~Lock() {
  if (!token_.empty()) unlink(token_.c_str());
}

}  // namespace shoal
