// Bytes read once from start to end, and the filters that are stacked on them.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "io/bytes/file.hpp"
#include "io/bytes/spill.hpp"

namespace shoal {

class Stream {
 public:
  Stream() = default;
  Stream(const Stream&) = delete;
  Stream& operator=(const Stream&) = delete;
  virtual ~Stream() = default;

  // Fills `buffer` unless the stream ends first, and returns how much it read.
  std::size_t read(std::span<char> buffer);

  // Up to `size` of the next bytes, which stay unread. The view lasts until the next call.
  std::string_view peek(std::size_t size);
  void skip(std::size_t size);

 private:
  // At least one byte, or none at the end.
  virtual std::size_t produce(std::span<char> buffer) = 0;
  std::size_t produce_fully(std::span<char> buffer);

  std::string peeked_;
  std::size_t taken_ = 0;
  bool ended_ = false;
};

using StreamPtr = std::unique_ptr<Stream>;

StreamPtr stream_of(File file);
StreamPtr stream_of(std::shared_ptr<const Spill> bytes);

// The rest of a stream.
std::shared_ptr<const Spill> put_aside(Stream& stream);

// What was found on the way from a file's bytes to its text.
struct Wrapping {
  std::string compression;  // empty if none
  std::string inner_name;   // of the file inside an archive
  std::string encoding = "UTF-8";
  std::string converted_from;  // empty unless another program has made CSV of it
};

// Unpacks gzip, zstd, bzip2, xz, zip and tar, known by their content, and passes anything else through.
// `name` is for messages.
StreamPtr unpack(StreamPtr packed, const std::string& name, Wrapping& wrapping);

// Gives UTF-8 without a byte-order mark. Such a mark wins over `encoding`, which may be empty.
StreamPtr decode(StreamPtr encoded, const std::string& name, const std::string& encoding, Wrapping& wrapping);

}  // namespace shoal
