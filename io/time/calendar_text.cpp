#include "io/time/calendar_text.hpp"

#include <date/date.h>

#include <array>

#include "io/text/strings.hpp"

namespace shoal {
namespace {

constexpr std::array<std::string_view, 12> kMonths{"january",   "february", "march",    "april",
                                                   "may",       "june",     "july",     "august",
                                                   "september", "october",  "november", "december"};
constexpr std::array<std::string_view, 7> kWeekdays{"monday", "tuesday",  "wednesday", "thursday",
                                                    "friday", "saturday", "sunday"};

struct NamedOffset {
  std::string_view name;
  int hours;
};

// Those of RFC 2822, and Europe's, which mean nothing else.
constexpr std::array<NamedOffset, 14> kNamedOffsets{{{"est", -5},
                                                     {"edt", -4},
                                                     {"cst", -6},
                                                     {"cdt", -5},
                                                     {"mst", -7},
                                                     {"mdt", -6},
                                                     {"pst", -8},
                                                     {"pdt", -7},
                                                     {"wet", 0},
                                                     {"west", 1},
                                                     {"cet", 1},
                                                     {"cest", 2},
                                                     {"eet", 2},
                                                     {"eest", 3}}};

// From 1, or 0 if the word is not the start of any of the names.
template <std::size_t kCount>
int number_of(const std::string& word, const std::array<std::string_view, kCount>& names) {
  const auto* found =
      std::ranges::find_if(names, [&](std::string_view name) { return name.starts_with(word); });
  return word.size() < 3 || found == names.end() ? 0 : static_cast<int>(found - names.begin()) + 1;
}

class Cursor {
 public:
  explicit Cursor(std::string_view text) : rest_(text) {}

  std::string_view rest() const { return rest_; }
  char peek(std::size_t ahead = 0) const { return ahead < rest_.size() ? rest_[ahead] : '\0'; }

  bool take(std::string_view wanted) {
    const bool there = rest_.starts_with(wanted);
    if (there) rest_.remove_prefix(wanted.size());
    return there;
  }

  // No-break spaces count as spaces.
  void skip(std::string_view any_of) {
    while (!rest_.empty() &&
           (contains(any_of, peek()) ? take(rest_.substr(0, 1)) : take("\u00A0") || take("\u202F"))) {
    }
  }

  std::size_t digits_ahead() const {
    std::size_t count = 0;
    while (is_digit(peek(count))) ++count;
    return count;
  }

  // The digits must be there.
  int number(std::size_t digits) {
    int value = 0;
    for (std::size_t i = 0; i < digits; ++i) value = value * 10 + (rest_[i] - '0');
    rest_.remove_prefix(digits);
    return value;
  }

  Micros fraction() {
    Micros micros = 0;
    for (Micros unit = kSecond / 10; is_digit(peek()); unit /= 10) micros += unit * number(1);
    return micros;
  }

  std::string word() {
    std::size_t length = 0;
    while (is_letter(peek(length))) ++length;
    std::string lowered = lower_case(rest_.substr(0, length));
    rest_.remove_prefix(length);
    return lowered;
  }

 private:
  std::string_view rest_;
};

// False if the hour does not go with it.
bool apply_meridiem(Cursor& cursor, int& hour) {
  cursor.skip(" ");
  const char half = static_cast<char>(cursor.peek() | 0x20);
  if (half != 'a' && half != 'p') return true;
  Cursor ahead = cursor;
  std::string word = ahead.word();
  ahead.take(".");
  if (word.size() == 1) word += ahead.word();
  ahead.take(".");
  if (word != "am" && word != "pm") return true;
  cursor = ahead;
  if (hour > 12) return false;
  hour = hour % 12 + (half == 'p' ? 12 : 0);
  return true;
}

std::optional<Micros> read_clock(Cursor& cursor) {
  std::array<int, 3> parts{};
  std::size_t count = 0;
  const std::size_t digits = cursor.digits_ahead();
  if (digits == 4 || digits == 6) {
    while (count < digits / 2) parts[count++] = cursor.number(2);
  } else if (digits == 1 || digits == 2) {
    parts[count++] = cursor.number(digits);
    const std::string_view mark = cursor.peek() == '.' ? "." : ":";
    while (count < parts.size() && cursor.take(mark)) {
      if (cursor.digits_ahead() != 2) return std::nullopt;
      parts[count++] = cursor.number(2);
    }
  } else {
    return std::nullopt;
  }
  // A fraction is of the last part that is there.
  constexpr std::array<Micros, 3> kSecondsIn{3600, 60, 1};
  const Micros fraction =
      cursor.take(".") || cursor.take(",") ? cursor.fraction() * kSecondsIn[count - 1] : 0;
  if (!apply_meridiem(cursor, parts[0]) || parts[1] > 59 || parts[2] > 60) return std::nullopt;
  const Micros clock = ((parts[0] * 60 + parts[1]) * 60 + parts[2]) * kSecond + fraction;
  return parts[0] < 24 || clock == kDay ? std::optional(clock) : std::nullopt;
}

// The numbers of a date as they were written, and its month if that was a word.
struct DateParts {
  std::array<int, 3> numbers{};
  std::array<std::size_t, 3> widths{};
  std::size_t count = 0;
  int named_month = 0;

