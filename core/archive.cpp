#include "core/archive.hpp"

namespace shoal {

void Archive::chunks(std::size_t size, std::size_t most_bytes, FunctionRef<void(Range, VarintWriter&)> write,
                     FunctionRef<void(Range, VarintReader&)> read) {
  // This is part of the format.
  constexpr std::size_t kItemsInChunk = 16384;
  std::vector<Array<char>> round(4 * static_cast<std::size_t>(executor_.threads()));
  for (std::size_t first = 0; first < size; first += round.size() * kItemsInChunk) {
    round.resize(std::min(round.size(), (size - first - 1) / kItemsInChunk + 1));
    const auto range_of = [&](std::size_t chunk, int worker) {
      const std::size_t begin = first + chunk * kItemsInChunk;
      return Range{begin, std::min(size, begin + kItemsInChunk), begin / kItemsInChunk, worker};
    };
    if (!is_loading()) {
      executor_.run(round.size(), [&](std::size_t chunk, int worker) {
        const Range range = range_of(chunk, worker);
        round[chunk].resize((range.end - range.begin) * most_bytes);
        VarintWriter out(round[chunk].data());
        write(range, out);
        round[chunk].resize(static_cast<std::size_t>(out.end() - round[chunk].data()));
      });
    }
    for (Array<char>& bytes : round) serialize(bytes);
    if (!is_loading()) continue;
    executor_.run(round.size(), [&](std::size_t chunk, int worker) {
      VarintReader in(round[chunk]);
      read(range_of(chunk, worker), in);
      require(in.came_out_even());
    });
  }
}

}  // namespace shoal
