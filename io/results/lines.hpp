// Writing the lines of result files.
#pragma once

#include <string>

#include "io/bytes/draft_file.hpp"
#include "io/results/step_index.hpp"
#include "io/results/step_record.hpp"

namespace shoal {

// The fields of lines that one thread makes. Each call but the first of a line puts a comma in front.
class LineWriter {
 public:
  LineWriter& number(std::uint64_t value);
  // Empty for kNoCommunity.
  LineWriter& community(CommunityId id) { return id == kNoCommunity ? verbatim("") : number(id); }
  // Several are joined by "|".
  LineWriter& communities(std::span<const Membership> all);
  LineWriter& weight(double value);
  LineWriter& vertex(VertexNames ids, Vertex v, bool guards_ids);
  LineWriter& verbatim(std::string_view field);

  // Makes the present line one that the index finds by this key.
  void index_by(RowKey key) { entries_.push_back(key + line_start_); }
  void end_line();

  const std::string& text() const { return text_; }
  const Array<std::uint64_t>& entries() const { return entries_; }

 private:
  void begin_field() {
    if (text_.size() > line_start_) text_ += ',';
  }

  std::string text_;
  std::size_t line_start_ = 0;
  Array<std::uint64_t> entries_;
};

// Appends what line(writer, i) makes for each i below `count`, on all threads.
IndexedRows append_lines(const Executor& executor, DraftFile& file, std::size_t count,
                         FunctionRef<void(LineWriter&, std::size_t)> line);

}  // namespace shoal
