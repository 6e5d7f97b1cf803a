// Times and periods. A time that is read must come back as it is written.
#include "io/time/period.hpp"
#include "tests/fuzz/harness.hpp"

int shoal::testing::fuzz_time(const std::uint8_t* data, std::size_t size) {
  const std::string text(as_text(data, size));
  Zone zone("Australia/Lord_Howe");
  Zone utc;
  for (const TimeFormat& format :
       {TimeFormat::guessed({&text, 1}), TimeFormat::named("mdy"), TimeFormat::named("excel"),
        TimeFormat::named("ymd"), TimeFormat::named("%G-W%V-%u %I%p %Z"),
        TimeFormat::named("%d %b %Y %T.%f %z")}) {
    const std::optional<Zone::Instant> read = format.parse(text, zone);
    if (!read) continue;
    const std::optional<Zone::Instant> again = TimeFormat::named("dmy").parse(utc.format(read->time), utc);
    if (!again || again->time != read->time) std::abort();
  }
  try {
    const Period period = Period::parse(text, "--every");
    const Micros now = 1712415600 * kSecond;
    const Micros start = period.step_start(now, zone);
    if (start > now || period.step_end(start, zone) <= start) std::abort();
  } catch (const OptionError&) {
    return 0;
  }
  return 0;
}
