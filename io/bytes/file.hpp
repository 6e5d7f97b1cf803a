// An open file whose every failure is an exception that names it.
#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>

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
  // Only for locking.
  static File open_folder(const std::filesystem::path& path);
  // A file without a name in $TMPDIR, gone when it is closed or the process dies.
  static File open_temporary();

  bool is_open() const { return descriptor_ >= 0; }
  bool is_regular() const;
  std::uint64_t size() const;

  // Both fill `buffer` unless the file ends first, and return how much they read.
  std::size_t read(std::span<char> buffer);
  std::size_t read_at(std::uint64_t offset, std::span<char> buffer) const;

  void write_at(std::uint64_t offset, std::string_view bytes);
  void truncate(std::uint64_t size);
  void sync();

  // Makes a stretch read as zeros, and gives its room back where the file system can.
  void clear(std::uint64_t offset, std::uint64_t length);

  // Makes sure, where the file system can, that there is room to grow to `size`.
  void reserve(std::uint64_t size);

  // Takes an advisory lock that lasts until the file is closed. False if someone else has it.
  bool try_lock() const;

 private:
  File(int descriptor, std::string name) : descriptor_(descriptor), name_(std::move(name)) {}
  [[noreturn]] void fail_to_write() const;

  int descriptor_ = -1;
  std::string name_;
};

// A regular file that may be written and has no other name.
bool can_change_in_place(const std::filesystem::path& path);

// Renames in one step, and makes the new name survive a power cut.
void replace_file(const std::filesystem::path& from, const std::filesystem::path& to);

// Writes a whole file under another name first, so that it is either all there or as it was.
void write_file(const std::filesystem::path& path, std::string_view content);

// The hidden name under which a file is written until it is whole.
std::filesystem::path draft_path(const std::filesystem::path& path);

// False if it was there already.
bool make_folder(const std::filesystem::path& path);

}  // namespace shoal
