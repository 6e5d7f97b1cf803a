// What is known of a table when its columns are chosen. Each way of choosing has a file of its own.
#pragma once

#include "io/table/column_names.hpp"
#include "io/table/columns.hpp"

namespace shoal {

class ColumnChooser {
 public:
  ColumnChooser(const TextFile& file, const ReadOptions& options, const Sample& body, Layout& layout,
                bool is_mixed)
      : file_(file),
        options_(options),
        layout_(layout),
        content_(layout.content),
        header_(layout.header),
        body_(body),
        width_(usual_width(body)),
        is_mixed_(is_mixed) {}

  Columns by_header();
  Columns by_position();
  Columns of_changes() const;

 private:
  [[noreturn]] void fail(std::string_view message) const {
    file_.fail(body_.empty() ? 1 : body_[0].line + 1, message);
  }

  [[noreturn]] void fail_in_header(std::string_view message) const;

  std::vector<std::string> values(std::size_t column) const { return column_values(body_, {column}); }

  std::size_t named(const std::string& name, std::string_view flag) const {
    return column_called(file_, header_, name, flag);
  }

  std::size_t one_column(Role role, const std::string& name, std::string_view flag) const;
  std::vector<std::size_t> time_columns() const;
  bool is_day_of(std::size_t day, std::size_t time) const;
  void take_export_columns(Columns& columns, bool names_no_end) const;
  bool ends_in_list(const Columns& columns) const;
  bool removes_what_was_added(std::size_t op) const;
  std::optional<Columns> with_operator() const;
  void fill_gaps(Columns& columns) const;
  bool has_weight_and_time() const;
  Columns with_sure_ends(Columns columns) const;
  Columns with_date_at(std::size_t first) const;

  const TextFile& file_;
  const ReadOptions& options_;
  Layout& layout_;
  Content content_;
  std::span<const std::string> header_;
  const Sample& body_;
  std::size_t width_;
  // Both spaces and tabs part the columns, as in KONECT's files.
  bool is_mixed_;
};

}  // namespace shoal
