#include "io/table/pipeline.hpp"

#include "core/stopwatch.hpp"
#include "io/table/row_parser.hpp"
#include "parallel/pipeline.hpp"

namespace shoal {
namespace {

struct Piece {
  Chunk chunk;
  std::size_t preamble = 0;
  RowBlock block;
};

class Stages {
 public:
  Stages(const Executor& executor, TextFile& file, const Layout& layout, const Zone& zone, Names& names,
         const std::function<void(RowBlock&)>& take)
      : executor_(executor),
        file_(file),
        layout_(layout),
        zone_(zone),
        names_(names),
        take_(take),
        preamble_left_(layout.preamble_bytes),
        first_line_(layout.preamble_lines + 1) {}

  std::optional<Piece> read() {
    if (ended_) return std::nullopt;
    executor_.check_stop();
    const Stopwatch stopwatch;
    Piece piece{file_.next_chunk(layout_.dialect, executor_.grain(kChunkBytes))};
    reading_seconds_ += stopwatch.seconds();
    ended_ = piece.chunk.overlong;
    if (piece.chunk.bytes.empty()) return std::nullopt;
    piece.preamble = std::min(preamble_left_, piece.chunk.lasting().size());
    preamble_left_ -= piece.preamble;
    return piece;
  }

  void parse(Piece& piece) const {
    if (piece.chunk.overlong) return;
    const Chunk& chunk = piece.chunk;
    piece.block = parse_rows(chunk.lasting().substr(piece.preamble), layout_, zone_, names_);
    if (chunk.unfinished > 0 && layout_.content != Content::kGraph) {
      const RowBlock last =
          parse_rows(chunk.text().substr(chunk.bytes.size() - chunk.unfinished), layout_, zone_, names_);
      if (!last.rows.empty()) piece.block.unfinished = last.rows[0];
      if (!last.bad.empty() && !piece.block.bad.empty() && !chunk.line_goes_on)
        piece.block.bad.back().message.insert(
            0, "this last line has no line end, so the file may be cut short: ");
    }
    piece.block.line_goes_on = chunk.line_goes_on;
    piece.block.completes_known = piece.chunk.completes_known;
    piece.chunk.bytes = {};
  }

  void hand_on(Piece& piece) {
    const Stopwatch stopwatch;
    if (piece.chunk.overlong) file_.fail_overlong(first_line_);
    RowBlock& block = piece.block;
    if (layout_.needs_lines_of_rows) {
      for (InputRow& row : block.rows) row.line += first_line_;
    }
    for (BadRow& bad : block.bad) bad.line += first_line_;
    take_(block);
    if (block.runaway)
      file_.fail(first_line_ + *block.runaway, "a quote opens here and runs on into later rows; close it");
    first_line_ += block.lines;
    handing_on_seconds_ += stopwatch.seconds();
  }

  // The two stages that keep the file's order overlap, so the slower is what no threads can shorten.
  double serial_seconds() const { return std::max(reading_seconds_, handing_on_seconds_); }

 private:
  const Executor& executor_;
  TextFile& file_;
  const Layout& layout_;
  const Zone& zone_;
  Names& names_;
  const std::function<void(RowBlock&)>& take_;
  std::size_t preamble_left_;
  std::size_t first_line_;
  bool ended_ = false;
  double reading_seconds_ = 0;
  double handing_on_seconds_ = 0;
};

}  // namespace

void read_table(const Executor& executor, TextFile& file, const Layout& layout, const Zone& zone,
                Names& names, const std::function<void(RowBlock&)>& take) {
  Stages stages(executor, file, layout, zone, names, take);
  run_pipeline(
      executor, [&] { return stages.read(); }, [&](Piece& next) { stages.parse(next); },
      [&](Piece& next) { stages.hand_on(next); }, [](Piece& next) { next.block.finish(); });
  if (Meter* meter = executor.meter()) meter->count_as_serial(stages.serial_seconds());
}

}  // namespace shoal
