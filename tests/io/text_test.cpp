#include <gtest/gtest.h>

#include <cmath>

#include <set>

#include "core/generators/random.hpp"
#include "io/text/csv.hpp"
#include "io/text/digits.hpp"
#include "io/text/strings.hpp"
#include "run/ids/vertex_table.hpp"
#include "tests/support/files.hpp"
#include "tests/support/model.hpp"

namespace shoal::testing {
namespace {

TEST(Csv, ComesBackAsItWentInAcrossAnyChunkSize) {
  Random random(50);
  std::vector<std::vector<std::string>> records(200);
  std::string text;
  for (std::vector<std::string>& record : records) {
    for (int i = 0; i < 3; ++i) {
      std::string& field = record.emplace_back();
      for (std::size_t length = 1 + random.below(6); field.size() < length;)
        field += std::string_view("ab\",\n\r #'=+@1")[random.below(13)];
      append_csv_field(text, field);
      text += i < 2 ? "," : std::array{"\n", "\r\n", "\r"}[random.below(3)];
    }
  }
  for (const std::size_t chunk_size : {1U, 2U, 7U, 64U, 100000U}) {
    TextFile file = text_input(text).open({});
    std::vector<std::vector<std::string>> found;
    for (Chunk chunk = file.next_chunk(',', chunk_size); !chunk.bytes.empty();
         chunk = file.next_chunk(',', chunk_size)) {
      for (Tokenizer tokens(chunk.text(), ','); tokens.next();) {
        found.emplace_back();
        for (const std::string_view field : tokens.fields()) found.back().emplace_back(unguard(field));
      }
    }
    EXPECT_EQ(found, records) << "chunks of " << chunk_size;
  }
}

TEST(Csv, GuardsFormulasAndNothingElse) {
  const auto written = [](std::string_view text) {
    std::string out;
    append_csv_field(out, text);
    return out;
  };
  for (const std::string formula : {"=1+1", "+cmd|x", "-2+3", "@SUM(A1)", "'=x"})
    EXPECT_EQ(written(formula), "'" + formula);
  for (const std::string plain : {"+905550000001", "-3.5", "@ann_lee", "a=b", "'tis"})
    EXPECT_EQ(written(plain), plain);
}

TEST(Numbers, AreReadInOneWayOrNotAtAll) {
  EXPECT_EQ(parse_number("1234567890123"), 1234567890123.0);
  EXPECT_EQ(parse_number("0,25"), 0.25);
  EXPECT_EQ(parse_number("1.234,5"), 1234.5);
  EXPECT_EQ(parse_number("1,234", DecimalMark::kPoint), 1234.0);
  EXPECT_EQ(parse_number("1,234", DecimalMark::kComma), 1.234);
  for (const char* text : {"1,234", "", "1e", "12345678x", "1,2,3", "+-1"})
    EXPECT_EQ(parse_number(text), std::nullopt) << text;
}

TEST(Strings, SortNaturally) {
  std::vector<std::string> names{"day10", "day2", "day01", "day", "day1"};
  std::ranges::sort(names, natural_less);
  EXPECT_EQ(names, (std::vector<std::string>{"day", "day01", "day1", "day2", "day10"}));
}

TEST(Names, KeepEveryIdApartAndAsItWas) {
  Names names;
  std::set<Name> codes;
  for (const std::string id : {"7", "007", "+7", "-7", "0", "00", "-0", "7.0", "+", "+905550000001",
                               "4294967297", "9223372036854775807", "9223372036854775808",
                               "18446744073709551616", "00000000000000007", "ann", "Ann"}) {
    EXPECT_EQ(names.text(names.code(id)), id);
    EXPECT_TRUE(codes.insert(names.code(id)).second) << id;
  }
}

TEST(VertexTable, NumbersByIdAndReusesSlots) {
  Names names;
  VertexTable table;
  Array<Vertex> fresh;
  const Array<Name> first{names.code("zoe"), names.code("ann"), 5, names.code("zoe")};
  EXPECT_EQ(table.admit(Executor(2), names, first, fresh), (Array<Vertex>{2, 1, 0, 2}));
  for (Name newcomer = 100; newcomer < 1000; ++newcomer) {
    table.release(Executor(), Array<Vertex>{0});
    ASSERT_EQ(table.admit(Executor(), names, Array<Name>{first[0], newcomer}, fresh), (Array<Vertex>{2, 0}));
  }
  EXPECT_EQ(table.find(5), kNone);
}

TEST(VertexTable, FindsThoseWhoStayAfterManyHaveLeftAtOnce) {
  const Executor executor = eager(3);
  Random random(5);
  Names names;
  VertexTable table;
  Array<Name> ids;
  for (Name i = 0; i < 5000; ++i) ids.push_back((random.below(1 << 30) << 13) + i + (Name{1} << 50));
  Array<Vertex> fresh;
  const Array<Vertex> slots = table.admit(executor, names, ids, fresh);
  table.release(executor, std::span(slots).first(3000));
  for (std::size_t i = 0; i < ids.size(); ++i) ASSERT_EQ(table.find(ids[i]), i < 3000 ? kNone : slots[i]);
}

TEST(Names, GiveATextOneCodeFromAllThreads) {
  Names names;
  const auto text = [](std::size_t i) { return "user-" + std::to_string(i % 3000); };
  const Array<Name> codes = tabulate(eager(4), 12000, [&](std::size_t i) { return names.code(text(i)); });
  for (std::size_t i = 0; i < codes.size(); ++i) {
    ASSERT_EQ(codes[i], codes[i % 3000]);
    ASSERT_EQ(names.text(codes[i]), text(i));
  }
}

TEST(Numbers, AreWrittenAsTheLibraryWritesThem) {
  Random random(8);
  for (unsigned i = 0; i < 5000; ++i) {
    const std::uint64_t value = i < 101 ? i : (random.below(UINT64_MAX) >> i % 64);
    const unsigned width = 1 + i % 21;
    std::string expected = std::to_string(value);
    expected.insert(0, width - std::min<std::size_t>(width, expected.size()), '0');
    std::array<char, 2 * kRoomForNumber> room{};
    ASSERT_EQ(std::string(room.data(), put_number(room.data(), value, width)), expected);
  }
}

TEST(Numbers, BeyondTheRangeOfADoubleAreZeroOrInfinite) {
  EXPECT_EQ(parse_number("1e-999"), 0);
  EXPECT_EQ(parse_number("0." + std::string(400, '0') + "1"), 0);
  EXPECT_EQ(parse_number("-1E+999"), -HUGE_VAL);
  EXPECT_EQ(parse_number(std::string(400, '9')), HUGE_VAL);
}

}  // namespace
}  // namespace shoal::testing
