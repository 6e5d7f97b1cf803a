#include "io/formats/communities_file.hpp"

#include <fmt/format.h>

#include <set>
#include <unordered_map>

#include "io/table/column_names.hpp"
#include "io/table/sample.hpp"
#include "io/text/csv.hpp"
#include "io/text/strings.hpp"

namespace shoal {
namespace {

bool is_header(const Sample& body) {
  constexpr std::string_view kVertexNames = " vertex node id nodeid vertexid name user person ";
  constexpr std::string_view kLabelNames = " community label cluster group class department partition truth ";
  const auto is_among = [&](std::string_view names, std::size_t i) {
    return names.find(" " + plain_name(body[0].field(i)) + " ") != std::string_view::npos;
  };
  return !body.empty() && is_among(kVertexNames, 0) && is_among(kLabelNames, 1);
}

// Rows have one width. Beyond two fields, they show by labels that repeat while the vertices do not.
bool has_rows(const Sample& body) {
  const std::size_t width = usual_width(body);
  const auto regular =
      std::ranges::count_if(body, [&](const SampleRecord& record) { return record.fields.size() == width; });
  std::set<std::string_view> labels;
  for (const SampleRecord& record : body) labels.insert(record.field(1));
  const bool labels_repeat = 2 * labels.size() <= body.size();
  if (static_cast<std::size_t>(regular) == body.size() && width == 2) return true;
  return width >= 2 && labels_repeat && 2 * static_cast<std::size_t>(regular) > body.size();
}

}  // namespace

Assignments read_communities(TextFile file, const CommunitiesFormat& format, Names& names) {
  if (!format.shape.empty() && format.shape != "rows" && format.shape != "lines") {
    throw OptionError(fmt::format("--truth-format needs rows or lines, not {}", quote(format.shape)));
  }
  const char separator = choose_separator(file.sample(), "");
  Sample body = take_sample(file.sample(), separator);
  std::erase_if(body, [](const SampleRecord& record) { return !record.is_data(); });
  const std::size_t header_line = is_header(body) ? body[0].line + 1 : 0;
  const bool rows = format.is_strict ||
                    (format.shape.empty() ? header_line != 0 || has_rows(body) : format.shape == "rows");

  Assignments found;
  Names label_names;
  std::unordered_map<Name, Label> label_numbers;
  const auto add = [&](std::string_view vertex, Label label, std::size_t line) {
    if (!is_utf8(vertex))
      file.fail(line, fmt::format("the id {} is not UTF-8; save the file as UTF-8", quote(vertex)));
    found.vertices.push_back(names.code(format.verbatim_ids ? vertex : unguard(vertex)));
    found.labels.push_back(label);
  };
  file.for_each_record(separator, [&](const Tokenizer& record, std::size_t line) {
    if (line == header_line || record.starts_as_comment() || record.is_empty()) return;
    if (record.defect() != Defect::kSound)
      file.fail(line, "a quote does not close at the end of its field; mend it");
    const std::span<const std::string_view> fields = record.fields();
    if (!rows) {
      for (const std::string_view vertex : fields) {
        if (!vertex.empty()) add(vertex, found.count, line);
      }
      ++found.count;
      return;
    }
    if (fields.size() < 2 || fields[0].empty() || fields[1].empty())
      file.fail(line, "the row needs a vertex and a label; mend it");
    if (format.is_strict && fields.size() > (header_line == 0 ? 2 : body[0].fields.size())) {
      file.fail(line,
                "the row has more than a vertex and a label; put a comma between the two, or begin the file "
                "with a header such as vertex,community,note");
    }
    const auto [entry, is_new] = label_numbers.try_emplace(label_names.code(fields[1]), found.count);
    found.count += is_new ? 1 : 0;
    // A plain number is its own code, and any other code is too large.
    if (is_new) found.ids.push_back(Assignments::id_from(entry->first));
    add(fields[0], entry->second, line);
  });
  if (found.vertices.empty()) file.fail(0, "there are no communities in it; check the path");
  return found;
}

AssignmentSource communities_in(std::filesystem::path path, const CommunitiesFormat& format) {
  if (std::error_code ignored; std::filesystem::is_directory(path, ignored)) path /= "membership.csv";
  return [=](Names& names) { return read_communities(TextFile(path, ""), format, names); };
}

}  // namespace shoal
