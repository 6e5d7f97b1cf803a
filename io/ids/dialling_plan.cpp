#include "io/ids/dialling_plan.hpp"

#include <algorithm>

#include "io/text/numbers.hpp"
#include "io/text/strings.hpp"

namespace shoal {

struct DiallingPlan::Metadata {
  std::string_view region;
  std::uint64_t code;
  std::size_t shortest;
  std::uint32_t lengths;
  std::string_view numbers;
  std::string_view exit_code;
  std::string_view national_prefix;
  std::string_view replacement;
  std::size_t replacing_group;
  std::string_view long_numbers;
};

namespace {

// Of the regions that share a calling code, the main one comes first.
constexpr auto kPlans = std::to_array<DiallingPlan::Metadata>({
#include "io/ids/dialling_plans.inc"
});

constexpr std::size_t kCallingCodes = 1000;
// With more digits and no prefix, a number may as well be a foreign one that lacks its +.
constexpr std::size_t kLongestSurelyNational = 10;

}  // namespace

DiallingPlan::DiallingPlan(const Metadata& metadata)
    : code_(std::to_string(metadata.code)),
      shortest_(metadata.shortest),
      lengths_(metadata.lengths),
      numbers_(metadata.numbers),
      exit_code_(metadata.exit_code),
      national_prefix_(metadata.national_prefix),
      replacement_(metadata.replacement),
      replacing_group_(metadata.replacing_group),
      long_numbers_(metadata.long_numbers) {}

std::optional<DiallingPlan> DiallingPlan::of(std::string_view country) {
  const std::uint64_t code = parse_digits(country.substr(country.starts_with('+') ? 1 : 0)).value_or(0);
  for (const Metadata& plan : kPlans) {
    if (code == 0 ? lower_case(plan.region) == lower_case(country) : plan.code == code)
      return DiallingPlan(plan);
  }
  if (code == 0 || code >= kCallingCodes) return std::nullopt;
  return DiallingPlan({"", code, kShortestPhoneNumber, 0x7F0, R"([1-9]\d{3,9})", "00", "0", "", 0, ""});
}

const DiallingPlan* DiallingPlan::for_front_of(std::string_view digits) {
  static const std::vector<std::optional<DiallingPlan>> by_code = [] {
    std::vector<std::optional<DiallingPlan>> plans(kCallingCodes);
    for (const Metadata& plan : kPlans) {
      if (!plans[plan.code]) plans[plan.code].emplace(plan);
    }
    return plans;
  }();
  std::size_t code = 0;
  for (const char digit : digits.substr(0, digits.starts_with('0') ? 0 : 3)) {
    code = 10 * code + static_cast<std::size_t>(digit - '0');
    if (const std::optional<DiallingPlan>& plan = by_code[code]) return &*plan;
  }
  return nullptr;
}

// What looks like a prefix stays, if only with it the digits are a number.
PhoneNumber DiallingPlan::without_prefix(std::string_view national) const {
  PhoneNumber bare;
  const std::optional<DigitPattern::Match> prefix = national_prefix_.match_front(national);
  if (prefix && prefix->length > 0) {
    if (replacing_group_ > 0 && !prefix->groups[national_prefix_.last_group()].empty()) {
      bare.append(replacement_);
      bare.append(prefix->groups[replacing_group_]);
    }
    bare.append(national.substr(prefix->length));
    if (!numbers_.matches(national) || numbers_.matches(bare.digits())) return bare;
  }
  bare.size = 0;
  bare.append(national);
  return bare;
}

PhoneNumber DiallingPlan::as_national(std::string_view national) const {
  const PhoneNumber bare = without_prefix(national);
  PhoneNumber number;
  number.append(code_);
  number.append(has_length(bare.size) || is_too_long(bare.size) ? bare.digits() : national);
  return number;
}

PhoneNumber DiallingPlan::international(std::string_view digits) {
  if (const DiallingPlan* plan = for_front_of(digits))
    return plan->as_national(digits.substr(plan->code_.size()));
  PhoneNumber number;
  number.append(digits);
  return number;
}

bool DiallingPlan::is_possible(std::string_view international_digits) {
  const DiallingPlan* plan = for_front_of(international_digits);
  if (plan == nullptr) return false;
  const std::string_view national = international_digits.substr(plan->code_.size());
  return plan->has_length(national.size()) && plan->numbers_.matches(national);
}

bool DiallingPlan::begins_with_own_code(std::string_view digits) const {
  if (!digits.starts_with(code_)) return false;
  if (is_too_long(digits.size())) return true;
  // Where both readings are numbers, libphonenumber takes the national one. But so long a one is rare.
  const bool may_be_national =
      numbers_.matches(digits) && (digits.size() <= kLongestSurelyNational || long_numbers_.matches(digits));
  return !may_be_national && numbers_.matches(without_prefix(digits.substr(code_.size())).digits());
}

std::optional<PhoneNumber> DiallingPlan::dialled(std::string_view digits) const {
  if (digits.size() < shortest_) return std::nullopt;
  if (const auto exit = exit_code_.match_front(digits);
      exit && digits.size() >= exit->length + shortest_ - 1 && exit->length < digits.size() &&
      digits[exit->length] != '0')
    return international(digits.substr(exit->length));
  if (begins_with_own_code(digits)) return as_national(digits.substr(code_.size()));
  const PhoneNumber number = as_national(digits);
  const std::string_view national = number.digits().substr(code_.size());
  if (digits.size() < kShortestPhoneNumber)
    return numbers_.matches(national) || is_possible(number.digits()) ? std::optional(number) : std::nullopt;

  // libphonenumber has no such cases, but exchanges write 00 for + wherever they are, or leave the + out.
  if (digits.starts_with("00") && !numbers_.matches(national)) return international(digits.substr(2));
  if (digits.size() <= kLongestSurelyNational || digits[0] == '0' || long_numbers_.matches(digits))
    return number;
  const bool fits_here = numbers_.matches(national) || is_possible(number.digits());
  if (fits_here && (national != digits || digits.starts_with(code_))) return number;
  const PhoneNumber foreign = international(digits);
  return is_possible(foreign.digits()) || (!fits_here && for_front_of(digits) == nullptr) ? foreign : number;
}

}  // namespace shoal
