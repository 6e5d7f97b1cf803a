#include "io/state/extents.hpp"

namespace shoal {
namespace {

// Large arrays pass in pieces of this size, so that each is hashed while it is still in cache.
constexpr std::size_t kPiece = std::size_t{256} << 10;
constexpr std::size_t kReadAhead = 4096;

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

Fingerprint ByteWriter::finish() {
  write(std::exchange(buffer_, {}));
  return checksum_.fingerprint();
}

void ByteWriter::serialize_bytes(std::span<char> bytes) {
  const std::size_t piece = executor().grain(kPiece);
  const bool is_large = bytes.size() >= piece / 8 + 1;
  if (!is_large) buffer_.append(bytes.begin(), bytes.end());
  if (is_large || buffer_.size() >= piece) {
    write(buffer_);
    buffer_.clear();
  }
  for (std::size_t at = 0; is_large && at < bytes.size(); at += piece)
    write({&bytes[at], std::min(piece, bytes.size() - at)});
}

void ByteWriter::write(std::string_view bytes) {
  checksum_.add(bytes);
  while (file_ != nullptr && !bytes.empty()) {
    const FileExtent place = space_->take(bytes.size());
    if (extents_.empty() || extents_.back().end() != place.offset) extents_.push_back({place.offset, 0});
    extents_.back().length += place.length;
    file_->write_at(place.offset, bytes.substr(0, place.length));
    bytes.remove_prefix(place.length);
  }
}

ByteReader::ByteReader(const Executor& executor, const File& file, std::vector<FileExtent> extents)
    : Archive(executor), file_(file), extents_(std::move(extents)) {
  std::ranges::reverse(extents_);
  for (const FileExtent& extent : extents_) bytes_left_ += extent.length;
}

void ByteReader::serialize_bytes(std::span<char> bytes) {
  require(bytes.size() <= bytes_left_);
  while (!bytes.empty()) {
    if (buffer_taken_ == buffer_.size() && bytes.size() < executor().grain(kReadAhead)) {
      buffer_.resize(std::min<std::uint64_t>(executor().grain(kReadAhead), bytes_left_));
      read(buffer_);
      buffer_taken_ = 0;
    }
    const std::size_t held = buffer_.size() - buffer_taken_;
    const std::span<char> piece =
        bytes.first(std::min(bytes.size(), held > 0 ? held : executor().grain(kPiece)));
    if (held > 0) {
      std::copy_n(buffer_.begin() + std::exchange(buffer_taken_, buffer_taken_ + piece.size()), piece.size(),
                  piece.begin());
    } else {
      read(piece);
    }
    bytes_left_ -= piece.size();
    bytes = bytes.subspan(piece.size());
  }
}

void ByteReader::read(std::span<char> bytes) {
  while (!bytes.empty()) {
    FileExtent& extent = extents_.back();
    const std::span<char> piece = bytes.first(std::min<std::uint64_t>(bytes.size(), extent.length));
    require(file_.read_at(extent.offset, piece) == piece.size());
    checksum_.add({piece.data(), piece.size()});
    bytes = bytes.subspan(piece.size());
    extent = {extent.offset + piece.size(), extent.length - piece.size()};
    if (extent.length == 0) extents_.pop_back();
  }
}

void ByteReader::skip(std::uint64_t bytes) {
  for (Array<char> piece; bytes > 0; bytes -= piece.size()) {
    piece.resize(std::min<std::uint64_t>(kPiece, bytes));
    serialize_bytes(piece);
  }
}

Fingerprint ByteReader::fingerprint() {
  skip(bytes_left_);
  return checksum_.fingerprint();
}

}  // namespace shoal
