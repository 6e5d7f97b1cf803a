// Files of communities.
#include "io/formats/communities_file.hpp"
#include "tests/fuzz/harness.hpp"

int shoal::testing::fuzz_communities(const std::uint8_t* data, std::size_t size) {
  try {
    Names names;
    const Assignments read = read_communities(text_input(as_text(data, size)).open({}), {}, names);
    if (std::ranges::max(read.labels) >= read.count) std::abort();
  } catch (const Error&) {
    return 0;
  }
  return 0;
}
