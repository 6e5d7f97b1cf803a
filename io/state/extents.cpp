#include "io/state/extents.hpp"

namespace shoal {
namespace {

// Small enough to be hashed or written while it is still in cache.
constexpr std::size_t kBytesInBlock = std::size_t{256} << 10;
constexpr std::size_t kReadAhead = 1024;

}  // namespace

FreeSpace::FreeSpace(std::vector<FileExtent> in_use, std::uint64_t least_gap) {
  std::ranges::sort(in_use, {}, &FileExtent::offset);
  for (const FileExtent& used : in_use) {
    if (used.offset >= end_ + least_gap) gaps_.push_back({end_, used.offset - end_});
    end_ = std::max(end_, used.end());
  }
  std::ranges::reverse(gaps_);
}

FileExtent FreeSpace::take(std::uint64_t length) {
  if (gaps_.empty()) return take_whole(length);
  const FileExtent taken{gaps_.back().offset, std::min(length, gaps_.back().length)};
  gaps_.back() = {taken.end(), gaps_.back().length - taken.length};
  if (gaps_.back().length == 0) gaps_.pop_back();
  return taken;
}

FileExtent FreeSpace::take_whole(std::uint64_t length) {
  while (!gaps_.empty() && gaps_.back().length < length) gaps_.pop_back();
  return gaps_.empty() ? FileExtent{std::exchange(end_, end_ + length), length} : take(length);
}

void ByteWriter::serialize_bytes(std::span<char> bytes) { pieces_.back().fields.append(bytes); }

void ByteWriter::serialize_chunks(std::span<Array<char>> chunks, bool may_take) {
  for (Array<char>& chunk : chunks) {
    count(chunk.size());
    pieces_.back().chunk = {chunk.data(), chunk.size()};
    if (may_take) pieces_.back().taken = std::move(chunk);
    pieces_.emplace_back();
  }
}

void ByteWriter::for_each_stretch(FunctionRef<void(std::string_view)> visit) const {
  for (const Piece& piece : pieces_) {
    visit({piece.fields.data(), piece.fields.size()});
    visit(piece.chunk);
  }
}

Fingerprint ByteWriter::fingerprint() const {
  Checksum checksum;
  for_each_stretch([&](std::string_view bytes) { checksum.add(bytes); });
  return checksum.fingerprint();
}

void ByteWriter::for_each_block(FunctionRef<void(std::string_view)> write) const {
  const std::size_t most = executor().grain(kBytesInBlock);
  std::string block;
  for_each_stretch([&](std::string_view bytes) {
    if (bytes.size() >= most) {
      write(block);
      block.clear();
      return write(bytes);
    }
    while (!bytes.empty()) {
      const std::size_t taken = std::min(bytes.size(), most - block.size());
      block.append(bytes.substr(0, taken));
      bytes.remove_prefix(taken);
      if (block.size() < most) return;
      write(block);
      block.clear();
    }
  });
  write(block);
}

ByteReader::ByteReader(const Executor& executor, const File& file, std::vector<FileExtent> extents)
    : Archive(executor), file_(file), extents_(std::move(extents)) {
  for (const FileExtent& extent : extents_) starts_.push_back(starts_.back() + extent.length);
}

void ByteReader::skip(std::uint64_t bytes) {
  require(bytes <= bytes_left());
  position_ += bytes;
}

void ByteReader::serialize_bytes(std::span<char> bytes) {
  const std::uint64_t start = position_;
  skip(bytes.size());
  const std::size_t ahead = executor().grain(kReadAhead);
  if (bytes.size() >= ahead) {
    return for_each_range(executor(), bytes.size(), 8 * kBytesInBlock, [&](Range range) {
      read_at(start + range.begin, bytes.subspan(range.begin, range.end - range.begin));
    });
  }
  if (position_ > buffer_start_ + buffer_.size()) {
    buffer_.resize(std::min<std::uint64_t>(ahead, starts_.back() - start));
    read_at(buffer_start_ = start, buffer_);
  }
  if (!bytes.empty()) std::copy_n(buffer_.begin() + (start - buffer_start_), bytes.size(), bytes.begin());
}

void ByteReader::serialize_chunks(std::span<Array<char>> chunks, bool /*may_take*/) {
  std::vector<FileExtent> places(chunks.size());
  for (FileExtent& place : places) {
    const std::size_t length = count(0);
    place = {position_, length};
    skip(length);
  }
  executor().run(chunks.size(), [&](std::size_t i, int /*worker*/) {
    chunks[i].resize(places[i].length);
    read_at(places[i].offset, chunks[i]);
  });
}

void ByteReader::read_at(std::uint64_t position, std::span<char> bytes) const {
  while (!bytes.empty()) {
    const auto i =
        static_cast<std::size_t>(std::ranges::upper_bound(starts_, position) - starts_.begin()) - 1;
    const std::span<char> piece =
        bytes.first(std::min<std::uint64_t>(bytes.size(), starts_[i + 1] - position));
    require(file_.read_at(extents_[i].offset + (position - starts_[i]), piece) == piece.size());
    position += piece.size();
    bytes = bytes.subspan(piece.size());
  }
}

void ByteReader::for_each_block(FunctionRef<void(std::string_view)> visit) const {
  Array<char> block;
  for (std::uint64_t at = 0; at < starts_.back(); at += block.size()) {
    block.resize(std::min<std::uint64_t>(kBytesInBlock, starts_.back() - at));
    read_at(at, block);
    visit({block.data(), block.size()});
  }
}

Fingerprint ByteReader::fingerprint() const {
  Checksum checksum;
  for_each_block([&](std::string_view bytes) { checksum.add(bytes); });
  return checksum.fingerprint();
}

}  // namespace shoal
