#include "io/input/siblings.hpp"

#include <tuple>

namespace shoal {

std::size_t glance_bytes(const OpenInput& model) {
  const Layout& layout = model.layout;
  const bool has_named_columns = !layout.header.empty() || layout.has_times;
  // A later row may show a decimal comma, or have a key that the first ones lack.
  const bool may_show_more = layout.dialect.keyed != Dialect::Keyed::kNo ||
                             (layout.columns.weight != kNoColumn && layout.decimal == DecimalMark::kUnknown &&
                              layout.dialect.separator != ',');
  if (model.input.rows || model.format != Format::kTable || !has_named_columns || may_show_more) return 0;
  // Some rules need ten, and rows differ in length.
  constexpr std::size_t kRows = 14;
  const std::string_view rows =
      std::string_view(model.head).substr(std::min(layout.preamble_bytes, model.head.size()));
  return rows.empty()
             ? 0
             : layout.preamble_bytes + kRows * (1 + std::min(rows.find_first_of("\r\n"), rows.size()));
}

bool are_read_alike(const OpenInput& a, const OpenInput& b) {
  const auto decisions = [](const OpenInput& input) {
    const Layout& layout = input.layout;
    const Dialect& dialect = layout.dialect;
    return std::tuple_cat(
        std::tie(input.format, dialect.separator, dialect.quote, dialect.has_backslashes, dialect.keyed,
                 layout.time_format, layout.decimal, layout.number_kind, layout.columns, layout.header,
                 layout.type_row, layout.format_name, layout.preamble_lines, layout.ids_are_words,
                 layout.two_mode, layout.repeats_add_up, layout.shows_weight, layout.lists, layout.spells,
                 layout.width, layout.notes),
        std::tuple(layout.short_date.empty(), layout.owner.empty()));
  };
  return decisions(a) == decisions(b);
}

// In sorted order, a head is followed by all those that begin with it.
void hold_back_twins(std::span<OpenInput> inputs) {
  std::vector<OpenInput*> with_rows;
  for (OpenInput& input : inputs) {
    if (input.head.size() > input.layout.preamble_bytes) with_rows.push_back(&input);
  }
  std::ranges::sort(with_rows, {}, [](const OpenInput* input) { return std::string_view(input->head); });
  OpenInput* shortest = nullptr;
  for (OpenInput* input : with_rows) {
    if (shortest != nullptr && input->head.starts_with(shortest->head)) {
      shortest->may_be_read_ahead = input->may_be_read_ahead = false;
    } else {
      shortest = input;
    }
  }
}

}  // namespace shoal
