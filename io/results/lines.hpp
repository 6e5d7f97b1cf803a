// Writing the lines of result files.
#pragma once

#include <string>

#include "io/bytes/draft_file.hpp"
#include "io/results/step_index.hpp"
#include "io/results/step_record.hpp"
#include "io/text/digits.hpp"
#include "io/time/stamps.hpp"

namespace shoal {

// The fields of lines that one thread makes. Each call but the first of a line puts a comma in front.
class LineWriter {
 public:
  LineWriter& number(std::uint64_t value) {
    return end_field(put_number(begin_field(kRoomForNumber), value));
  }
  // Empty for kNoCommunity.
  LineWriter& community(CommunityId id) { return id == kNoCommunity ? verbatim("") : number(id); }
  // Several are joined by "|".
  LineWriter& communities(std::span<const Membership> all);
  LineWriter& weight(double value);
  LineWriter& share(double value) { return end_field(put_share(begin_field(kRoomForNumber), value)); }
  // Several at once, for the longest tables. put(at) writes up to `most` bytes, and returns their end.
  template <class Put>
  LineWriter& fields(std::size_t most, const Put& put) {
    return end_field(put(begin_field(most)));
  }
  LineWriter& vertex(VertexNames ids, Vertex v, bool guards_ids);
  LineWriter& stamp(const StampTexts& texts, Stamp stamp) { return verbatim(texts.field(stamp, room_)); }
  LineWriter& verbatim(std::string_view field) {
    return end_field(std::ranges::copy(field, begin_field(field.size())).out);
  }

  // Makes the present line one that the index finds by this key.
  void index_by(RowKey key) { entries_.push_back(key + line_start_); }
  void end_line() {
    text_.push_back('\n');
    line_start_ = text_.size();
  }

  void reserve(std::size_t bytes) { text_.reserve(bytes); }
  std::string_view text() const { return {text_.data(), text_.size()}; }
  Array<std::uint64_t> take_entries() { return std::move(entries_); }

 private:
  // Returns where that many bytes may be written.
  char* begin_field(std::size_t most) {
    if (text_.size() > line_start_) text_.push_back(',');
    text_.reserve(text_.size() + most + 1);
    return text_.end();
  }
  LineWriter& end_field(const char* end) {
    text_.resize(static_cast<std::size_t>(end - text_.data()));
    return *this;
  }

  Array<char> text_;
  std::string room_;
  std::size_t line_start_ = 0;
  Array<std::uint64_t> entries_;
};

// Passes on what line(writer, i) makes for each i below `count`, in order. The lines are made on all threads.
// Returns their index entries.
Array<std::uint64_t> write_lines(const Executor& executor, FunctionRef<void(std::string_view)> sink,
                                 std::size_t count, FunctionRef<void(LineWriter&, std::size_t)> line);

// The same onto a file.
IndexedRows append_lines(const Executor& executor, DraftFile& file, std::size_t count,
                         FunctionRef<void(LineWriter&, std::size_t)> line);

}  // namespace shoal
