#include "io/table/sample.hpp"

#include <fmt/format.h>

#include <array>
#include <map>

#include "io/table/column_names.hpp"
#include "io/table/evidence.hpp"
#include "io/text/numbers.hpp"
#include "io/text/strings.hpp"
#include "io/text/tokenizer.hpp"
#include "shoal/errors.hpp"

namespace shoal {
namespace {

struct Separator {
  char character;
  std::string_view name;
};

// The less likely a character is to be part of a field, the earlier it comes.
constexpr std::array kSeparators{Separator{'\t', "tab"}, Separator{';', "semicolon"}, Separator{'|', "pipe"},
                                 Separator{',', "comma"}, Separator{kWhitespace, "space"}};

constexpr std::size_t kRecordsToCompare = 200;

struct Fit {
  std::size_t records = 0;
  std::size_t split = 0;    // records with two fields or more
  std::size_t regular = 0;  // records of the usual width
  std::size_t width = 0;
  bool has_header = false;
};

Fit fit_of(const Sample& sample) {
  Fit fit{.width = usual_width(sample)};
  for (const SampleRecord& record : sample) {
    if (!record.is_data()) continue;
    fit.has_header = fit.has_header || (names_both_ends(record.fields) && record.fields.size() == fit.width);
    ++fit.records;
    fit.split += record.fields.size() >= 2 ? 1 : 0;
    fit.regular += record.fields.size() == fit.width && fit.width >= 2 ? 1 : 0;
  }
  return fit;
}

// As in "1 2<tab>1 21574", where a blank might also be within an id. Then the two halves would have values in
// common, and the numbers within the first half would not.
bool is_pair_before_tab(const Sample& by_tabs, const Sample& by_blanks) {
  if (usual_width(by_tabs) != 2 || usual_width(by_blanks) != 4) return false;
  const auto values = [](const Sample& sample, std::size_t column) {
    std::vector<std::string> found;
    for (const SampleRecord& record : sample) {
      if (record.is_data()) found.emplace_back(record.field(column));
    }
    return found;
  };
  const auto is_number = [](const std::string& value) { return parse_number(value).has_value(); };
  return std::ranges::all_of(values(by_blanks, 2), is_number) &&
         std::ranges::all_of(values(by_blanks, 3), is_number) &&
         share_found_in(values(by_tabs, 0), values(by_tabs, 1)) == 0 &&
         share_found_in(values(by_blanks, 1), values(by_blanks, 0)) > 0;
}

// As in "1 2 0,5", or "1 2<tab>3": the separator leaves blanks inside fields that are no more than numbers.
bool is_really_spaced(std::string_view text, char separator) {
  if (separator != ',' && separator != '\t') return false;
  std::size_t records = 0;
  std::size_t spaced = 0;
  const Sample by_separator = take_sample(text, separator, kRecordsToCompare);
  const Sample by_blanks = take_sample(text, kWhitespace, kRecordsToCompare);
  if (separator == '\t' && is_pair_before_tab(by_separator, by_blanks)) return true;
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

}  // namespace

Sample take_sample(std::string_view text, const Dialect& dialect, std::size_t most_records) {
  Sample sample;
  std::size_t data_records = 0;
  for (Tokenizer records(text, dialect); data_records < most_records && records.next();) {
    SampleRecord record{{records.fields().begin(), records.fields().end()},
                        records.starts_as_comment(),
                        records.line(),
                        records.next_line(),
                        static_cast<std::size_t>(records.position() - text.data()),
                        records.defect() == Defect::kSound};
    while (!record.fields.empty() && record.fields.back().empty()) record.fields.pop_back();
    data_records += record.is_data() ? 1 : 0;
    sample.push_back(std::move(record));
  }
  return sample;
}

std::size_t usual_width(const Sample& sample, std::size_t from) {
  std::map<std::size_t, std::size_t> counts;
  std::size_t usual = 0;
  for (std::size_t i = from; i < sample.size(); ++i) {
    if (!sample[i].is_data()) continue;
    // A tie goes to the later records, because titles come first.
    const std::size_t count = ++counts[sample[i].fields.size()];
    if (count >= counts[usual]) usual = sample[i].fields.size();
  }
  return usual;
}

char choose_separator(std::string_view text, const std::string& option) {
  for (const Separator& separator : kSeparators) {
    if (option == separator.name || option == std::string(1, separator.character)) return separator.character;
  }
  if (!option.empty()) {
    throw OptionError(
        fmt::format("--separator {} is not known; use comma, tab, semicolon, pipe or space", quote(option)));
  }

  char best = kWhitespace;
  Fit best_fit;
  for (const Separator& separator : kSeparators) {
    const Fit fit = fit_of(take_sample(text, separator.character, kRecordsToCompare));
    if (fit.has_header) return separator.character;
    if (separator.character == kWhitespace || 2 * fit.split < fit.records || fit.width < 2) continue;
    const bool commas_are_prose = text.find(", ") != std::string_view::npos;
    const bool splits_finer = separator.character == ',' && fit.width > best_fit.width && !commas_are_prose;
    if (fit.regular > best_fit.regular + (fit.width < best_fit.width ? fit.records : 0) ||
        (fit.regular == best_fit.regular && splits_finer)) {
      best = separator.character;
      best_fit = fit;
    }
  }
  return is_really_spaced(text, best) ? kWhitespace : best;
}

std::string_view separator_name(char separator) {
  return std::ranges::find(kSeparators, separator, &Separator::character)->name;
}

}  // namespace shoal
