// The Large Graph Layout format: "# vertex", and then a line for each neighbour, perhaps with a weight.
#include "io/formats/graph_formats.hpp"

namespace shoal {

void read_lgl(GraphBuilder& builder) {
  Name vertex = kNoName;
  builder.file().for_each_record(kWhitespace, [&](const Tokenizer& record, std::size_t line) {
    const std::span<const std::string_view> fields = record.fields();
    if (fields.empty()) {
      ++builder.counts().blank;
    } else if (fields[0] == "#" && fields.size() == 2) {
      ++builder.counts().header;
      builder.add_vertex(vertex = builder.name_of(fields[1], line));
    } else if (vertex == kNoName || fields[0] == "#" || fields.size() > 2) {
      builder.file().fail(
          line,
          "a line of LGL is `# vertex`, or after that `neighbour [weight]`; mend it, or check --format");
    } else {
      builder.add_edge(vertex, builder.name_of(fields[0], line), fields.size() == 2 ? fields[1] : "", line,
                       record.record());
    }
  });
}

}  // namespace shoal
