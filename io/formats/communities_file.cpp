#include "io/formats/communities_file.hpp"

#include <fmt/format.h>

#include <charconv>
#include <set>
#include <unordered_map>

#include "io/table/column_names.hpp"
#include "io/table/sample.hpp"
#include "io/text/csv.hpp"
#include "io/text/strings.hpp"

namespace shoal {
namespace {

struct CommunityColumns {
  std::size_t vertex = 0;
  std::size_t label = 1;
};

// Nothing unless the first row is a header that names them. The clearer names come first.
std::optional<CommunityColumns> named_columns(const Sample& body) {
  if (body.empty()) return std::nullopt;
  const std::vector<std::string>& header = body[0].fields;
  const auto column_of = [&](std::string_view names) {
    auto found = header.end();
    for (const std::string& name : split(names, ' ')) {
      if (found == header.end()) found = std::ranges::find(header, name, plain_name);
    }
    return static_cast<std::size_t>(found - header.begin());
  };
  CommunityColumns columns{column_of("vertex node nodeid vertexid id user person name"),
                           column_of("community truth cluster partition group class department label")};
  // Where the first two columns will do, they are meant. But in Gephi's tables, a label is a vertex's name.
  const auto is_among = [&](std::string_view names, std::size_t i) {
    return names.find(' ' + plain_name(body[0].field(i)) + ' ') != std::string_view::npos;
  };
  if (is_among(" vertex node nodeid vertexid id user person name ", 0)) columns.vertex = 0;
  if (is_among(" truth cluster partition group class department ", 1)) columns.label = 1;
  return std::max(columns.vertex, columns.label) < header.size() ? std::optional(columns) : std::nullopt;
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

// `tree` is a tree.csv, in which a parent comes before its parts.
Assignments raised_to_top(Assignments leaves, TextFile tree) {
  std::unordered_map<CommunityId, CommunityId> top_of;
  tree.for_each_record(',', [&](const Tokenizer& record, std::size_t line) {
    if (line == 1 || record.is_empty()) return;
    const auto number = [&](std::size_t column) {
      CommunityId id = kNoCommunity;
      const std::string_view text = column < record.fields().size() ? record.fields()[column] : "";
      std::from_chars(text.data(), text.data() + text.size(), id);
      return id;
    };
    const auto parent = top_of.find(number(1));
    if (parent == top_of.end() && number(1) != kNoCommunity)
      tree.fail(line, "the parent is in no earlier row; restore the file");
    top_of.emplace(number(0), parent == top_of.end() ? number(0) : parent->second);
  });
  Assignments tops{std::move(leaves.vertices), std::move(leaves.labels), 0, {}};
  std::unordered_map<CommunityId, Label> labels;
  for (Label& label : tops.labels) {
    const auto top = top_of.find(label < leaves.ids.size() ? leaves.ids[label] : kNoCommunity);
    if (top == top_of.end())
      tree.fail(0, "it lacks a community of membership.csv; name that file itself, and not the folder");
    const auto [entry, is_new] = labels.try_emplace(top->second, tops.count);
    if (is_new) tops.ids.push_back(top->second);
    tops.count = static_cast<Label>(tops.ids.size());
    label = entry->second;
  }
  return tops;
}

}  // namespace

Assignments read_communities(TextFile file, const CommunitiesFormat& format, Names& names) {
  if (!format.shape.empty() && format.shape != "rows" && format.shape != "lines") {
    throw OptionError(fmt::format("--truth-format needs rows or lines, not {}", quote(format.shape)));
  }
  const char separator = choose_separator(file.sample(), "");
  Sample body = take_sample(file.sample(), separator);
  std::erase_if(body, [](const SampleRecord& record) { return !record.is_data(); });
  const std::optional<CommunityColumns> named = named_columns(body);
  const std::size_t header_line = named ? body[0].line + 1 : 0;
  const CommunityColumns columns = named.value_or(CommunityColumns{});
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
    if (fields.size() <= std::max(columns.vertex, columns.label) || fields[columns.vertex].empty() ||
        fields[columns.label].empty())
      file.fail(line, "the row needs a vertex and a label; mend it");
    if (format.is_strict && fields.size() > (header_line == 0 ? 2 : body[0].fields.size())) {
      file.fail(line,
                "the row has more than a vertex and a label; put a comma between the two, or begin the file "
                "with a header such as vertex,community,note");
    }
    const auto [entry, is_new] =
        label_numbers.try_emplace(label_names.code(fields[columns.label]), found.count);
    found.count += is_new ? 1 : 0;
    // A plain number is its own code, and any other code is too large.
    if (is_new) found.ids.push_back(Assignments::id_from(entry->first));
    add(fields[columns.vertex], entry->second, line);
  });
  if (found.vertices.empty()) file.fail(0, "there are no communities in it; check the path");
  return found;
}

AssignmentSource communities_in(std::filesystem::path path, const CommunitiesFormat& format) {
  std::error_code ignored;
  const std::filesystem::path tree = path / "tree.csv";
  const bool raises = format.takes_top_level && std::filesystem::exists(tree, ignored);
  if (std::filesystem::is_directory(path, ignored)) path /= "membership.csv";
  return [=](Names& names) {
    Assignments read = read_communities(TextFile(path, ""), format, names);
    return raises ? raised_to_top(std::move(read), TextFile(tree, "")) : std::move(read);
  };
}

}  // namespace shoal
