#define ZLIB_CONST
#include <archive.h>
#include <archive_entry.h>
#include <fmt/format.h>
#include <zlib.h>
#include <zstd.h>

#include <algorithm>
#include <array>
#include <exception>
#include <utility>

#include "io/bytes/foreign.hpp"
#include "io/bytes/stream.hpp"
#include "parallel/array.hpp"
#include "shoal/errors.hpp"

namespace shoal {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t kPackedBlock = std::size_t{1} << 17;

[[noreturn]] void fail_damaged(const std::string& name, const char* detail) {
  throw InputError(fmt::format("{}: the archive is truncated or damaged ({}); copy or export it again", name,
                               detail == nullptr ? "no detail" : detail));
}

// libarchive reads gzip too, but does not check its checksum.
class GzipStream final : public Stream {
 public:
  GzipStream(StreamPtr packed, std::string name) : packed_(std::move(packed)), name_(std::move(name)) {
    if (inflateInit2(&state_, MAX_WBITS + 16) != Z_OK) throw std::bad_alloc();
  }
  ~GzipStream() override { inflateEnd(&state_); }

 private:
  std::size_t produce(std::span<char> buffer) override {
    const auto room = static_cast<uInt>(std::min<std::size_t>(buffer.size(), std::size_t{1} << 30));
    state_.next_out = reinterpret_cast<Bytef*>(buffer.data());
    state_.avail_out = room;
    while (state_.avail_out == room) {
      if (state_.avail_in == 0) {
        state_.avail_in = static_cast<uInt>(packed_->read(block_));
        state_.next_in = reinterpret_cast<const Bytef*>(block_.data());
        if (state_.avail_in == 0 && between_members_) break;
      }
      // Tape and some transfers pad a file with zeros.
      if (between_members_ && *state_.next_in == 0) {
        ++state_.next_in;
        --state_.avail_in;
        continue;
      }
      const int status = inflate(&state_, Z_NO_FLUSH);
      if (status == Z_BUF_ERROR) fail_damaged(name_, "it ends too early");
      if (status != Z_OK && status != Z_STREAM_END) fail_damaged(name_, state_.msg);
      between_members_ = status == Z_STREAM_END;
      if (between_members_) inflateReset(&state_);
    }
    return room - state_.avail_out;
  }

  StreamPtr packed_;
  std::string name_;
  z_stream state_{};
  Array<char> block_ = Array<char>(kPackedBlock);
  bool between_members_ = false;
};

// libarchive refuses the large windows of `zstd --long`.
class ZstdStream final : public Stream {
 public:
  ZstdStream(StreamPtr packed, std::string name)
      : packed_(std::move(packed)), name_(std::move(name)), state_(ZSTD_createDCtx(), ZSTD_freeDCtx) {
    if (!state_) throw std::bad_alloc();
    ZSTD_DCtx_setParameter(state_.get(), ZSTD_d_windowLogMax,
                           ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound);
  }

 private:
  std::size_t produce(std::span<char> buffer) override {
    ZSTD_outBuffer out{buffer.data(), buffer.size(), 0};
    while (out.pos == 0) {
      if (in_.pos == in_.size) in_ = {block_.data(), packed_->read(block_), 0};
      if (in_.size == 0 && between_frames_) break;
      const std::size_t status = ZSTD_decompressStream(state_.get(), &out, &in_);
      if (ZSTD_isError(status) != 0) fail_damaged(name_, ZSTD_getErrorName(status));
      between_frames_ = status == 0;
      if (in_.size == 0 && out.pos == 0 && !between_frames_) fail_damaged(name_, "it ends too early");
    }
    return out.pos;
  }

  StreamPtr packed_;
  std::string name_;
  std::unique_ptr<ZSTD_DCtx, std::size_t (*)(ZSTD_DCtx*)> state_;
  ZSTD_inBuffer in_{};
  Array<char> block_ = Array<char>(kPackedBlock);
  bool between_frames_ = false;
};

class ArchiveStream final : public Stream {
 public:
  ArchiveStream(StreamPtr packed, std::string name, bool holds_files, Wrapping& wrapping)
      : packed_(std::move(packed)), name_(std::move(name)), archive_(archive_read_new(), archive_read_free) {
    if (!archive_) throw std::bad_alloc();
    if (holds_files) {
      archive_read_support_format_zip_streamable(archive_.get());
      archive_read_support_format_tar(archive_.get());
    } else {
      archive_read_support_filter_bzip2(archive_.get());
      archive_read_support_filter_xz(archive_.get());
      archive_read_support_format_raw(archive_.get());
    }
    if (archive_read_open(archive_.get(), this, nullptr, supply, nullptr) != ARCHIVE_OK) fail();
    if (!holds_files && archive_filter_count(archive_.get()) < 2) fail_damaged(name_, "it ends too early");
    const std::string first = next_file();
    if (first.empty()) throw InputError(name_ + ": the archive holds no file; check the export");
    if (holds_files) wrapping.inner_name = first;
  }

