// Archives over stretches of a file.
#pragma once

#include <vector>

#include "core/archive.hpp"
#include "io/bytes/checksum.hpp"
#include "io/bytes/file.hpp"

namespace shoal {

struct FileExtent {
  std::uint64_t offset;
  std::uint64_t length;

  std::uint64_t end() const { return offset + length; }
};

// The stretches of a file that may be written: those between the ones in use, and all after the last.
class FreeSpace {
 public:
  // Gaps below `least_gap` are left alone.
  FreeSpace(std::vector<FileExtent> in_use, std::uint64_t least_gap);

  // At most `length` bytes, or with take_whole() exactly that many.
  FileExtent take(std::uint64_t length);
  FileExtent take_whole(std::uint64_t length);

  // Falling.
  const std::vector<FileExtent>& gaps() const { return gaps_; }
  std::uint64_t end() const { return end_; }

 private:
  std::vector<FileExtent> gaps_;
  std::uint64_t end_ = 0;
};

// Saves into free space, and hashes on the way.
class ByteWriter final : public Archive {
 public:
  ByteWriter(const Executor& executor, File& file, FreeSpace& space)
      : Archive(executor), file_(&file), space_(&space) {}

  // This one only hashes.
  explicit ByteWriter(const Executor& executor) : Archive(executor) {}

  bool is_loading() const override { return false; }

  // Writes out what is held back.
  Fingerprint finish();
  const std::vector<FileExtent>& extents() const { return extents_; }

 private:
  std::uint64_t bytes_left() const override { return 0; }
  void serialize_bytes(std::span<char> bytes) override;
  void write(std::string_view bytes);

  File* file_ = nullptr;
  FreeSpace* space_ = nullptr;
  std::vector<FileExtent> extents_;
  std::string buffer_;
  Checksum checksum_;
};

// Loads from one extent after another, and hashes on the way.
class ByteReader final : public Archive {
 public:
  ByteReader(const Executor& executor, const File& file, std::vector<FileExtent> extents);

  bool is_loading() const override { return true; }
  std::uint64_t bytes_left() const override { return bytes_left_; }
  void skip(std::uint64_t bytes);

  // Of all the extents; whatever is left of them is read first.
  Fingerprint fingerprint();

 private:
  void serialize_bytes(std::span<char> bytes) override;
  void read(std::span<char> bytes);

  const File& file_;
  // What is still to be read, last first.
  std::vector<FileExtent> extents_;
  std::uint64_t bytes_left_ = 0;
  // Read ahead, so that a small field costs no call.
  Array<char> buffer_;
  std::size_t buffer_taken_ = 0;
  Checksum checksum_;
};

}  // namespace shoal
