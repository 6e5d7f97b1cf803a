// Every format that has a name.
#include "tests/fuzz/harness.hpp"

int shoal::testing::fuzz_graph_formats(const std::uint8_t* data, std::size_t size) {
  for (const char* format : {"matrix", "adjlist", "sif", "mtx", "metis", "pajek", "konect", "lgl", "gml",
                             "graphml", "gexf", "jsonl"})
    read_all(as_text(data, size), Content::kGraph, {.format = format});
  for (const char* format : {"konect", "gexf"})
    read_all(as_text(data, size), Content::kLog, {.format = format});
  return 0;
}
