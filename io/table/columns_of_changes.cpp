// The columns of a change log.
#include "io/table/column_chooser.hpp"
#include "io/table/evidence.hpp"

namespace shoal {

// By the header if that names the two ends. Otherwise the operator's column is found by its values; the
// step is first, and the rest follow the operator.
Columns ColumnChooser::of_changes() const {
  Columns columns;
  columns.op = 1;
  for (std::size_t column = width_; column-- > 1;) {
    if (are_signs(values(column))) columns.op = column;
  }
  columns.time = {0};
  columns.source = columns.op + 1;
  columns.target = columns.op + 2;
  if (!options_.unweighted) columns.weight = columns.op + 3;
  columns.weight_is_optional = true;
  columns.fewest_fields = columns.op + 2;
  columns.most_fields = columns.op + 4;
  const std::size_t source = one_column(Role::kSource, "", "other names");
  const std::size_t target = one_column(Role::kTarget, "", "other names");
  if (source == kNoColumn || target == kNoColumn) return columns;
  if (const std::size_t op = one_column(Role::kOperator, "", "other names"); op != kNoColumn) columns.op = op;
  for (std::size_t column = header_.size(); column-- > 0;) {
    if (are_signs(values(column))) columns.op = column;
  }
  std::vector<std::size_t> rest;
  for (std::size_t column = 0; column < header_.size(); ++column) {
    if (column != source && column != target && column != columns.op) rest.push_back(column);
  }
  std::size_t step = one_column(Role::kStep, "", "other names");
  std::size_t weight = one_column(Role::kWeight, "", "other names");
  std::erase_if(rest, [&](std::size_t column) { return column == step || column == weight; });
  if (step == kNoColumn && rest.empty()) fail_in_header("no column is left for the step; call one `step`");
  if (step == kNoColumn) step = rest[0];
  if (weight == kNoColumn) weight = std::max({source, target, header_.size() - 2}) + 1;
  if (weight == step || weight == columns.op ||
      (weight != columns.weight && std::ranges::count(rest, weight) > 0))
    weight = kNoColumn;
  columns = {source,
             target,
             options_.unweighted ? kNoColumn : weight,
             columns.op,
             {step},
             true,
             std::max({source, step, columns.op}) + 1,
             std::max(header_.size(), columns.most_fields)};
  return columns;
}

}  // namespace shoal
