#include "io/formats/graph_formats.hpp"

#include <fmt/format.h>

#include <array>
#include <set>

#include "io/table/sample.hpp"
#include "io/text/strings.hpp"
#include "shoal/errors.hpp"

namespace shoal {
namespace {

constexpr std::array<std::string_view, 11> kFormatNames{
    "table", "matrix", "adjlist", "sif", "mtx", "metis", "pajek", "lgl", "gml", "graphml", "gexf"};

bool is_named(TextFile& file, const std::string& ending) {
  const std::string name =
      lower_case(file.wrapping().inner_name.empty() ? file.name() : file.wrapping().inner_name);
  return name.ends_with(ending) || name.find(ending + '.') != std::string::npos;
}

// Nothing if it is not XML. An id such as <a> does not make it so.
std::optional<Format> xml_format(TextFile& file) {
  if (!contains(file.peek(256), '<')) return std::nullopt;
  std::string_view text = file.peek(kChunkBytes / 4);
  text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
  if (!text.starts_with('<')) return std::nullopt;
  const std::size_t graphml = std::min(text.find("<graphml"), text.find(":graphml "));
  const std::size_t gexf = std::min(text.find("<gexf"), text.find(":gexf "));
  if (graphml != gexf) return graphml < gexf ? Format::kGraphMl : Format::kGexf;
  const std::string start = lower_case(text.substr(0, 16));
  if (start.starts_with("<?xml") || start.starts_with("<!doctype") || start.starts_with("<html"))
    file.fail(1, "this is XML or HTML, and neither GraphML nor GEXF; export it as one of those, or as CSV");
  return std::nullopt;
}

// Perhaps after Creator and Version lines.
bool looks_like_gml(const Sample& lines) {
  std::string start;
  for (const SampleRecord& line : lines) {
    if (!line.is_data() || line.fields[0] == "Creator" || line.fields[0] == "Version") continue;
    for (const std::string& field : line.fields) start += field;
    if (start.size() > 5) break;
  }
  return start.starts_with("graph[");
}

// "# vertex", and then its neighbours, each perhaps with a weight.
bool has_lgl_shape(const Sample& lines) {
  const auto fits = [](const SampleRecord& line) {
    return line.is_comment ? line.fields.size() == 2 && line.fields[0] == "#" : line.fields.size() <= 2;
  };
  return !lines.empty() && lines[0].is_comment && std::ranges::all_of(lines, fits);
}

// METIS has no mark of its own: "vertices edges", and then a line of neighbours for each vertex.
bool looks_like_metis(TextFile& file, const Sample& lines, const SampleRecord& first) {
  if (first.fields.size() < 2 || first.fields.size() > 4) return false;
  std::set<std::size_t> widths;
  std::size_t vertex_lines = 0;
  std::size_t entries = 0;
  for (const SampleRecord& line : lines) {
    if (line.is_comment) continue;
    if (!std::ranges::all_of(line.fields, all_digits)) return false;
    if (line.line <= first.line) continue;
    if (line.is_data()) widths.insert(line.fields.size());
    ++vertex_lines;
    entries += line.fields.size();
  }
  const bool named_so = is_named(file, ".metis") || is_named(file, ".graph");
  const std::uint64_t vertices = parse_digits(first.fields[0]).value_or(0);
  const bool adds_up =
      vertices == vertex_lines && entries > 0 && parse_digits(first.fields[1]).value_or(0) * 2 == entries;
  const bool ragged = widths.size() >= 3 && *widths.rbegin() > 3;
  const bool plain_edges = widths.size() == 1 && *widths.begin() == first.fields.size();
  return ragged || (named_so && (adds_up || !plain_edges));
}

// Its name ends so, but for the ending of its packing.
bool has_ending(TextFile& file, const std::string& ending) {
  return is_named(file, ending) && !is_named(file, ".csv") && !is_named(file, ".tsv");
}

bool looks_like_matrix(TextFile& file, const ReadOptions& options) {
  const std::string_view text = file.sample();
  // Nearly every table shows in its first rows that it is none.
  const auto fits = [&](char separator) {
    return is_named_matrix(data_records(take_sample(text, separator, 3)), false);
  };
  if (std::ranges::none_of(std::string_view(",;\t| "), fits)) return false;
  constexpr std::size_t kRowsToCheck = 200;
  const Sample rows =
      data_records(take_sample(text, choose_separator(text, options.separator), kRowsToCheck));
  const std::size_t length = text.size();
  return is_named_matrix(rows, rows.size() < kRowsToCheck && file.peek(length + 1).size() == length);
}

// networkx begins one with the command and the time of writing.
bool looks_like_adjacency_list(TextFile& file, const Sample& lines) {
  return has_ending(file, ".adjlist") || has_ending(file, ".adj") ||
         (lines.size() > 2 && lines[0].is_comment && lines[1].field(0) == "#" && lines[1].field(1) == "GMT");
}

bool looks_like_sif(const Sample& lines) {
  return std::ranges::all_of(
             lines,
             [](const SampleRecord& line) {
               const std::string kind = ' ' + std::string(line.field(1)) + ' ';
               return !line.is_data() || line.fields.size() == 1 ||
                      (line.fields.size() > 2 &&
                       parse_number(line.field(0)).has_value() == parse_number(line.field(2)).has_value() &&
                       std::string_view(" pp pd pr rc cr gl pm mp ").find(kind) != std::string::npos);
             }) &&
         std::ranges::count_if(
             lines, [](const SampleRecord& line) { return line.is_data() && line.fields.size() > 2; }) > 1;
}

// The name of a format whose lines would otherwise pass for rows. Empty if it is none.
std::string_view unreadable_format(const Sample& lines, const SampleRecord& first) {
  const std::string word = lower_case(first.fields[0]);
  const auto has_line = [&](std::string_view start, std::string_view second = "") {
    return std::ranges::any_of(lines, [&](const SampleRecord& line) {
      return lower_case(line.field(0)).starts_with(start) && lower_case(line.field(1)).starts_with(second);
    });
  };
  if ((word == "digraph" || word == "graph" || word == "strict") && first.fields.back().ends_with('{'))
    return "Graphviz's DOT";
  if ((word == "dl" || word.starts_with("dl,")) &&
      (has_line("data:") || lower_case(first.field(1)).starts_with("n=")))
    return "UCINET's DL";
  if ((word == "c" || word == "p") && (has_line("p", "edge") || has_line("p", "sp")) &&
      (has_line("e") || has_line("a")))
    return "DIMACS";
  if (word.starts_with("nodedef>") || word.starts_with("edgedef>")) return "GDF";
  if (word == "*node" || word == "*tie") return "VNA";
  if (word == "leda.graph") return "LEDA";
  return word == "(tlp" ? "Tulip's TLP" : "";
}

}  // namespace

std::string_view name_of(Format format) { return kFormatNames[static_cast<std::size_t>(format)]; }

Format find_format(TextFile& file, const ReadOptions& options) {
  if (options.format == "konect" || options.format == "snap" || options.format == "csv" ||
      options.format == "jsonl")
    return Format::kTable;
  if (const auto* named = std::ranges::find(kFormatNames, options.format); named != kFormatNames.end()) {
    return static_cast<Format>(named - kFormatNames.begin());
  }
  if (!options.format.empty()) {
    throw OptionError(
        fmt::format("--format {} is not known; use table, jsonl, konect, matrix, adjlist, sif, mtx, metis, "
                    "pajek, lgl, gml, graphml or gexf",
                    quote(options.format)));
  }
  if (const std::optional<Format> xml = xml_format(file)) return *xml;
  const Sample lines = take_sample(file.sample(), kWhitespace, 500);
  if (!lines.empty() && lower_case(lines[0].field(0)).ends_with("%matrixmarket"))
    return Format::kMatrixMarket;
  const bool has_named_columns = !(options.columns + options.source + options.target).empty();
  if (!has_named_columns && looks_like_matrix(file, options)) return Format::kMatrix;
  if (!file.wrapping().converted_from.empty()) return Format::kTable;
  if (looks_like_gml(lines)) return Format::kGml;
  if (has_lgl_shape(lines) && (is_named(file, ".lgl") || usual_width(lines) == 1)) return Format::kLgl;
  const auto first = std::ranges::find_if(lines, &SampleRecord::is_data);
  if (first == lines.end()) return Format::kTable;
  const std::string word = lower_case(first->fields[0]);
  const auto lists_vertices = [](const SampleRecord& line) {
    return lower_case(line.field(0)) == "*vertices";
  };
  if (word == "*network" || (word.starts_with('*') && std::ranges::any_of(lines, lists_vertices)))
    return Format::kPajek;
  if (const std::string_view other = unreadable_format(lines, *first); !other.empty())
    file.fail(first->line + 1,
              fmt::format("this is {}, which cannot be read; export the graph as GraphML or GML", other));
  if (!has_named_columns && looks_like_adjacency_list(file, lines)) return Format::kAdjacencyList;
  if (!has_named_columns && (has_ending(file, ".sif") || looks_like_sif(lines))) return Format::kSif;
  return options.columns.empty() && looks_like_metis(file, lines, *first) ? Format::kMetis : Format::kTable;
}

bool may_be_lgl(TextFile& file) {
  if (!file.sample().starts_with("# ")) return false;
  const Sample lines = take_sample(file.sample(), kWhitespace, 500);
  return has_lgl_shape(lines) && !std::ranges::is_partitioned(lines, &SampleRecord::is_comment);
}

}  // namespace shoal
