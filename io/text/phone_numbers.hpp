// One spelling for each phone number.
#pragma once

#include <string>
#include <string_view>

namespace shoal {

class IdNormalizer {
 public:
  // `country` is a calling code such as "49" or "+49", or empty. Throws OptionError.
  explicit IdNormalizer(std::string_view country = "");

  // As in "+4930123456" where the country is known, and bare digits where it is not. Any other id comes back
  // as it is.
  std::string operator()(std::string_view id) const;

 private:
  std::string with_country(std::string digits) const;

  std::string country_;
};

}  // namespace shoal
