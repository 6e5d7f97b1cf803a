// Formats that describe a whole graph, and are no tables.
#pragma once

#include <functional>
#include <set>
#include <span>
#include <string_view>

#include "io/ids/id_normalizer.hpp"
#include "io/table/read_options.hpp"
#include "io/table/rows.hpp"
#include "io/table/sample.hpp"
#include "io/text/text_file.hpp"

namespace shoal {

enum class Format : std::uint8_t {
  kTable,
  kMatrix,
  kAdjacencyList,
  kSif,
  kMatrixMarket,
  kMetis,
  kPajek,
  kLgl,
  kGml,
  kGraphMl,
  kGexf
};

std::string_view name_of(Format format);

// From --format, or failing that from the content. KONECT files are tables.
Format find_format(TextFile& file, const ReadOptions& options);

// Whether a table could also be LGL, whose vertices it would take for comments.
bool may_be_lgl(TextFile& file);

// Gathers what one of these readers finds, and hands it on in blocks. A declared vertex is a row too.
class GraphBuilder {
 public:
  GraphBuilder(TextFile& file, const ReadOptions& options, Names& names, std::function<void(RowBlock&)> take);

  TextFile& file() { return file_; }
  const ReadOptions& options() const { return options_; }
  RowCounts& counts() { return block_.counts; }
  std::vector<std::string>& notes() { return notes_; }
  // As in Layout.
  std::set<std::string>& corrections() { return corrections_; }

  // For an id that is text.
  Name name_of(std::string_view id, std::size_t line);

  // The same where sources and targets may be kept apart.
  Name name_on_side(std::string_view id, std::size_t line, bool is_source);
  void set_decimal_mark(DecimalMark mark) { decimal_ = mark; }
  // Counts a blank line or a comment, and says whether it was one.
  bool passes_over(const Tokenizer& record);

  // A size from a header, which is refused if it is past the limit or cannot be real.
  std::size_t declared_size(std::string_view text, std::size_t line, std::size_t most) const;

  // A vertex's number, from 1 to `vertices`.
  std::size_t vertex_number(std::string_view text, std::size_t line, std::size_t vertices) const;

  void add_vertex(Name name);

  struct Interval {
    Micros start;
    Micros until;
  };

  // An empty `weight` is none. A bad one is a bad row.
  void add_edge(Name source, Name target, std::string_view weight, std::size_t line, std::string_view record,
                Interval interval = {0, kNoEnd});
  void reject(BadRow row);

  // For a format that lists a whole matrix: if that is symmetric, it has each edge twice.
  void note_matrix() { is_matrix_ = true; }
  bool has_each_edge_twice() const { return is_matrix_ && imbalance_ == 0; }

  void finish();

 private:
  void add(InputRow row);

  TextFile& file_;
  const ReadOptions& options_;
  Names& names_;
  DecimalMark decimal_;
  std::optional<IdNormalizer> normalizer_;
  std::vector<std::string> notes_;
  std::set<std::string> corrections_;
  bool is_matrix_ = false;
  // Hashes of the edges, added in one direction and taken off in the other.
  std::uint64_t imbalance_ = 0;
  std::function<void(RowBlock&)> take_;
  RowBlock block_;
};

// A header may declare this many vertices.
inline constexpr std::size_t kMostDeclaredVertices = std::size_t{1} << 31;

// A table with the vertices' names along its top and its side.
bool is_named_matrix(const Sample& rows, bool is_whole);
void read_matrix(GraphBuilder& builder);
void read_adjacency_list(GraphBuilder& builder);
void read_sif(GraphBuilder& builder);
void read_matrix_market(GraphBuilder& builder);
void read_metis(GraphBuilder& builder);
void read_pajek(GraphBuilder& builder);
void read_lgl(GraphBuilder& builder);
void read_gml(GraphBuilder& builder);
void read_graphml(GraphBuilder& builder);

// As a log, each edge is an interval, or several.
void read_gexf(GraphBuilder& builder, Content content);

}  // namespace shoal
