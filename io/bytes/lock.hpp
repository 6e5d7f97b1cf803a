// Keeps other runs away from a file or a folder, for as long as it lives.
#pragma once

#include <optional>

#include "io/bytes/file.hpp"

namespace shoal {

class Lock {
 public:
  // Nothing if another run has it. On a file system without locks, the run that has made the file `token` has
  // it. Throws OutputError if there is no telling.
  static std::optional<Lock> take(File file, const std::filesystem::path& token);

  Lock(Lock&& other) noexcept;
  Lock& operator=(Lock&& other) noexcept;
  ~Lock();

 private:
  Lock(File file, std::filesystem::path token);

  File file_;
  // Empty if the system holds the lock.
  std::filesystem::path token_;
};

}  // namespace shoal
