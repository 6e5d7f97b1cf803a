// An adjacency matrix as a table: the names along the top, and then a row for each vertex that begins with
// its name. Without names, the vertices are numbered from 1.
#include <fmt/format.h>

#include <unordered_set>

#include "io/formats/graph_formats.hpp"
#include "io/table/preamble.hpp"
#include "io/text/strings.hpp"

namespace shoal {
namespace {

bool is_no_entry(std::string_view cell) { return cell.empty() || cell == "-" || is_null_word(cell); }

bool is_entry(const std::string& cell) {
  return is_no_entry(cell) || parse_number(cell, DecimalMark::kComma) || parse_number(cell);
}

// The last row and column of a cross table may be its sums.
bool is_margin(std::string_view name) { return name == "All" || is_label_of_total(name); }

std::size_t widest_row(const Sample& rows) {
  std::size_t widest = 0;
  for (std::size_t i = 1; i < rows.size(); ++i) widest = std::max(widest, rows[i].fields.size());
  return widest;
}

// R leaves out the cell in the corner.
bool lacks_corner(const Sample& rows) {
  return rows.size() > 1 && !rows[0].fields[0].empty() &&
         (widest_row(rows) > rows[0].fields.size() || rows[0].fields[0] == rows[1].fields[0]);
}

class NamedMatrixReader {
 public:
  NamedMatrixReader(GraphBuilder& builder, const Sample& rows)
      : builder_(builder),
        file_(builder.file()),
        has_names_(rows.empty() || !std::ranges::all_of(rows[0].fields, is_entry) ||
                   rows[0].fields[0].empty() || is_named_matrix(rows, false)),
        first_name_(lacks_corner(rows) ? 0 : 1) {}

  void read_line(const Tokenizer& record, std::size_t line) {
    if (record.is_empty() || (record.starts_as_comment() && record.fields().size() != columns_.size() + 1)) {
      ++(record.is_empty() ? builder_.counts().blank : builder_.counts().comment);
      return;
    }
    if (record.defect() != Defect::kSound)
      file_.fail(line, "a quote does not close at the end of its field; mend it");
    std::span<const std::string_view> cells = record.fields();
    while (cells.back().empty() && cells.size() > columns_.size() + (has_names_ ? 1 : 0))
      cells = cells.first(cells.size() - 1);
    if (columns_.empty()) {
      read_names(cells, line);
      if (has_names_) return;
    }
    const std::string id = has_names_ ? std::string(cells[0]) : std::to_string(rows_.size() + 1);
    cells = cells.subspan(has_names_ ? 1 : 0);
    if (has_margin_ && cells.size() == columns_.size() + 1) cells = cells.first(columns_.size());
    if (has_margin_ && is_margin(id)) {
      ++builder_.counts().header;
      ++builder_.counts().totals;
      return;
    }
    if (cells.size() != columns_.size())
      file_.fail(line, fmt::format("the row has {} entries and the matrix {} columns; mend it", cells.size(),
                                   columns_.size()));
    const Name vertex = declare(id, line, true, rows_);
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (!is_no_entry(cells[i]) && parse_number(cells[i]) != 0.0)
        builder_.add_edge(vertex, columns_[i], cells[i], line, record.record());
    }
  }

  void finish() const {
    const auto has_row = [&](Name column) { return rows_.contains(column); };
    // Any other matrix is read only if the user has asked for it.
    if (builder_.options().format.empty() && !builder_.options().two_mode &&
        !std::ranges::all_of(columns_, has_row))
      file_.fail(
          0,
          fmt::format(
              "the matrix has {} rows for {} columns; copy it again, or add --format matrix if it is whole",
              rows_.size(), columns_.size()));
  }

 private:
  Name declare(std::string_view id, std::size_t line, bool is_row, std::unordered_set<Name>& seen) {
    const Name vertex = builder_.name_on_side(id, line, is_row);
    if (!seen.insert(vertex).second)
      file_.fail(
          line, fmt::format("two {}s are called {}; make them differ", is_row ? "row" : "column", quote(id)));
    if (!builder_.options().two_mode) builder_.add_vertex(vertex);
    return vertex;
  }

  void read_names(std::span<const std::string_view> cells, std::size_t line) {
    has_margin_ = has_names_ && cells.size() > 3 && is_margin(cells.back());
    cells = cells.first(cells.size() - (has_margin_ ? 1 : 0));
    std::unordered_set<Name> seen;
    for (std::size_t i = has_names_ ? first_name_ : 0; i < cells.size(); ++i)
      columns_.push_back(
          declare(has_names_ ? std::string(cells[i]) : std::to_string(i + 1), line, false, seen));
    builder_.counts().header += has_names_ ? 1 : 0;
  }

  GraphBuilder& builder_;
  TextFile& file_;
  bool has_names_;
  std::size_t first_name_;
  bool has_margin_ = false;
  std::vector<Name> columns_;
  std::unordered_set<Name> rows_;
};

}  // namespace

bool is_named_matrix(const Sample& rows, bool is_whole) {
  if (rows.size() < 3) return false;
  const std::span<const std::string> names = std::span(rows[0].fields).subspan(lacks_corner(rows) ? 0 : 1);
  // A few rows of a list of edges can look like this by chance.
  const bool is_telling = rows[0].fields[0].empty() || names.size() >= 4 || rows[0].starts_with_quote ||
                          std::ranges::none_of(names, is_entry);
  if (names.size() < 2 || !is_telling ||
      (is_whole && rows.size() - 1 < names.size() && !rows[0].fields[0].empty()))
    return false;
  // pandas numbers the rows and columns of a short list of edges in the same way.
  for (std::size_t i = 1; i < rows.size() && names.size() <= 3 && names[0] == "0"; ++i) {
    if (parse_number(rows[i].field(i)).value_or(0) != 0) return false;
  }
  std::unordered_set<std::string_view> unmet(names.begin(), names.end());
  return std::all_of(rows.begin() + 1, rows.end(), [&](const SampleRecord& row) {
    return unmet.erase(row.fields[0]) == 1 && row.fields.size() <= names.size() + 1 &&
           std::all_of(row.fields.begin() + 1, row.fields.end(), is_entry);
  });
}

void read_matrix(GraphBuilder& builder) {
  TextFile& file = builder.file();
  const char separator = choose_separator(file.sample(), builder.options().separator);
  const Sample rows = data_records(take_sample(file.sample(), separator));
  const auto has_comma = [](const SampleRecord& row) {
    return std::ranges::any_of(row.fields, [](const std::string& cell) {
      return contains(cell, ',') && decimal_mark_of(cell) == DecimalMark::kComma;
    });
  };
  if (builder.options().decimal.empty() && std::ranges::any_of(rows, has_comma))
    builder.set_decimal_mark(DecimalMark::kComma);
  if (!builder.options().needs_direction) builder.note_matrix();
  NamedMatrixReader reader(builder, rows);
  file.for_each_record(separator,
                       [&](const Tokenizer& record, std::size_t line) { reader.read_line(record, line); });
  reader.finish();
}

}  // namespace shoal
