#include "io/input/odd_ids.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <xxhash.h>

#include "io/ids/id_normalizer.hpp"
#include "io/ids/unwrapping.hpp"
#include "io/text/strings.hpp"
#include "parallel/sort.hpp"

namespace shoal {
namespace {

constexpr std::size_t kExamples = 3;

enum class Oddity : std::uint8_t { kNothing, kSeparator, kPlaceholder, kRounded, kWrapped, kWord };

bool is_placeholder(std::string_view id) {
  constexpr std::string_view kWords =
      " anonymous unknown <unknown> unavailable restricted private withheld - ? ";
  return is_null_word(id) ||
         (id.size() < 12 && kWords.find(' ' + lower_case(id) + ' ') != std::string_view::npos);
}

// As in 4.91511E+12.
bool is_rounded(std::string_view id) {
  const std::size_t mark = std::min(id.find("E+"), id.find("e+"));
  return mark != std::string_view::npos && is_digit(id[0]) && all_digits(id.substr(mark + 2));
}

// Blanks and commas are at home in names, and in phone numbers that begin as such.
bool has_separator(std::string_view id) {
  if (id.find_first_of("\t;|") != std::string_view::npos || id.find('@') != id.rfind('@')) return true;
  return id.find_first_of(" ,") != std::string_view::npos && id[0] != '0' &&
         id.find_first_not_of("0123456789 ,.") == std::string_view::npos &&
         !(is_grouped_phone_number(id) && (id.find(' ') != id.rfind(' ') || id.size() == 8));
}

Oddity oddity_of(std::string_view id) {
  if (id.empty()) return Oddity::kNothing;
  if (has_separator(id)) return Oddity::kSeparator;
  if (is_placeholder(id)) return Oddity::kPlaceholder;
  if (is_rounded(id)) return Oddity::kRounded;
  if (unwrapped(id) != trim(id) || (id.ends_with('>') && address_in(id) != id)) return Oddity::kWrapped;
  return std::ranges::none_of(id, is_digit) ? Oddity::kWord : Oddity::kNothing;
}

// The same for all spellings of an id. Of a phone number, that is its last digits, which no country alters.
std::uint64_t key_of(const IdNormalizer& normalized, std::string_view id) {
  constexpr std::size_t kOwnDigits = 9;
  std::string key = lower_case(normalized(id));
  if (!std::ranges::any_of(key, is_letter)) {
    const std::string_view digits =
        std::string_view(key).substr(std::min(key.find_first_not_of("+0"), key.size()));
    if (all_digits(digits))
      key = std::string(digits.substr(digits.size() - std::min(digits.size(), kOwnDigits)));
  }
  return XXH3_64bits(key.data(), key.size());
}

// Two numbers can end alike by chance. One of them must be the other with something in front.
bool are_one_id(const IdNormalizer& normalized, const std::string& a, const std::string& b) {
  // Two titles may be of one year.
  if (a.ends_with(')') && b.ends_with(')') && lower_case(a) != lower_case(b)) return false;
  const std::array spellings{lower_case(normalized(a)), lower_case(normalized(b))};
  const auto bare = [&](std::size_t i) {
    return std::string_view(spellings[i])
        .substr(std::min(spellings[i].find_first_not_of("+0"), spellings[i].size()));
  };
  const auto is_national = [&](std::size_t i) {
    return spellings[i].starts_with('0') && bare(1 - i).ends_with(bare(i));
  };
  return bare(0) == bare(1) || is_national(0) || is_national(1);
}

std::string with_examples(std::vector<std::string> examples, std::string_view remedy, std::string_view what) {
  const std::size_t count = examples.size();
  const auto shown = examples.begin() + static_cast<std::ptrdiff_t>(std::min(count, kExamples));
  std::ranges::partial_sort(examples, shown);
  return fmt::format("{}: {}{}; {}", what, fmt::join(examples.begin(), shown, ", "),
                     count > kExamples ? fmt::format(" and {} more", with_commas(count - kExamples)) : "",
                     remedy);
}

// Numbers that are all written in one way cannot be spellings of each other.
bool are_of_one_form(const Executor& executor, std::span<const Name> numbers) {
  const auto forms = reduce(
      executor, numbers.size(), kLightGrain, [&](std::size_t i) { return 1U << Names::form_of(numbers[i]); },
      std::bit_or<>{});
  return std::popcount(forms) <= 1;
}

std::vector<std::string> twins_among(const Executor& executor, const Names& names,
                                     std::span<const Name> ids) {
  struct Keyed {
    std::uint64_t key;
    Name name;
  };
  const IdNormalizer normalized;
  Array<Keyed> keyed = tabulate(executor, ids.size(), [&](std::size_t i) {
    return Keyed{key_of(normalized, names.text(ids[i])), ids[i]};
  });
  sort_by_key(executor, keyed, [](const Keyed& one) { return one.key; });
  std::vector<std::string> twins;
  for (std::size_t i = 1; i < keyed.size(); ++i) {
    if (keyed[i].key != keyed[i - 1].key) continue;
    const std::array texts{names.text(keyed[i - 1].name), names.text(keyed[i].name)};
    const auto [first, second] = std::minmax(texts[0], texts[1]);
    if (are_one_id(normalized, first, second))
      twins.push_back(fmt::format("{} beside {}", quote(first), quote(second)));
  }
  return twins;
}

}  // namespace

std::vector<std::string> warnings_about_ids(const Executor& executor, const Names& names,
                                            std::span<const Name> present, std::span<const Name> excluded,
                                            bool are_normalized) {
  const Array<Name> texts = filter<Name>(
      executor, names.stored(), [&](Name name) { return !std::ranges::binary_search(excluded, name); });
  const Array<Oddity> oddities =
      tabulate(executor, texts.size(), [&](std::size_t i) { return oddity_of(names.stored_text(texts[i])); });
  Array<Name> ids = filter(executor, present, [](Name name) { return !Names::is_stored(name); });
  std::vector<std::string> warnings;
  const auto warn = [&](Oddity oddity, std::string_view what, std::string_view remedy) {
    std::vector<std::string> examples;
    for (std::size_t i = 0; i < texts.size(); ++i) {
      if (oddities[i] == oddity) examples.push_back(quote(names.stored_text(texts[i])));
    }
    if (!examples.empty()) warnings.push_back(with_examples(std::move(examples), remedy, what));
  };
  warn(Oddity::kSeparator, "some ids have a separator in them",
       "if they are several fields, check --separator, and if they are several recipients, add "
       "--list-separator");
  warn(Oddity::kPlaceholder, "some ids stand for a missing value, and each has become one vertex",
       "leave them out with --exclude");
  warn(Oddity::kRounded, "some ids have been rounded by a spreadsheet, which merges different ones",
       "export them again as text");
  if (!are_normalized)
    warn(Oddity::kWrapped, "some ids have a name or a formula around them", "--normalize-ids takes that off");
  if (2 * texts.size() < ids.size())
    warn(Oddity::kWord, "some ids are words among numbers",
         "if they are no people, leave them out with --exclude");

  if (texts.empty() && are_of_one_form(executor, ids)) return warnings;
  ids.append(texts);
  if (std::vector<std::string> twins = twins_among(executor, names, ids); !twins.empty()) {
    warnings.push_back(with_examples(std::move(twins),
                                     are_normalized
                                         ? "give --country for national numbers; names that differ in case "
                                           "stay apart, and so do ids that an earlier release has saved"
                                         : "--normalize-ids unites phone numbers, addresses and "
                                           "accents, with --country for national numbers",
                                     "some ids differ only in their spelling, and are different vertices"));
  }
  return warnings;
}

}  // namespace shoal
