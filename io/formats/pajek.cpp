// Pajek: *Vertices with optional labels, and then *Edges, *Arcs, their list forms, or *Matrix.
#include <fmt/format.h>

#include <unordered_map>
#include <unordered_set>

#include "io/formats/graph_formats.hpp"
#include "io/text/strings.hpp"

namespace shoal {
namespace {

class PajekReader {
 public:
  explicit PajekReader(GraphBuilder& builder) : builder_(builder), file_(builder.file()) {}

  void read_line(const Tokenizer& record, std::size_t line) {
    if (builder_.passes_over(record)) return;
    const std::span<const std::string_view> fields = record.fields();
    if (fields[0].starts_with('*')) return open_section(fields, line);
    switch (section_) {
      case Section::kStart:
        if (is_described_) {
          ++builder_.counts().comment;
          return;
        }
        file_.fail(line, "a Pajek file starts with *Vertices; mend it, or check --format");
      case Section::kVertices:
        return read_vertex(record, line);
      case Section::kPairs:
        if (fields.size() < 2) file_.fail(line, "an edge needs two vertices; mend the row");
        // What follows the weight, or stands in its place as a word, is about drawing.
        return builder_.add_edge(
            name_at(fields[0], line), name_at(fields[1], line),
            fields.size() > 2 && (parse_number(fields[2]) || !is_letter(first_character(fields[2])))
                ? fields[2]
                : "",
            line, record.record());
      case Section::kLists:
        for (const std::string_view target : fields.subspan(1)) {
          builder_.add_edge(name_at(fields[0], line), name_at(target, line), "", line, record.record());
        }
        return;
      case Section::kMatrix:
        return read_matrix_row(record, line);
      case Section::kOther:
        ++builder_.counts().comment;
    }
  }

  void finish() {
    if (section_ == Section::kStart)
      file_.fail(0, "there is no *Vertices line; copy or export the file again");
    close_section(0);
    for (std::size_t v = 1; v <= vertices_; ++v) builder_.add_vertex(name_of(v));
  }

 private:
  enum class Section : std::uint8_t { kStart, kVertices, kPairs, kLists, kMatrix, kOther };

  static char first_character(std::string_view text) { return text.empty() ? '\0' : text[0]; }

  Name name_of(std::size_t vertex) const {
    const auto label = labels_.find(vertex);
    return label == labels_.end() ? vertex : label->second;
  }
  Name name_at(std::string_view text, std::size_t line) const {
    return name_of(builder_.vertex_number(text, line, vertices_));
  }

  void open_section(std::span<const std::string_view> fields, std::size_t line) {
    ++builder_.counts().header;
    close_section(line);
    const std::string word = lower_case(fields[0]);
    if (section_ == Section::kStart) {
      is_described_ = word == "*description" || word == "*comment";
      if (word == "*network" || is_described_) return;
      if (word != "*vertices") file_.fail(line, "this should be *Vertices and their number; mend it");
      is_counted_ = fields.size() > 1;
      if (is_counted_) vertices_ = builder_.declared_size(fields[1], line, kMostDeclaredVertices);
      first_mode_ = fields.size() > 2 ? builder_.declared_size(fields[2], line, vertices_) : 0;
      section_ = Section::kVertices;
    } else if (word == "*edges" || word == "*arcs") {
      section_ = Section::kPairs;
    } else if (word == "*edgeslist" || word == "*arcslist") {
      section_ = Section::kLists;
    } else if (word == "*matrix") {
      if (section_ == Section::kVertices) builder_.note_matrix();
      section_ = Section::kMatrix;
      cells_ = 0;
    } else if (word == "*partition" || word == "*vector" || word == "*permutation" ||
               word == "*description" || (word == "*vertices" && section_ == Section::kOther)) {
      section_ = Section::kOther;
    } else {
      file_.fail(line,
                 fmt::format("{} is not a section of a single Pajek network; remove it", quote(fields[0])));
    }
  }

  void close_section(std::size_t line) {
    if (section_ == Section::kMatrix && cells_ != matrix_rows() * matrix_columns()) {
      file_.fail(line, "the matrix has too few entries; copy or export the file again");
    }
    if (section_ != Section::kVertices) return;
    // Two vertices with one label must not become one.
    std::unordered_set<Name> seen;
    const auto clashes = [&](const auto& entry) {
      const bool is_unlabelled_number =
          entry.second >= 1 && entry.second <= vertices_ && !labels_.contains(entry.second);
      return is_unlabelled_number || !seen.insert(entry.second).second;
    };
    if (std::ranges::none_of(labels_, clashes)) return;
    labels_.clear();
    builder_.notes().emplace_back("some vertices share a label, so all go by their numbers");
  }

  void read_vertex(const Tokenizer& record, std::size_t line) {
    ++builder_.counts().header;
    if (!is_counted_)
      vertices_ =
          std::max(vertices_, builder_.declared_size(record.fields()[0], line, kMostDeclaredVertices));
    const std::size_t vertex = builder_.vertex_number(record.fields()[0], line, vertices_);
    if (!listed_.insert(vertex).second)
      file_.fail(line, fmt::format("vertex {} is listed twice; keep one of its lines", vertex));
    const std::string_view label = record.fields().size() > 1 ? record.fields()[1] : "";
    if (record.defect() != Defect::kSound) file_.fail(line, "the label's quote does not close; mend it");
    if (!label.empty()) labels_[vertex] = builder_.name_of(label, line);
  }

  // In a two-mode network, the rows are the first kind of vertex and the columns the second.
  std::size_t matrix_rows() const { return first_mode_ == 0 ? vertices_ : first_mode_; }
  std::size_t matrix_columns() const { return vertices_ - first_mode_; }

  void read_matrix_row(const Tokenizer& record, std::size_t line) {
    for (const std::string_view value : record.fields()) {
      if (cells_ == matrix_rows() * matrix_columns())
        file_.fail(line, "the matrix has too many entries; mend it");
      const std::size_t cell = cells_++;
      if (parse_number(value) == 0.0) continue;
      builder_.add_edge(name_of(1 + cell / matrix_columns()),
                        name_of(1 + first_mode_ + cell % matrix_columns()), value, line, record.record());
    }
  }

  GraphBuilder& builder_;
  TextFile& file_;
  Section section_ = Section::kStart;
  bool is_described_ = false;
  // If not, the vertices are those that it lists.
  bool is_counted_ = true;
  std::unordered_set<std::size_t> listed_;
  std::size_t vertices_ = 0;
  std::size_t first_mode_ = 0;
  std::size_t cells_ = 0;
  std::unordered_map<std::size_t, Name> labels_;
};

}  // namespace

void read_pajek(GraphBuilder& builder) {
  PajekReader reader(builder);
  builder.file().for_each_record(
      kWhitespace, [&](const Tokenizer& record, std::size_t line) { reader.read_line(record, line); });
  reader.finish();
}

}  // namespace shoal
