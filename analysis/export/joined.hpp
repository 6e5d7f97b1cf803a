// A table of attributes, joined to a list of ids.
#pragma once

#include "analysis/attributes/attributes.hpp"
#include "analysis/export/export.hpp"

namespace shoal {

// Without a file, it has no columns.
class JoinedAttributes {
 public:
  JoinedAttributes(const Executor& executor, const Export& request, const ReadOptions& run,
                   std::span<const std::string> ids) {
    if (request.attributes.path.empty()) return;
    table_.emplace(executor, request.attributes, run);
    rows_ = table_->find(std::vector<std::string_view>(ids.begin(), ids.end()));
    columns_ = table_->other_columns();
    if (!table_->warning().empty()) request.note(table_->warning());
  }

  std::size_t columns() const { return columns_.size(); }
  // Apart from those of the export's own columns.
  std::string title(std::size_t column, std::string_view own = "") const {
    const std::string& given = table_->header()[columns_[column]];
    const bool is_taken =
        std::ranges::count(split(std::string(own) + ",community,vertex,step,time", ','), given) > 0;
    return is_taken && !given.empty() ? given + "_attribute" : given;
  }
  // By the position among the ids.
  std::string_view value(std::size_t id, std::size_t column) const {
    return table_->value(rows_[id], columns_[column]);
  }
  std::string name(std::size_t id) const { return table_ ? table_->name(rows_[id]) : ""; }

 private:
  std::optional<Attributes> table_;
  std::vector<Attributes::RowNumber> rows_;
  std::vector<std::size_t> columns_;
};

}  // namespace shoal
