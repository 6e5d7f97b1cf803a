// NIST's Matrix Market: a banner, a size line, and then entries by coordinate or column by column.
#include <fmt/format.h>

#include "io/formats/graph_formats.hpp"
#include "io/text/strings.hpp"

namespace shoal {
namespace {

class MatrixReader {
 public:
  explicit MatrixReader(GraphBuilder& builder) : builder_(builder), file_(builder.file()) {}

  void read_line(const Tokenizer& record, std::size_t line) {
    if (line == 1) return read_banner(record.fields());
    if (builder_.passes_over(record)) return;
    if (!sized_) return read_size(record.fields(), line);
    const std::span<const std::string_view> fields = record.fields();
    const std::size_t width = (dense_ ? 0 : 2) + (pattern_ ? 0 : 1);
    if (fields.size() != width)
      file_.fail(line,
                 fmt::format("an entry of this matrix has {} fields, not {}; mend it", width, fields.size()));
    if (++entries_ > promised_)
      file_.fail(line,
                 fmt::format("there are more than the {} entries declared; mend the size line", promised_));
    if (!dense_) {
      row_ = builder_.vertex_number(fields[0], line, size_);
      column_ = builder_.vertex_number(fields[1], line, size_);
    } else if (++row_ > size_) {
      ++column_;
      row_ = symmetric_ ? column_ : 1;
    }
    builder_.add_edge(row_, column_, pattern_ ? "" : fields.back(), line, record.record());
  }

  void finish() {
    if (!sized_ || entries_ < promised_) {
      file_.fail(0, fmt::format("the file ends after {} of {} entries; copy or export it again", entries_,
                                promised_));
    }
    for (std::size_t v = 1; v <= size_; ++v) builder_.add_vertex(v);
  }

 private:
  void read_banner(std::span<const std::string_view> fields) {
    const auto word = [&](std::size_t i) { return i < fields.size() ? lower_case(fields[i]) : ""; };
    dense_ = word(2) == "array";
    pattern_ = word(3) == "pattern";
    symmetric_ = word(4) == "symmetric";
    const bool known =
        word(0).ends_with("%matrixmarket") && word(1) == "matrix" && (dense_ || word(2) == "coordinate");
    const bool real =
        word(3) == "real" || word(3) == "double" || word(3) == "integer" || (pattern_ && !dense_);
    if (!known || !real || (!symmetric_ && word(4) != "general")) {
      file_.fail(1,
                 "a graph needs a Matrix Market matrix that is real, integer or pattern, and general or "
                 "symmetric; convert it");
    }
    if (!symmetric_) builder_.note_matrix();
    ++builder_.counts().header;
  }

  void read_size(std::span<const std::string_view> fields, std::size_t line) {
    if (fields.size() != (dense_ ? 2 : 3))
      file_.fail(line, "this should be the size line: rows, columns and, for coordinates, entries");
    size_ = builder_.declared_size(fields[0], line, kMostDeclaredVertices);
    if (builder_.declared_size(fields[1], line, kMostDeclaredVertices) != size_) {
      file_.fail(line,
                 "the matrix is not square, so it is no graph's; export the edges with distinct ids for rows "
                 "and columns");
    }
    promised_ = symmetric_ ? size_ * (size_ + 1) / 2 : size_ * size_;
    if (!dense_) promised_ = builder_.declared_size(fields[2], line, std::size_t{1} << 40);
    sized_ = true;
    ++builder_.counts().header;
  }

  GraphBuilder& builder_;
  TextFile& file_;
  bool dense_ = false;
  bool pattern_ = false;
  bool symmetric_ = false;
  bool sized_ = false;
  std::size_t size_ = 0;
  std::size_t promised_ = 0;
  std::size_t entries_ = 0;
  std::size_t row_ = 0;
  std::size_t column_ = 1;
};

}  // namespace

void read_matrix_market(GraphBuilder& builder) {
  MatrixReader reader(builder);
  builder.file().for_each_record(
      kWhitespace, [&](const Tokenizer& record, std::size_t line) { reader.read_line(record, line); });
  reader.finish();
}

}  // namespace shoal
