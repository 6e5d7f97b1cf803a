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
  auto operator<=>(const FileExtent&) const = default;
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

// Gathers what is saved in memory, so that several can be at work at once, and only writing goes in order.
class ByteWriter final : public Archive {
 public:
  using Archive::Archive;

  bool is_loading() const override { return false; }

  Fingerprint fingerprint() const;

  // Calls write(bytes) for all that has been saved, in blocks that are worth a call to the system.
  void for_each_block(FunctionRef<void(std::string_view)> write) const;

 private:
  struct Piece {
    // Small fields, and then a chunk.
    Array<char> fields;
    std::string_view chunk;
    Array<char> taken;
  };

  std::uint64_t bytes_left() const override { return 0; }
  void serialize_bytes(std::span<char> bytes) override;
  void serialize_chunks(std::span<Array<char>> chunks, bool may_take) override;
  void for_each_stretch(FunctionRef<void(std::string_view)> visit) const;

  std::vector<Piece> pieces_ = std::vector<Piece>(1);
};

// Loads from one extent after another.
class ByteReader final : public Archive {
 public:
  ByteReader(const Executor& executor, const File& file, std::vector<FileExtent> extents);

  bool is_loading() const override { return true; }
  std::uint64_t bytes_left() const override { return starts_.back() - position_; }
  void skip(std::uint64_t bytes);

  // Both are for all the extents, however much has been loaded.
  void for_each_block(FunctionRef<void(std::string_view)> visit) const;
  Fingerprint fingerprint() const;

 private:
  void serialize_bytes(std::span<char> bytes) override;
  void serialize_chunks(std::span<Array<char>> chunks, bool may_take) override;
  void read_at(std::uint64_t position, std::span<char> bytes) const;

  const File& file_;
  std::vector<FileExtent> extents_;
  // The position of each extent's first byte among all, and their number.
  std::vector<std::uint64_t> starts_{0};
  std::uint64_t position_ = 0;
  // Read ahead, so that a small field costs no call.
  Array<char> buffer_;
  std::uint64_t buffer_start_ = 0;
};

}  // namespace shoal
