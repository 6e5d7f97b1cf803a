#include "io/text/text_file.hpp"

#include <fmt/format.h>

#include <utility>

#include "io/state/sections.hpp"
#include "io/text/strings.hpp"
#include "shoal/errors.hpp"

namespace shoal {

TextFile::TextFile(std::string path, std::string encoding)
    : path_(std::move(path)),
      name_(path_ == "-" ? "standard input" : path_),
      encoding_(std::move(encoding)) {}

TextFile::TextFile(std::string name, std::shared_ptr<const Spill> bytes, std::string encoding)
    : name_(std::move(name)), encoding_(std::move(encoding)), bytes_(std::move(bytes)) {}

Stream& TextFile::stream() {
  if (stream_) return *stream_;
  if (kept_text_) return *(stream_ = stream_of(kept_text_));
  StreamPtr raw;
  if (bytes_) {
    raw = stream_of(bytes_);
  } else {
    File file = File::open_to_read(path_);
    reopens_ = path_ != "-" && file.is_regular();
    raw = stream_of(std::move(file));
  }
  wrapping_ = {};
  stream_ = decode(unpack(std::move(raw), name_, wrapping_), name_, encoding_, wrapping_);
  const std::string_view head = stream_->peek(1024);
  if (head.starts_with(kStateMagic)) {
    fail(0,
         "this is a saved state; give it to --state, or to `shoal inspect` as a file of its own, unpacked "
         "and whole");
  }
  if (head.starts_with("PAR1") && contains(head, '\0')) {
    fail(0, "this is a Parquet file; export it as CSV, or read it with the Python package");
  }
  if (contains(head, '\0'))
    fail(0, "this is not text; export it as CSV, or name its encoding with --encoding");
  return *stream_;
}

std::string_view TextFile::sample() {
  const bool all = sample_is_all();
  const std::string_view head = stream().peek(kSampleBytes);
  const std::size_t whole = head.find_last_of("\r\n") + 1;
  return all || whole == 0 ? head : head.substr(0, whole);
}

void TextFile::rest() {
  if (reopens_) stream_.reset();
}

void TextFile::allow_rewind() {
  Stream& text = stream();
  if (reopens_) return;
  kept_text_ = put_aside(text);
  reopens_ = true;
  stream_.reset();
}

void TextFile::rewind() {
  stream_.reset();
  carried_.clear();
  checksum_ = {};
}

// The shortest known length that falls on a record's end within `text`, or else `whole`.
std::size_t TextFile::end_at_known(std::string_view text, std::size_t whole) const {
  if (known_ == nullptr) return whole;
  const auto longer_than = [&](std::uint64_t size) { return known_->lower_bound({size + 1, 0}); };
  for (auto known = longer_than(checksum_.size()); known != known_->end();
       known = longer_than(known->first.size)) {
    const std::uint64_t length = known->first.size - checksum_.size();
    if (length >= whole) break;
    if (is_line_end(text[length - 1]) || is_line_end(text[length])) return length;
  }
  return whole;
}

Chunk TextFile::next_chunk(char separator, std::size_t size) {
  Chunk chunk;
  chunk.bytes.append(carried_);
  std::size_t whole = 0;
  for (std::size_t wanted = size; whole == 0; wanted = chunk.bytes.size()) {
    const std::size_t held = chunk.bytes.size();
    chunk.overlong = held > kLongestRecord;
    if (chunk.overlong) return chunk;
    chunk.bytes.resize(held + wanted);
    const std::size_t got = stream().read({chunk.bytes.begin() + held, wanted});
    chunk.bytes.resize(held + got);
    if (chunk.bytes.empty()) return chunk;
    whole = got < wanted ? chunk.bytes.size() : whole_records(chunk.text(), separator);
  }

  // A cut at a known length stands only if the text really is that input.
  std::size_t taken = 0;
  while (taken < whole && !chunk.completes_known) {
    const std::string_view rest = chunk.text().substr(taken);
    const std::size_t length = end_at_known(rest, whole - taken);
    checksum_.add(rest.substr(0, length));
    taken += length;
    if (known_ == nullptr) continue;
    if (const auto known = known_->find(fingerprint()); known != known_->end())
      chunk.completes_known = known->second;
  }
  carried_.clear();
  carried_.append(chunk.text().substr(taken));
  chunk.bytes.resize(taken);
  return chunk;
}

void TextFile::fail(std::size_t line, std::string_view message) const {
  throw InputError(line == 0 ? fmt::format("{}: {}", name_, message)
                             : fmt::format("{}:{}: {}", name_, line, message));
}

void TextFile::fail_overlong(std::size_t line) const {
  fail(line, fmt::format("the row is longer than the limit of {} MiB; look for a quote that is never closed",
                         kLongestRecord >> 20));
}

}  // namespace shoal
