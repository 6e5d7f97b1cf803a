// An input as UTF-8 text, whatever it was packed and encoded in, handed out in chunks of whole records.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "io/bytes/checksum.hpp"
#include "io/bytes/stream.hpp"
#include "io/text/tokenizer.hpp"
#include "parallel/array.hpp"

namespace shoal {

inline constexpr std::size_t kLongestRecord = std::size_t{64} << 20;
inline constexpr std::size_t kChunkBytes = std::size_t{1} << 20;

struct Chunk {
  Array<char> bytes;
  // Set if the text up to the end of this chunk is one of the known inputs: its position among them.
  std::optional<std::size_t> completes_known;
  // The bytes at its end that are a line without a line end.
  std::size_t unfinished = 0;
  // Of its first byte, in the whole text.
  std::uint64_t offset = 0;
  // A known input ended within this line, and the next chunk has all of it.
  bool line_goes_on = false;
  // A record is longer than kLongestRecord, and this is where it starts.
  bool overlong = false;

  std::string_view text() const { return {bytes.data(), bytes.size()}; }
  // Without what the next chunk has again.
  std::string_view lasting() const { return {bytes.data(), bytes.size() - (line_goes_on ? unfinished : 0)}; }
};

// The position of each known input among them all.
using KnownTexts = std::map<Fingerprint, std::size_t>;

class TextFile {
 public:
  // An empty `encoding` means UTF-8 or what the file marks.
  TextFile(std::string path, std::string encoding);
  TextFile(std::string name, std::shared_ptr<const Spill> bytes, std::string encoding);

  // The program and its arguments that make CSV of a Parquet file or a workbook.
  void convert_by(std::vector<std::string> command) { converter_ = std::move(command); }

  // For messages.
  const std::string& name() const { return name_; }
  const Wrapping& wrapping() const { return wrapping_; }

  // The first whole lines. Only before any chunk has been taken.
  std::string_view sample();
  void limit_sample(std::size_t bytes = kSampleBytes) { sample_bytes_ = bytes; }
  // The first bytes, with the same restriction.
  std::string_view peek(std::size_t bytes) { return stream().peek(bytes); }

  // Lets go of a file that can be opened again, so that thousands can wait their turn.
  void rest();

  // Call before the first chunk if rewind() will be needed. It puts the text of a pipe aside.
  void allow_rewind();
  void rewind();

  // Makes chunks end, and say so, wherever the text so far has one of these fingerprints. They are
  // borrowed, since a run may have thousands of files and know thousands more.
  void watch_for(const KnownTexts& known) { known_ = &known; }
  void stop_watching() { known_ = nullptr; }

  // Empty at the end.
  Chunk next_chunk(const Dialect& dialect, std::size_t size = kChunkBytes);

  // In place of chunks, for a format that has no lines. Fills `buffer` unless the text ends first.
  std::size_t read(std::span<char> buffer);

  // Of the chunks so far.
  Fingerprint fingerprint() const { return checksum_.fingerprint(); }

  // Calls visit(tokenizer, line) for each record, in order and on this thread, with lines counted from 1.
  template <class Visit>
  void for_each_record(char separator, const Visit& visit) {
    std::size_t first_line = 1;
    for (Chunk chunk = next_chunk(separator); !chunk.bytes.empty(); chunk = next_chunk(separator)) {
      if (chunk.overlong) fail_overlong(first_line);
      Tokenizer records(chunk.text(), separator);
      while (records.next()) visit(records, first_line + records.line());
      first_line += records.next_line();
    }
  }

  // Throws InputError as "name:line: message"; line 0 is left out.
  [[noreturn]] void fail(std::size_t line, std::string_view message) const;
  [[noreturn]] void fail_overlong(std::size_t line) const;

 private:
  static constexpr std::size_t kSampleBytes = std::size_t{256} << 10;

  Stream& stream();
  StreamPtr open_bytes();
  std::size_t take_up_to_known(Chunk& chunk, std::size_t whole);

  std::string path_;
  std::string name_;
  std::string encoding_;
  std::shared_ptr<const Spill> bytes_;
  std::shared_ptr<const Spill> kept_text_;
  bool reopens_ = true;
  std::size_t sample_bytes_ = kSampleBytes;
  Wrapping wrapping_;
  StreamPtr stream_;
  std::vector<std::string> converter_;
  Array<char> carried_;
  // Of those, the ones that the checksum has had.
  std::size_t carried_summed_ = 0;
  Checksum checksum_;
  const KnownTexts* known_ = nullptr;
};

}  // namespace shoal
