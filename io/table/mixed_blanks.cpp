#include "io/table/mixed_blanks.hpp"

#include <array>

#include "io/ids/unwrapping.hpp"
#include "io/table/columns.hpp"
#include "io/table/evidence.hpp"
#include "io/text/strings.hpp"

namespace shoal {
namespace {

using Texts = std::vector<std::string>;

// A zero or a plus in front is the mark of a phone number.
bool is_plain_number(const std::string& text) {
  return parse_number(text) && text[0] != '+' && (text.size() == 1 || text[0] != '0' || text[1] == '.');
}

bool are_plain_numbers(const Texts& texts) { return std::ranges::all_of(texts, is_plain_number); }

bool is_constant(const Texts& texts) { return std::ranges::count(texts, texts[0]) == std::ssize(texts); }

// Whether two columns could be the same part of two ids.
bool are_alike(const Texts& first, const Texts& second) {
  const auto [a, b] = std::ranges::minmax(first, {}, &std::string::size);
  const auto [c, d] = std::ranges::minmax(second, {}, &std::string::size);
  const bool is_weight = first.size() >= 20 && is_constant(second) && !is_constant(first);
  return a.size() <= d.size() && c.size() <= b.size() && !is_weight;
}

// As in "1 2<tab>1 21574". The blanks might also be within two ids, as in "555 0101<tab>555 0102". But those
// would look like each other, in whatever order the rows are.
bool has_numbers_between_tabs(std::string_view text) {
  const Sample by_tabs = data_records(take_sample(text, '\t', SIZE_MAX));
  const Sample by_blanks = data_records(take_sample(text, kWhitespace, SIZE_MAX));
  const std::array halves{column_values(by_tabs, {0}), column_values(by_tabs, {1})};
  const auto words = [&](const Texts& half) { return split(half.back(), ' ').size(); };
  const auto column = [&](std::size_t i) { return column_values(by_blanks, {i}); };
  const std::size_t first_words = words(halves[0]);
  const std::size_t second_words = words(halves[1]);
  const std::size_t width = usual_width(by_blanks);
  if (width < 3 || first_words + second_words < 3 ||
      std::ranges::any_of(by_blanks, [&](const auto& row) { return row.fields.size() != width; }))
    return false;

  const bool has_numbered_ends = are_plain_numbers(column(0)) && are_plain_numbers(column(1));
  if (first_words == 2 && has_numbered_ends && are_dates(halves[1])) return true;
  for (std::size_t i = 2; i < first_words + second_words; ++i) {
    if (!are_plain_numbers(column(i))) return false;
  }
  const bool has_common_ends = share_found_in(column(1), column(0)) > 0;
  if (!has_numbered_ends) {
    const bool has_weights = second_words == 2 && (is_constant(column(2)) || has_common_ends);
    return first_words == 2 && has_weights && !std::ranges::all_of(halves[1], is_grouped_phone_number);
  }
  if (first_words != second_words) {
    const Texts& longer = halves[first_words < second_words ? 1 : 0];
    return !std::ranges::all_of(longer, is_grouped_phone_number) || has_common_ends;
  }
  for (std::size_t i = 0; i < first_words; ++i) {
    if (!are_alike(column(i), column(first_words + i))) return true;
  }
  return has_common_ends && share_found_in(halves[0], halves[1]) == 0;
}

bool has_blank_within(const Sample& by_tabs) {
  return std::ranges::any_of(by_tabs, [](const SampleRecord& record) {
    return record.is_data() && (contains(record.field(0), ' ') || contains(record.field(1), ' '));
  });
}

}  // namespace

// As in "1 2 0,5", or "1 2<tab>3": the separator leaves blanks inside fields that are no more than numbers.
bool is_really_spaced(std::string_view text, char separator) {
  if (separator != ',' && separator != '\t') return false;
  std::size_t records = 0;
  std::size_t spaced = 0;
  const Sample by_separator = take_sample(text, separator, kRecordsToCompare);
  const Sample by_blanks = take_sample(text, kWhitespace, kRecordsToCompare);
  if (separator == '\t' && has_blank_within(by_separator) && has_numbers_between_tabs(text)) return true;
  for (std::size_t i = 0; i < std::min(by_blanks.size(), by_separator.size()); ++i) {
    const SampleRecord& record = by_blanks[i];
    if (!record.is_data()) continue;
    ++records;
    const auto is_number = [](const std::string& field) {
      return parse_number(field, DecimalMark::kComma).has_value();
    };
    if (separator == ',') {
      spaced += record.fields.size() == 3 && !contains(record.fields[0] + record.fields[1], ',') &&
                        is_number(record.fields[2])
                    ? 1
                    : 0;
    } else if (record.fields.size() <= 3 && record.fields.size() > by_separator[i].fields.size() &&
               std::ranges::all_of(
                   record.fields, [](const std::string& field) { return parse_number(field).has_value(); })) {
      return true;
    }
  }
  return 10 * spaced >= 9 * records;
}

}  // namespace shoal
