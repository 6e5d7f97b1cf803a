// strptime lacks %f, and reads %Z, %G and %V only to throw them away. So those fields are taken out of the
// text first. The rest must go through strptime in one call, since %p counts on the %I before it.
#include "io/time/pattern.hpp"

#include <ctime>

#include "io/text/numbers.hpp"
#include "io/text/strings.hpp"

namespace shoal {
namespace {

class PatternMatch {
 public:
  explicit PatternMatch(std::string_view text) : text_(text) {}

  std::optional<CalendarTime> by(std::string_view pattern) {
    for (std::size_t at = 0; at < pattern.size(); ++at) {
      if (pattern[at] != '%' || at + 1 == pattern.size()) {
        pattern_ += pattern[at];
        continue;
      }
      const char directive = pattern[++at];
      has_offset_ = has_offset_ || directive == 'z' || directive == 's';
      if (!contains("fZGgV", directive)) {
        pattern_ += {'%', directive};
      } else if (!take_out(directive)) {
        return std::nullopt;
      }
    }
    if (matched() != text_.size()) return std::nullopt;
    time_.year = parts_.tm_year + 1900;
    time_.month = parts_.tm_mon + 1;
    time_.day = parts_.tm_mday;
    time_.clock = ((parts_.tm_hour * 60 + parts_.tm_min) * 60 + parts_.tm_sec) * kSecond + fraction_;
    // %s gives the wall time of the process's own zone, with its offset.
    if (has_offset_) time_.offset = parts_.tm_gmtoff * kSecond;
    const int weekday = parts_.tm_wday == 0 ? 7 : parts_.tm_wday;
    if (week_ && !set_week_date(week_year_.value_or(time_.year), *week_, weekday, time_)) return std::nullopt;
    if (!week_ && week_year_) time_.year = *week_year_;
    return time_;
  }

 private:
  // Stands for a field in both, so that the digits on either side do not run together.
  static constexpr char kTakenOut = '\x1F';

  // How much of the text the pattern so far covers.
  std::optional<std::size_t> matched() {
    parts_ = {};
    parts_.tm_mday = parts_.tm_wday = 1;
    parts_.tm_year = 70;
    const char* rest = strptime(text_.c_str(), pattern_.c_str(), &parts_);
    return rest == nullptr ? std::nullopt : std::optional(static_cast<std::size_t>(rest - text_.c_str()));
  }

  bool take_out(char directive) {
    const std::optional<std::size_t> start = matched();
    if (!start) return false;
    std::string_view field = std::string_view(text_).substr(*start);
    field = field.substr(
        0, directive == 'Z' ? field.find_first_of(" )]") : field.find_first_not_of("0123456789"));
    if (directive == 'Z') {
      if (!set_zone(field, time_)) return false;
    } else if (directive == 'f') {
      fraction_ = static_cast<Micros>(parse_digits((std::string(field) + "000000").substr(0, 6)).value_or(0));
    } else {
      field = field.substr(0, directive == 'G' ? 4 : 2);
      if (field.empty()) return false;
      (directive == 'V' ? week_ : week_year_) =
          static_cast<int>(parse_digits(field).value_or(0)) + (directive == 'g' ? 2000 : 0);
    }
    text_.replace(*start, field.size(), 1, kTakenOut);
    pattern_ += kTakenOut;
    return true;
  }

  std::string text_;
  std::string pattern_;
  std::tm parts_{};
  CalendarTime time_;
  Micros fraction_ = 0;
  std::optional<int> week_;
  std::optional<int> week_year_;
  bool has_offset_ = false;
};

}  // namespace

std::optional<CalendarTime> parse_by_pattern(std::string_view text, std::string_view pattern) {
  return PatternMatch(text).by(pattern);
}

}  // namespace shoal
