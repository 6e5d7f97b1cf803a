#include "io/text/text_file.hpp"

#include <fmt/format.h>

#include <utility>

#include "io/bytes/foreign.hpp"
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

StreamPtr TextFile::open_bytes() {
  if (!bytes_ && is_folder_of_parquet(path_)) {
    if (converter_.empty())
      fail(0, "this is a folder of Parquet files; give it to the `shoal` command of the Python package");
    wrapping_.converted_from = kParquet;
    std::vector<std::string> command = converter_;
    command.insert(command.end(), {"--folder", path_});
    return converted(command, File::open_temporary(), name_);
  }
  StreamPtr raw;
  if (bytes_) {
    raw = stream_of(bytes_);
  } else {
    File file = File::open_to_read(path_);
    reopens_ = path_ != "-" && file.is_regular();
    raw = stream_of(std::move(file));
  }
  const std::optional<ForeignFormat> foreign = foreign_format_of(raw->peek(512));
  if (!foreign || !foreign->can_be_converted() || converter_.empty()) return raw;
  wrapping_.converted_from = foreign->name;
  if (reopens_ && !bytes_) return converted(converter_, File::open_to_read(path_), name_);
  // Both formats are read from their end.
  File copy = File::open_temporary();
  std::string block(kChunkBytes, 0);
  for (std::size_t got = 0, at = 0; (got = raw->read(block)) > 0; at += got)
    copy.write_at(at, {block.data(), got});
  return converted(converter_, copy, name_);
}

Stream& TextFile::stream() {
  if (stream_) return *stream_;
  if (kept_text_) return *(stream_ = stream_of(kept_text_));
  wrapping_ = {};
  StreamPtr bytes = unpack(open_bytes(), name_, wrapping_);
  if (const std::optional<ForeignFormat> foreign = foreign_format_of(bytes->peek(512)))
    fail(0, fmt::format("the format is {}, which cannot be read here; {}", foreign->name, foreign->remedy));
  stream_ = decode(std::move(bytes), name_, wrapping_.converted_from.empty() ? encoding_ : "", wrapping_);
  const std::string_view head = stream_->peek(1024);
  if (head.starts_with(kStateMagic)) {
    fail(0,
         "this is a saved state; give it to --state, or to `shoal inspect` as a file of its own, unpacked "
         "and whole");
  }
  if (contains(head, '\0'))
    fail(0, "this is not text; export it as CSV, or name its encoding with --encoding");
  return *stream_;
}

// Long lines make it longer, since a header alone shows too little.
std::string_view TextFile::sample() {
  const std::size_t least_lines = sample_bytes_ < kSampleBytes ? 2 : 12;
  for (std::size_t bytes = sample_bytes_;; bytes *= 4) {
    const bool all = peek(bytes + 1).size() <= bytes;
    const std::string_view head = peek(bytes);
    if (all) return head;
    std::size_t lines = 0;
    for (std::size_t at = 0; lines < least_lines && at + 1 < head.size(); ++at)
      lines += is_line_end(head[at]) && !is_line_end(head[at + 1]) ? 1 : 0;
    const std::size_t whole = head.find_last_of("\r\n") + 1;
    if (lines == least_lines || bytes >= kLongestRecord) return whole == 0 ? head : head.substr(0, whole);
  }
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
  carried_summed_ = 0;
  checksum_ = {};
}

// How much of the first `whole` bytes the chunk keeps: up to where the text so far is a known input.
std::size_t TextFile::take_up_to_known(Chunk& chunk, std::size_t whole) {
  std::size_t taken = std::exchange(carried_summed_, 0);
  while (taken < whole && !chunk.completes_known) {
    std::size_t length = whole - taken;
    if (known_ != nullptr) {
      const auto next = known_->lower_bound({checksum_.size() + 1, 0});
      if (next != known_->end()) length = std::min<std::size_t>(length, next->first.size - checksum_.size());
    }
    checksum_.add(chunk.text().substr(taken, length));
    taken += length;
    if (known_ == nullptr) continue;
    if (const auto known = known_->find(fingerprint()); known != known_->end())
      chunk.completes_known = known->second;
  }
  return taken;
}

Chunk TextFile::next_chunk(const Dialect& dialect, std::size_t size) {
  constexpr std::size_t kWithLineEnd = kLongestRecord + 2;
  Chunk chunk;
  chunk.bytes.append(carried_);
  std::size_t whole = 0;
  for (std::size_t wanted = size; whole == 0; wanted = chunk.bytes.size()) {
    const std::size_t held = chunk.bytes.size();
    chunk.overlong = held >= kWithLineEnd;
    if (chunk.overlong) return chunk;
    wanted = std::min(wanted, kWithLineEnd - held);
    chunk.bytes.resize(held + wanted);
    const std::size_t got = stream().read({chunk.bytes.begin() + held, wanted});
    chunk.bytes.resize(held + got);
    if (chunk.bytes.empty()) return chunk;
    whole = got < wanted ? chunk.bytes.size() : whole_records(chunk.text(), dialect);
  }

  const std::size_t taken = take_up_to_known(chunk, whole);
  const std::string_view rest = chunk.text().substr(taken);
  if (!is_line_end(chunk.bytes[taken - 1]) && (rest.empty() || !is_line_end(rest[0]))) {
    chunk.unfinished = taken - whole_records(chunk.text().substr(0, taken), dialect);
    chunk.line_goes_on = !rest.empty();
  }
  carried_summed_ = chunk.line_goes_on ? chunk.unfinished : 0;
  carried_.clear();
  carried_.append(chunk.text().substr(taken - carried_summed_));
  chunk.bytes.resize(taken);
  chunk.offset = checksum_.size() - taken;
  return chunk;
}

std::size_t TextFile::read(std::span<char> buffer) {
  const std::size_t got = stream().read(buffer);
  checksum_.add({buffer.data(), got});
  return got;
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
