#include "io/table/pipeline.hpp"

#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_pipeline.h>
#include <oneapi/tbb/task_arena.h>

#include <atomic>
#include <exception>
#include <memory>

#include "core/stopwatch.hpp"
#include "io/table/row_parser.hpp"

namespace shoal {
namespace {

struct Piece {
  Chunk chunk;
  std::size_t preamble = 0;
  RowBlock block;
  std::exception_ptr failure;
};

using PiecePtr = std::shared_ptr<Piece>;

// A failure travels with its piece. So the first in the file is the one reported, and oneTBB, which
// would not free the pieces under way, never sees an exception.
template <class Work>
void unless_failed(Piece& piece, const Work& work) {
  try {
    if (!piece.failure) work();
  } catch (...) {
    piece.failure = std::current_exception();
  }
}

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

  // Null at the end.
  PiecePtr read() {
    if (ended_) return nullptr;
    auto piece = std::make_shared<Piece>();
    const Stopwatch stopwatch;
    unless_failed(*piece, [&] {
      executor_.check_stop();
      piece->chunk = file_.next_chunk(layout_.separator, executor_.grain(kChunkBytes));
    });
    reading_seconds_ += stopwatch.seconds();
    if (piece->failure || piece->chunk.overlong) ended_ = true;
    piece->preamble = std::min(preamble_left_, piece->chunk.bytes.size());
    preamble_left_ -= piece->preamble;
    return piece->chunk.bytes.empty() && !piece->failure ? nullptr : piece;
  }

  void parse(Piece& piece) const {
    if (piece.chunk.overlong) return;
    unless_failed(piece, [&] {
      piece.block = parse_rows(piece.chunk.text().substr(piece.preamble), layout_, zone_, names_);
    });
    piece.block.completes_known = piece.chunk.completes_known;
    piece.chunk.bytes = {};
  }

  void hand_on(Piece& piece) {
    if (failure_) return;
    const Stopwatch stopwatch;
    unless_failed(piece, [&] {
      if (piece.chunk.overlong) file_.fail_overlong(first_line_);
      RowBlock& block = piece.block;
      for (InputRow& row : block.rows) row.line += first_line_;
      for (BadRow& bad : block.bad) bad.line += first_line_;
      take_(block);
      if (block.runaway)
        file_.fail(first_line_ + *block.runaway, "a quote opens here and runs on into later rows; close it");
      first_line_ += block.lines;
    });
    handing_on_seconds_ += stopwatch.seconds();
    failure_ = piece.failure;
    if (failure_) ended_ = true;
  }

  void finish() const {
    if (failure_) std::rethrow_exception(failure_);
    // The two stages that keep the file's order overlap, so the slower is what no threads can shorten.
    if (Meter* meter = executor_.meter())
      meter->count_as_serial(std::max(reading_seconds_, handing_on_seconds_));
  }

 private:
  const Executor& executor_;
  TextFile& file_;
  const Layout& layout_;
  const Zone& zone_;
  Names& names_;
  const std::function<void(RowBlock&)>& take_;
  std::size_t preamble_left_;
  std::size_t first_line_;
  std::atomic<bool> ended_ = false;
  std::exception_ptr failure_;
  double reading_seconds_ = 0;
  double handing_on_seconds_ = 0;
};

}  // namespace

void prepare_reading_threads() { tbb::info::default_concurrency(); }

void read_table(const Executor& executor, TextFile& file, const Layout& layout, const Zone& zone,
                Names& names, const std::function<void(RowBlock&)>& take) {
  const Meter::Region region(executor.meter(), true);
  Stages stages(executor, file, layout, zone, names, take);
  const int threads = std::min(executor.threads(), tbb::info::default_concurrency());
  // A short file is done before other threads would have woken up.
  for (std::size_t done = 0; threads == 1 || done < 2; ++done) {
    const PiecePtr piece = stages.read();
    if (!piece) return stages.finish();
    stages.parse(*piece);
    stages.hand_on(*piece);
  }

  const auto read =
      tbb::make_filter<void, PiecePtr>(tbb::filter_mode::serial_in_order, [&](tbb::flow_control& flow) {
        PiecePtr piece = stages.read();
        if (!piece) flow.stop();
        return piece;
      });
  const auto parse = tbb::make_filter<PiecePtr, PiecePtr>(tbb::filter_mode::parallel, [&](PiecePtr piece) {
    stages.parse(*piece);
    return piece;
  });
  const auto hand_on = tbb::make_filter<PiecePtr, void>(
      tbb::filter_mode::serial_in_order, [&](const PiecePtr& piece) { stages.hand_on(*piece); });
  // The arena ends with the file, so its threads are asleep by the time OpenMP's are needed.
  tbb::task_arena(threads).execute(
      [&] { tbb::parallel_pipeline(2 * static_cast<std::size_t>(threads), read & parse & hand_on); });
  stages.finish();
}

}  // namespace shoal
