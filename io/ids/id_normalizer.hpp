// --normalize-ids: one spelling for each phone number, mail address and name.
#pragma once

#include "io/ids/dialling_plan.hpp"
#include "io/text/names.hpp"

namespace shoal {

class IdNormalizer {
 public:
  // `country` is a calling code such as "49" or "+49", a region such as "DE", or empty. Throws OptionError.
  explicit IdNormalizer(std::string_view country = "");

  // A phone number as in "+4930123456", or as bare digits where its country is not known. An address without
  // the name beside it, and in lower case. Any other text composed, and without invisible marks.
  std::string operator()(std::string_view id) const;
  // The same for an id of digits. kNoName if the outcome needs storing.
  Name of_digits(Name id) const;

  // As releases before 1.2 spelled it, whose states and results are still about.
  std::string former_spelling(std::string_view id) const;
  // The ways of writing a number that those have turned into `id`.
  std::vector<std::string> written_as_formerly(const std::string& id) const;

 private:
  // Nothing if the digits are to stay as they are.
  std::optional<PhoneNumber> number_of(bool has_plus, std::string_view digits) const;
  std::optional<std::string> as_phone_number(std::string_view text) const;

  std::optional<DiallingPlan> home_;
};

}  // namespace shoal
