// A line for each vertex, with any number of neighbours: networkx's adjacency list, and Cytoscape's SIF,
// which has the kind of the edges in between.
#include "io/formats/graph_formats.hpp"
#include "io/text/strings.hpp"

namespace shoal {
namespace {

void read_neighbours(GraphBuilder& builder, char separator, std::size_t first_neighbour) {
  builder.file().for_each_record(separator, [&](const Tokenizer& record, std::size_t line) {
    if (builder.passes_over(record)) return;
    std::vector<std::string_view> fields(record.fields().begin(), record.fields().end());
    fields.erase(std::ranges::find(fields, "#"), fields.end());
    std::erase(fields, "");
    if (fields.empty()) {
      ++builder.counts().blank;
      return;
    }
    if (record.defect() != Defect::kSound) builder.file().fail(line, "a quote does not close; mend it");
    if (fields.size() > 1 && fields[1].starts_with('{'))
      builder.file().fail(
          line, "an adjacency list with attributes cannot be read; export a list of edges, or GraphML");
    if (fields.size() > 1 && fields.size() <= first_neighbour)
      builder.file().fail(line, "a line of SIF is `source kind target...`; mend it, or check --format");
    const bool has_colon = first_neighbour == 1 && fields[0].size() > 1 && fields[0].ends_with(':');
    const Name vertex = builder.name_of(fields[0].substr(0, fields[0].size() - (has_colon ? 1 : 0)), line);
    builder.add_vertex(vertex);
    for (std::size_t i = first_neighbour; i < fields.size(); ++i)
      builder.add_edge(vertex, builder.name_of(fields[i], line), "", line, record.record());
  });
}

// The first of these that a row has, or else blanks.
char separator_among(GraphBuilder& builder, std::string_view candidates) {
  const std::string_view text = builder.file().sample();
  if (!builder.options().separator.empty()) return choose_separator(text, builder.options().separator);
  const auto splits = [&](char separator) {
    return std::ranges::any_of(take_sample(text, separator), [](const SampleRecord& record) {
      return record.is_data() && record.fields.size() > 1;
    });
  };
  // Ids may have commas of their own.
  for (const char separator : candidates) {
    if (splits(separator) && (separator == '\t' || !splits(kWhitespace))) return separator;
  }
  return kWhitespace;
}

}  // namespace

void read_adjacency_list(GraphBuilder& builder) {
  read_neighbours(builder, separator_among(builder, ",;"), 1);
}

void read_sif(GraphBuilder& builder) { read_neighbours(builder, separator_among(builder, "\t"), 2); }

}  // namespace shoal