  bool is_whole() const { return count == (named_month == 0 ? 3 : 2); }
  int year_at(std::size_t i) const {
    return widths[i] == 4 ? numbers[i] : numbers[i] + (numbers[i] < 69 ? 2000 : 1900);
  }
};

bool settle_date(const DateParts& parts, CalendarTime& time) {
  const std::size_t last = parts.count - 1;
  const bool year_first = parts.widths[0] == 4;
  if (!year_first && parts.widths[last] != 2 && parts.widths[last] != 4) return false;
  time.year = parts.year_at(year_first ? 0 : last);
  time.month = parts.named_month != 0 ? parts.named_month : parts.numbers[1];
  time.day = parts.numbers[year_first ? last : 0];
  time.order_is_open = !year_first && parts.named_month == 0;
  return time.day <= 31 && time.month <= 31;
}

bool read_date_word(Cursor& cursor, DateParts& parts) {
  const std::string word = cursor.word();
  if (parts.named_month == 0 && parts.count < 2 && number_of(word, kMonths) != 0) {
    parts.named_month = number_of(word, kMonths);
    return true;
  }
  if (parts.count == 0) return number_of(word, kWeekdays) != 0;
  return word == "st" || word == "nd" || word == "rd" || word == "th";
}

void set_date(date::sys_days days, CalendarTime& time) {
  const date::year_month_day day(days);
  time.year = static_cast<int>(day.year());
  time.month = static_cast<int>(static_cast<unsigned>(day.month()));
  time.day = static_cast<int>(static_cast<unsigned>(day.day()));
}

// As in 2024-W09-5, 2024W095, 2024-W09 and 2024-061.
bool read_week_or_ordinal_date(Cursor& given, CalendarTime& time) {
  Cursor cursor = given;
  const bool is_packed_ordinal = cursor.digits_ahead() == 7 && cursor.peek(7) == 'T';
  if (cursor.digits_ahead() != 4 && !is_packed_ordinal) return false;
  const int year = cursor.number(4);
  const bool has_dash = cursor.take("-");
  if (cursor.take("W")) {
    if (cursor.digits_ahead() != 2 && cursor.digits_ahead() != 3) return false;
    const int week = cursor.number(2);
    cursor.take("-");
    if (!set_week_date(year, week, cursor.digits_ahead() == 1 ? cursor.number(1) : 1, time)) return false;
  } else {
    if (cursor.digits_ahead() != 3 || !(has_dash || is_packed_ordinal) || cursor.peek(3) == '-') return false;
    set_date(date::sys_days(date::year(year) / 1 / 1) + date::days(cursor.number(3) - 1), time);
    if (time.year != year) return false;
  }
  given = cursor;
  return true;
}

bool read_date(Cursor& cursor, CalendarTime& time, bool& has_clock) {
  if (read_week_or_ordinal_date(cursor, time)) return true;
  DateParts parts;
  const auto read_number = [&](std::size_t width) {
    parts.widths[parts.count] = width;
    parts.numbers[parts.count++] = cursor.number(width);
  };
  if (const std::size_t packed = cursor.digits_ahead(); packed == 8 || packed == 12 || packed == 14) {
    for (const std::size_t width : {4U, 2U, 2U}) read_number(width);
  }
  while (!parts.is_whole()) {
    cursor.skip(" ,-/.");
    const std::size_t digits = cursor.digits_ahead();
    if (digits > 4 || (digits == 0 && !read_date_word(cursor, parts))) return false;
    if (digits == 0) continue;
    if (parts.named_month == 0 || parts.count != 1 || cursor.peek(digits) != ':' || digits > 2 || has_clock) {
      read_number(digits);
      continue;
    }
    // As `date` prints it: the clock, perhaps a zone, and only then the year.
    const std::optional<Micros> clock = read_clock(cursor);
    if (!clock) return false;
    time.clock = *clock;
    has_clock = true;
    const std::string_view zone = cursor.rest().substr(0, cursor.rest().find(' '));
    if (set_zone(zone, time)) cursor.take(zone);
  }
  return settle_date(parts, time);
}

// The usual case, 2014-03-01T08:30:00, needs no searching.
bool read_plain_iso(std::string_view text, CalendarTime& time) {
  if (text.size() != 19 && (text.size() != 20 || text[19] != 'Z')) return false;
  bool fits = text[4] == '-' && text[7] == '-' && (text[10] == 'T' || text[10] == ' ') && text[13] == ':' &&
              text[16] == ':';
  const auto pair_at = [&](std::size_t at) {
    fits &= is_digit(text[at]) && is_digit(text[at + 1]);
    return (text[at] - '0') * 10 + (text[at + 1] - '0');
  };
  time.year = pair_at(0) * 100 + pair_at(2);
  time.month = pair_at(5);
  time.day = pair_at(8);
  const std::array clock{pair_at(11), pair_at(14), pair_at(17)};
  time.clock = ((clock[0] * 60 + clock[1]) * 60 + clock[2]) * kSecond;
  if (text.size() == 20) time.offset = 0;
  return fits && clock[0] < 24 && clock[1] < 60 && clock[2] < 60;
}

}  // namespace

std::optional<Micros> CalendarTime::wall_time() const {
  const date::year_month_day date{date::year(year), date::month(static_cast<unsigned>(month)),
                                  date::day(static_cast<unsigned>(day))};
  if (!date.ok()) return std::nullopt;
  return date::sys_days(date).time_since_epoch().count() * kDay + clock;
}

std::optional<Zone::Instant> CalendarTime::instant(Zone& zone) const {
  const std::optional<Micros> wall = wall_time();
  if (!wall) return std::nullopt;
  if (!offset && zone_name.empty()) return zone.to_utc(*wall);
  std::optional<Micros> ahead = offset ? offset : zone.offset_called(zone_name, *wall);
  for (const NamedOffset& known : kNamedOffsets) {
    if (!ahead && known.name == zone_name) ahead = known.hours * kHour;
  }
  return ahead ? std::optional(Zone::Instant{*wall - *ahead, Zone::Fit::kOnce}) : std::nullopt;
}

bool set_week_date(int year, int week, int weekday, CalendarTime& time) {
  // A week belongs to the year of its Thursday.
  const date::sys_days thursday =
      date::sys_days(date::year(year) / 1 / date::Thursday[1]) + date::days(7 * (week - 1));
  set_date(thursday + date::days(weekday - 4), time);
  return weekday >= 1 && weekday <= 7 && date::year_month_day(thursday).year() == date::year(year);
}

bool set_zone(std::string_view text, CalendarTime& time) {
  // Mail and Java repeat the zone in brackets. Others have it only there, perhaps with a city after it.
  if (const std::size_t open = text.find_first_of("(["), close = text.find_first_of(")]", open);
      close != std::string_view::npos)
    text = trim(open > 0 ? text.substr(0, open) : text.substr(1, close - 1));
  if ((time.offset = parse_offset(text))) return true;
  const auto is_capital = [](char c) { return c >= 'A' && c <= 'Z'; };
  if (text.size() < 3 || text.size() > 5 || !std::ranges::all_of(text, is_capital)) return false;
  time.zone_name = lower_case(text);
  return true;
}

std::optional<Micros> parse_offset(std::string_view text) {
  Cursor cursor(text);
  const std::string word = cursor.word();
  if (!word.empty() && word != "z" && word != "ut" && word != "utc" && word != "gmt") return std::nullopt;
  if (cursor.rest().empty()) return word.empty() ? std::nullopt : std::optional<Micros>(0);
  const bool behind = cursor.take("-");
  const std::size_t digits = behind || cursor.take("+") ? cursor.digits_ahead() : 0;
  if (digits != 1 && digits != 2 && digits != 4) return std::nullopt;
  const int hours = cursor.number(std::min<std::size_t>(digits, 2));
  cursor.take(":");
  const int minutes = cursor.digits_ahead() == 2 ? cursor.number(2) : 0;
  if (!cursor.rest().empty() || hours > 14 || minutes > 59) return std::nullopt;
  return (behind ? -60 : 60) * kSecond * (hours * 60 + minutes);
}

std::optional<CalendarTime> parse_calendar_time(std::string_view text) {
  CalendarTime time;
  if (read_plain_iso(text, time)) return time;
  time = {};
  Cursor cursor(text);
  bool has_clock = false;
  if (!read_date(cursor, time, has_clock)) return std::nullopt;
  cursor.skip(" ,_:");
  if (!is_letter(cursor.peek(1))) cursor.skip(" Tt");
  cursor.take("at ");
  if (!has_clock && is_digit(cursor.peek())) {
    const std::optional<Micros> clock = read_clock(cursor);
    if (!clock) return std::nullopt;
    time.clock = *clock;
  }
  if (!cursor.rest().empty() && !set_zone(cursor.rest(), time)) return std::nullopt;
  return time;
}

bool is_clock_time(std::string_view text) {
  Cursor cursor(text);
  return contains(text, ':') && read_clock(cursor) && (cursor.rest().empty() || parse_offset(cursor.rest()));
}

}  // namespace shoal
