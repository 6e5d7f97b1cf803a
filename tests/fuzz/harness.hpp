// Whatever the bytes, a reader gives rows or throws one of Shoal's errors.
#pragma once

#include "io/input/odd_ids.hpp"
#include "io/input/reader.hpp"
#include "io/text/strings.hpp"
#include "tests/support/files.hpp"

namespace shoal::testing {

int fuzz_communities(const std::uint8_t* data, std::size_t size);
int fuzz_graph_formats(const std::uint8_t* data, std::size_t size);
int fuzz_state(const std::uint8_t* data, std::size_t size);
int fuzz_table(const std::uint8_t* data, std::size_t size);
int fuzz_time(const std::uint8_t* data, std::size_t size);

inline std::string_view as_text(const std::uint8_t* data, std::size_t size) {
  return {reinterpret_cast<const char*>(data), size};
}

// Small chunks, so that short inputs cross their borders.
inline int read_all(std::string_view text, Content content, ReadOptions options) {
  options.skip_bad_rows = text.size() % 2 == 0;
  try {
    Names names;
    Reader reader(Executor(1, {.grain_divisor = 16384}), options, names);
    const Input input = text_input(text);
    std::size_t rows = 0;
    reader.read(reader.open({&input, 1}, content)[0], [&](const RowBlock& block) {
      // A few bytes can rightly declare millions of vertices, which only takes time.
      if ((rows += block.rows.size()) > 20000) throw InputError("enough");
      for (const InputRow& row : block.rows) {
        if (!is_utf8(names.text(row.source)) || !(row.weight > 0)) std::abort();
      }
    });
    warnings_about_ids(Executor(), names, {}, {}, false);
  } catch (const Error&) {
    return 0;
  }
  return 0;
}

}  // namespace shoal::testing
