#include "io/table/sample.hpp"

#include <fmt/format.h>

#include <array>
#include <map>

#include "io/table/column_names.hpp"
#include "io/table/mixed_blanks.hpp"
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

}  // namespace

Sample take_sample(std::string_view text, const Dialect& dialect, std::size_t most_records) {
  Sample sample;
  std::size_t taken = 0;
  for (Tokenizer records(text, dialect, kMostFields + 1); taken < most_records && records.next();) {
    SampleRecord record{{records.fields().begin(), records.fields().end()},
                        records.starts_as_comment(),
                        records.line(),
                        records.next_line(),
                        static_cast<std::size_t>(records.position() - text.data()),
                        records.defect() == Defect::kSound,
                        records.record().starts_with('"')};
    while (!record.fields.empty() && record.fields.back().empty()) record.fields.pop_back();
    taken += record.is_data() ? 1 : 0;
    sample.push_back(std::move(record));
  }
  return sample;
}

Sample data_records(Sample sample) {
  std::erase_if(sample, [](const SampleRecord& record) { return !record.is_data(); });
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

std::optional<char> separator_called(std::string_view name) {
  for (const Separator& separator : kSeparators) {
    if (name == separator.name || name == std::string(1, separator.character)) return separator.character;
  }
  return std::nullopt;
}

char choose_separator(std::string_view text, const std::string& option) {
  if (const std::optional<char> given = separator_called(option)) return *given;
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