 private:
  static la_ssize_t supply(archive* /*reader*/, void* client, const void** block) {
    auto* self = static_cast<ArchiveStream*>(client);
    *block = self->block_.data();
    try {
      return static_cast<la_ssize_t>(self->read_block());
    } catch (...) {
      self->failure_ = std::current_exception();
      return ARCHIVE_FATAL;
    }
  }

  std::size_t read_block() {
    const std::size_t got = packed_->read(block_);
    tail_.append(block_.data(), got);
    tail_.erase(0, tail_.size() - std::min(tail_.size(), kPackedBlock));
    return got;
  }

  // A zip file is read from the front, so only its closing record shows that all of it is there.
  void check_zip_end() {
    constexpr std::size_t kClosingBytes = 22;
    while (read_block() > 0) {
    }
    const std::size_t closing = tail_.rfind("PK\x05\x06");
    if (closing == std::string::npos || closing + kClosingBytes > tail_.size())
      fail_damaged(name_, "it ends too early");
  }

  [[noreturn]] void fail() const {
    if (failure_) std::rethrow_exception(failure_);
    fail_damaged(name_, archive_error_string(archive_.get()));
  }

  // Passes over folders and what macOS adds. Empty at the end.
  std::string next_file() {
    for (archive_entry* entry = nullptr;;) {
      const int status = archive_read_next_header(archive_.get(), &entry);
      if (status == ARCHIVE_EOF) return "";
      if (status != ARCHIVE_OK && status != ARCHIVE_WARN) fail();
      const char* path = archive_entry_pathname(entry);
      std::string name = path == nullptr || *path == 0 ? "(unnamed)" : path;
      const bool clutter = name.starts_with("__MACOSX/") || name.ends_with(".DS_Store") ||
                           std::string_view(name).substr(name.rfind('/') + 1).starts_with("._");
      if (archive_entry_is_encrypted(entry) != 0)
        throw InputError(name_ +
                         ": the archive is encrypted; unpack it with its password, and give the file in it");
      if (archive_entry_filetype(entry) == AE_IFREG && !clutter) return name;
    }
  }

  std::size_t produce(std::span<char> buffer) override {
    if (finished_) return 0;
    const la_ssize_t got = archive_read_data(archive_.get(), buffer.data(), buffer.size());
    if (got < 0) fail();
    if (got > 0) return static_cast<std::size_t>(got);
    finished_ = true;
    if (const std::string second = next_file(); !second.empty()) {
      throw InputError(
          fmt::format("{}: the archive holds more than one file ({} is the second); unpack it and name the "
                      "files to read",
                      name_, second));
    }
    if ((archive_format(archive_.get()) & ARCHIVE_FORMAT_BASE_MASK) == ARCHIVE_FORMAT_ZIP) check_zip_end();
    return 0;
  }

  StreamPtr packed_;
  std::string name_;
  Array<char> block_ = Array<char>(kPackedBlock);
  std::string tail_;
  std::exception_ptr failure_;
  std::unique_ptr<archive, int (*)(archive*)> archive_;
  bool finished_ = false;
};

std::string_view packing_of(std::string_view head) {
  if (head.starts_with("\x1F\x8B"sv)) return "gzip";
  if (head.starts_with("\x28\xB5\x2F\xFD"sv) || head.starts_with("\x50\x2A\x4D\x18"sv)) return "zstd";
  if (head.starts_with("BZh") && head.size() >= 10 && head.substr(4, 6) == "1AY&SY") return "bzip2";
  if (head.starts_with("\xFD\x37zXZ"sv)) return "xz";
  if (head.starts_with("PK\x03\x04"sv) || head.starts_with("PK\x05\x06"sv)) return "zip";
  if (head.size() >= 263 && head.substr(257, 5) == "ustar" && head[99] == 0) return "tar";
  return "";
}

}  // namespace

StreamPtr unpack(StreamPtr packed, const std::string& name, Wrapping& wrapping) {
  // Enough for a compressed file inside a compressed tar.
  for (int layer = 0; layer < 3; ++layer) {
    const std::string_view head = packed->peek(512);
    const std::string_view packing = packing_of(head);
    if (packing.empty() || foreign_format_of(head)) break;
    wrapping.compression.append(layer == 0 ? "" : "+").append(packing);
    if (packing == "gzip") {
      packed = std::make_unique<GzipStream>(std::move(packed), name);
    } else if (packing == "zstd") {
      packed = std::make_unique<ZstdStream>(std::move(packed), name);
    } else {
      packed = std::make_unique<ArchiveStream>(std::move(packed), name, packing == "zip" || packing == "tar",
                                               wrapping);
    }
  }
  return packed;
}

}  // namespace shoal
