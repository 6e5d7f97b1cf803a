#include <gtest/gtest.h>

#include "io/time/period.hpp"
#include "io/time/time_format.hpp"
#include "shoal/errors.hpp"

namespace shoal::testing {
namespace {

std::string read_time(const std::string& text, const std::string& format = "",
                      const std::string& zone_name = "UTC") {
  Zone zone(zone_name);
  const auto instant =
      (format.empty() ? TimeFormat::guessed({&text, 1}) : TimeFormat::named(format)).parse(text, zone);
  return instant && instant->fit != Zone::Fit::kSkipped ? Zone().format(instant->time) : "";
}

TEST(Times, MeanTheSameInEveryForm) {
  for (const char* text : {"1395347400",
                           "1395347400.0",
                           "1395347400000",
                           "1395347400000000",
                           "1395347400000000000",
                           "20140320203000",
                           "201403202030",
                           "2014-03-20T20:30:00Z",
                           "2014-03-20 20:30",
                           "2014-03-20T23:30:00+03:00",
                           "2014-03-20 15:30:00.000 -0500",
                           "20140320T203000Z",
                           "2014/03/20 20:30:00 UTC",
                           "20/03/2014 20:30",
                           "20.03.14 20:30:00",
                           "3/20/2014 8:30 PM",
                           "20-Mar-2014 08:30:00 p.m.",
                           "March 20th, 2014 at 8:30pm",
                           "Thu, 20 Mar 2014 20:30:00 GMT",
                           "Thu Mar 20 20:30:00 UTC 2014",
                           "20/Mar/2014:21:30:00 +0100",
                           "2014-03-20t20:30:00z",
                           "Thu, 20 Mar 2014 13:30:00 -0700 (PDT)",
                           "20 Mar 2014 15:30 EST",
                           "20 Mar 2014 20:30 UT",
                           "2014-W12-4T20:30",
                           "2014W124T2030",
                           "2014-079T20:30:00",
                           "2014079T2030"}) {
    EXPECT_EQ(read_time(text), "2014-03-20T20:30:00Z") << text;
  }
  EXPECT_EQ(read_time("1289241911.72836"), "2010-11-08T18:45:11.72836Z");
  EXPECT_EQ(read_time("6/1/2006 12:08 AM", "mdy"), "2006-06-01T00:08:00Z");
  EXPECT_EQ(read_time("41718.854167", "excel"), "2014-03-20T20:30:00Z");
  EXPECT_EQ(read_time("14|03|20 20h30m01.5", "%y|%m|%d %Hh%Mm%S.%f"), "2014-03-20T20:30:01.5Z");
  EXPECT_EQ(read_time("2014-03-20T08:30.5"), "2014-03-20T08:30:30Z");
  EXPECT_EQ(read_time("2020-W53-7", "%G-W%V-%u"), "2021-01-03T00:00:00Z");
  EXPECT_EQ(read_time("2014-03-20 15:30 EST", "%F %R %Z"), "2014-03-20T20:30:00Z");
  EXPECT_EQ(read_time("2014-03-21 04:30 CST", "%F %R %Z", "Asia/Shanghai"), "2014-03-20T20:30:00Z");
  EXPECT_EQ(read_time("2014-03-20 15:30 XYZ", "%F %R %Z"), "");
}

TEST(Times, ThatDoNotExistAreRefused) {
  for (const char* text : {"2014-02-30", "2014-03-20 25:00", "13/13/2014", "3/20/2014 13:00 PM",
                           "2014-03-20 10:00 IST", "2014-W53-1", "2014-366", "6/1/2006", "soon", "nan", ""}) {
    EXPECT_EQ(read_time(text), "") << text;
  }
}

TEST(Times, FollowDaylightSaving) {
  EXPECT_EQ(read_time("2024-01-15 12:00", "", "Europe/Berlin"), "2024-01-15T11:00:00Z");
  EXPECT_EQ(read_time("2024-07-15 12:00", "", "Europe/Berlin"), "2024-07-15T10:00:00Z");
  EXPECT_EQ(read_time("2024-03-31 02:30", "", "Europe/Berlin"), "");
  EXPECT_THROW(Zone("Mars/Olympus"), OptionError);
}

std::string step_around(const std::string& text, const char* every, const std::string& zone_name = "UTC") {
  Zone zone(zone_name);
  const Period period = Period::parse(every, "--every");
  const Micros start =
      period.step_start(TimeFormat::named("dmy").parse(text, zone).value_or(Zone::Instant{}).time, zone);
  return zone.format(start) + " " + zone.format(period.step_end(start, zone));
}

TEST(Steps, AlignToTheCalendar) {
  EXPECT_EQ(step_around("2024-02-29 13:00", "1w"), "2024-02-26T00:00:00Z 2024-03-04T00:00:00Z");
  EXPECT_EQ(step_around("2024-02-29 13:00", "7d"), "2024-02-29T00:00:00Z 2024-03-07T00:00:00Z");
  EXPECT_EQ(step_around("2024-02-29 13:00", "3mo"), "2024-01-01T00:00:00Z 2024-04-01T00:00:00Z");
  EXPECT_EQ(step_around("1969-12-31 23:59", "1.5h"), "1969-12-31T22:30:00Z 1970-01-01T00:00:00Z");
  EXPECT_EQ(step_around("2024-03-31 13:00", "1d", "Europe/Berlin"),
            "2024-03-31T00:00:00+01:00 2024-04-01T00:00:00+02:00");
  EXPECT_EQ(step_around("2024-10-27 02:30", "1h", "Europe/Berlin"),
            "2024-10-27T02:00:00+02:00 2024-10-27T02:00:00+01:00");
}

TEST(Periods, ThatMakeNoSenseAreRefused) {
  for (const char* text :
       {"", "0", "0d", "-1d", "d", "1x", "1M", "1.5mo", "0.5rows", "nan", "1e99d", "99999y"}) {
    EXPECT_THROW(Period::parse(text, "--every"), OptionError) << text;
  }
}

}  // namespace
}  // namespace shoal::testing
