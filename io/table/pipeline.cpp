#include "io/table/pipeline.hpp"

#include "core/stopwatch.hpp"
#include "io/table/row_parser.hpp"
#include "parallel/pipeline.hpp"

namespace shoal {

TableReader::TableReader(const Executor& executor, TextFile& file, const Layout& layout, const Zone& zone,
                         Names& names, BlockWork prepare)
    : executor_(executor),
      file_(file),
      layout_(layout),
      zone_(zone),
      names_(names),
      prepare_(std::move(prepare)),
      preamble_left_(layout.preamble_bytes),
      first_line_(layout.preamble_lines + 1) {}

std::optional<TableReader::Piece> TableReader::next_piece() {
  if (ended_) return std::nullopt;
  executor_.check_stop();
  Piece piece{file_.next_chunk(layout_.dialect, executor_.grain(kChunkBytes))};
  ended_ = piece.chunk.overlong || piece.chunk.bytes.empty();
  if (piece.chunk.bytes.empty()) return std::nullopt;
  piece.preamble = std::min(preamble_left_, piece.chunk.lasting().size());
  preamble_left_ -= piece.preamble;
  return piece;
}

void TableReader::parse(Piece& piece) const {
  if (piece.chunk.overlong) return;
  const Chunk& chunk = piece.chunk;
  piece.block = parse_rows(chunk.lasting().substr(piece.preamble), chunk.offset + piece.preamble, layout_,
                           zone_, names_);
  if (chunk.unfinished > 0 && layout_.content != Content::kGraph) {
    const std::size_t start = chunk.bytes.size() - chunk.unfinished;
    const RowBlock last =
        parse_rows(chunk.text().substr(start), chunk.offset + start, layout_, zone_, names_);
    piece.block.unfinished.assign(last.rows.begin(), last.rows.end());
    if (!last.bad.empty() && !piece.block.bad.empty() && !chunk.line_goes_on)
      piece.block.bad.back().message.insert(0,
                                            "this last line has no line end, so the file may be cut short: ");
  }
  piece.block.line_goes_on = chunk.line_goes_on;
  piece.block.completes_known = piece.chunk.completes_known;
  piece.chunk.bytes = {};
  prepare_(piece.block);
}

void TableReader::hand_on(Piece& piece, const BlockWork& take) {
  if (piece.chunk.overlong) file_.fail_overlong(first_line_);
  RowBlock& block = piece.block;
  block.first_line = first_line_;
  for (BadRow& bad : block.bad) bad.line += first_line_;
  take(block);
  if (block.runaway)
    file_.fail(first_line_ + *block.runaway, "a quote opens here and runs on into later rows; close it");
  first_line_ += block.lines;
}

void TableReader::read_ahead(std::size_t bytes, std::size_t most_memory) {
  try {
    for (std::size_t done = 0, memory = 0; done < bytes && memory < most_memory;) {
      std::optional<Piece> piece = next_piece();
      if (!piece) return file_.rest();
      done += piece->chunk.bytes.size();
      parse(*piece);
      memory += piece->block.rows.size() * sizeof(InputRow) + piece->block.bad.size() * sizeof(BadRow);
      ahead_.push_back(std::move(*piece));
    }
  } catch (...) {
    failure_ahead_ = std::current_exception();
  }
}

void TableReader::read(const BlockWork& take) {
  for (Piece& piece : ahead_) hand_on(piece, take);
  if (failure_ahead_) std::rethrow_exception(failure_ahead_);
  if (ended_) return;
  double reading = 0;
  double handing_on = 0;
  const auto produce = [&] {
    const Stopwatch stopwatch;
    std::optional<Piece> piece = next_piece();
    reading += stopwatch.seconds();
    return piece;
  };
  const auto consume = [&](Piece& piece) {
    const Stopwatch stopwatch;
    hand_on(piece, take);
    handing_on += stopwatch.seconds();
  };
  run_pipeline(
      executor_, produce, [&](Piece& piece) { parse(piece); }, consume,
      [](Piece& piece) { piece.block.finish(); });
  // The two stages that keep the file's order overlap, so the slower is what no threads can shorten.
  if (Meter* meter = executor_.meter()) meter->count_as_serial(std::max(reading, handing_on));
}

void TableReader::finish() {
  for (Piece& piece : ahead_) piece.block.finish();
}

}  // namespace shoal
