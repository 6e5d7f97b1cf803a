// An open file whose every failure is an exception that names it.
#pragma once

#include <cstdint>
#include <filesystem>
#include <future>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace shoal {

class File {
 public:
  File() = default;
  File(File&& other) noexcept;
  File& operator=(File&& other) noexcept;
  File(const File&) = delete;
  File& operator=(const File&) = delete;
  ~File();

  // "-" is standard input.
  static File open_to_read(const std::filesystem::path& path);
  // Creates the file if need be, and keeps what is in it.
  static File open_to_write(const std::filesystem::path& path);
  // A new, empty file that is to take the place of `path`, and so must be no more open to others than that
  // is.
  static File create_like(const std::filesystem::path& draft, const std::filesystem::path& path);
  // For append(): a pipe, a device, or a file that the shell has opened.
  static File open_stream(const std::filesystem::path& path);
  // Only for locking and syncing.
  static File open_folder(const std::filesystem::path& path);
  // A file without a name in $TMPDIR, gone when it is closed or the process dies.
  static File open_temporary();

  // The end to read from, and the end to write to.
  static std::pair<File, File> open_pipe(const std::string& name);

  const std::string& name() const { return name_; }
  int descriptor() const { return descriptor_; }
  bool is_open() const { return descriptor_ >= 0; }
  bool is_regular() const;
  std::uint64_t size() const;

  // Both fill `buffer` unless the file ends first, and return how much they read.
  std::size_t read(std::span<char> buffer);
  std::size_t read_at(std::uint64_t offset, std::span<char> buffer) const;

  void write_at(std::uint64_t offset, std::string_view bytes);
  void append(std::string_view bytes);
  void truncate(std::uint64_t size);
  void sync();
  // sync() on a thread of its own, which only waits for the disk. The system reports a failure once, so the
  // result must be asked for. There is none if a thread cannot be had.
  std::future<void> start_syncing() const;

  // Makes a stretch read as zeros, and gives its room back where the file system can.
  void clear(std::uint64_t offset, std::uint64_t length);

  // Makes sure, where the file system can, that there is room to grow to `size`.
  void reserve(std::uint64_t size);

 private:
  File(int descriptor, std::string name);
  [[noreturn]] void fail_to_write() const;

  int descriptor_ = -1;
  std::string name_;
};

// Closes them on a thread of its own, if one can be had. The last close of a large file that has lost its
// name waits for the disk to take the room back.
std::future<void> start_closing(std::vector<File> files);

}  // namespace shoal
