// Reads a table on all threads: chunks are read in order, parsed side by side, and handed
// on in order, so the result is that of reading from top to bottom.
#pragma once

#include <exception>
#include <functional>

#include "io/table/layout.hpp"

namespace shoal {

using BlockWork = std::function<void(RowBlock&)>;

class TableReader {
 public:
  // prepare(block) is called on the thread that has parsed it.
  TableReader(const Executor& executor, TextFile& file, const Layout& layout, const Zone& zone, Names& names,
              BlockWork prepare);

  // Reads and parses about that many bytes on this thread, while other files have their turn. It stops once
  // the rows take `most_memory`. An error is kept for read().
  void read_ahead(std::size_t bytes, std::size_t most_memory);

  // Calls take(block) for one block at a time. The lines of bad rows count from 1 at the top of the file.
  void read(const BlockWork& take);

  // What the taker has left to do for the blocks that were read ahead.
  void finish();

 private:
  struct Piece {
    Chunk chunk;
    std::size_t preamble = 0;
    RowBlock block{};
  };

  std::optional<Piece> next_piece();
  void parse(Piece& piece) const;
  void hand_on(Piece& piece, const BlockWork& take);

  const Executor& executor_;
  TextFile& file_;
  const Layout& layout_;
  const Zone& zone_;
  Names& names_;
  BlockWork prepare_;
  std::vector<Piece> ahead_;
  std::exception_ptr failure_ahead_;
  std::size_t preamble_left_;
  std::size_t first_line_;
  bool ended_ = false;
};

}  // namespace shoal
