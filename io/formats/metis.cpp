// METIS: "vertices edges [fmt [ncon]]", and then one line for each vertex, with its size and weights if
// fmt says so, and its neighbours. An empty line is a vertex without any.
#include <fmt/format.h>

#include "io/formats/graph_formats.hpp"
#include "io/text/strings.hpp"
#include "parallel/hash.hpp"

namespace shoal {
namespace {

class MetisReader {
 public:
  explicit MetisReader(GraphBuilder& builder) : builder_(builder), file_(builder.file()) {}

  void read_line(const Tokenizer& record, std::size_t line) {
    const bool blank_is_vertex = has_header_ && vertex_ < vertices_ && !record.starts_as_comment();
    if (!blank_is_vertex && builder_.passes_over(record)) return;
    const std::span<const std::string_view> fields = record.fields();
    if (!has_header_) return read_header(fields, line);
    if (++vertex_ > vertices_)
      fail(line, fmt::format("there are more than the {} vertices declared", vertices_));
    if (fields.size() < leading_ || (fields.size() - leading_) % stride_ != 0) {
      fail(line, "the line lacks a weight that the header's format calls for");
    }
    builder_.add_vertex(vertex_);
    for (std::size_t i = leading_; i < fields.size(); i += stride_) {
      const std::size_t neighbour = builder_.vertex_number(fields[i], line, vertices_);
      const std::string_view weight = stride_ == 2 ? fields[i + 1] : "";
      const std::uint64_t mark = mix(mix(std::min(vertex_, neighbour), std::max(vertex_, neighbour)),
                                     std::bit_cast<std::uint64_t>(parse_number(weight).value_or(1)));
      if (neighbour != vertex_) imbalance_ += vertex_ < neighbour ? mark : -mark;
      if (neighbour < vertex_) continue;
      ++edges_;
      builder_.add_edge(vertex_, neighbour, weight, line, record.record());
    }
  }

  void finish() {
    // The last vertex may have an empty line, with no line end to show for it.
    if (vertex_ + 1 == vertices_) builder_.add_vertex(++vertex_);
    if (!has_header_ || vertex_ < vertices_)
      fail(0, fmt::format("the file ends after {} of {} vertices", vertex_, vertices_));
    if (imbalance_ != 0) fail(0, "some edge is not listed at both its ends with the same weight");
    if (edges_ != promised_)
      fail(0, fmt::format("there are {} edges where {} are declared", edges_, promised_));
  }

 private:
  [[noreturn]] void fail(std::size_t line, std::string_view cause) const {
    file_.fail(line, fmt::format(
                         "{}; mend it, or add --format table or --format adjlist if this is not a METIS file",
                         cause));
  }

  void read_header(std::span<const std::string_view> fields, std::size_t line) {
    const std::string_view flags = fields.size() > 2 ? fields[2] : "0";
    if (fields.size() < 2 || fields.size() > 4 || flags.size() > 3 ||
        flags.find_first_not_of("01") != std::string_view::npos) {
      fail(line, "a METIS header is `vertices edges [fmt [ncon]]`");
    }
    vertices_ = builder_.declared_size(fields[0], line, kMostDeclaredVertices);
    promised_ = builder_.declared_size(fields[1], line, std::size_t{1} << 40);
    const std::uint64_t format = parse_digits(flags).value_or(0);
    const std::size_t vertex_weights =
        fields.size() > 3 ? builder_.declared_size(fields[3], line, 1 << 20) : 1;
    leading_ = format / 100 + format / 10 % 10 * std::max<std::size_t>(1, vertex_weights);
    stride_ = 1 + format % 10;
    has_header_ = true;
    ++builder_.counts().header;
  }

  GraphBuilder& builder_;
  TextFile& file_;
  bool has_header_ = false;
  std::size_t vertices_ = 0;
  std::size_t promised_ = 0;
  std::size_t leading_ = 0;
  std::size_t stride_ = 1;
  std::size_t vertex_ = 0;
  std::size_t edges_ = 0;
  // Hashes of the edges, added at one end and taken off at the other.
  std::uint64_t imbalance_ = 0;
};

}  // namespace

void read_metis(GraphBuilder& builder) {
  MetisReader reader(builder);
  builder.file().for_each_record(
      kWhitespace, [&](const Tokenizer& record, std::size_t line) { reader.read_line(record, line); });
  reader.finish();
}

}  // namespace shoal
