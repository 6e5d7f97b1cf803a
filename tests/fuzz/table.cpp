// Graphs, logs and change logs, with the unpacking, decoding and guessing in front of them.
#include "tests/fuzz/harness.hpp"

int shoal::testing::fuzz_table(const std::uint8_t* data, std::size_t size) {
  for (const Content content : {Content::kGraph, Content::kLog, Content::kChanges})
    read_all(as_text(data, size), content, {});
  read_all(as_text(data, size), Content::kLog,
           {.until = "4", .where = "1!=0", .exclude = "2", .normalize_ids = true});
  read_all(as_text(data, size), Content::kLog, {.normalize_ids = true, .country = "54", .merge_legs = true});
  read_all(as_text(data, size), Content::kGraph,
           {.normalize_ids = true, .country = "BR", .list_separator = ";"});
  return 0;
}
