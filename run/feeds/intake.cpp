#include "run/feeds/intake.hpp"

#include <fmt/format.h>

#include "io/input/siblings.hpp"
#include "io/text/strings.hpp"
#include "shoal/errors.hpp"

namespace shoal {
namespace {

constexpr std::size_t kUsualMaxGap = 10'000;
// Open rows are held in memory and saved.
constexpr std::size_t kMostHeldRows = std::size_t{1} << 22;

// False if there is no such row.
bool remove_marked(const Names& names, Array<InputRow>& rows, RowMark mark) {
  for (InputRow* row = std::ranges::upper_bound(rows, mark.time, {}, &InputRow::time);
       row != rows.begin() && row[-1].time == mark.time; --row) {
    if (mark_of(names, row[-1]) != mark) continue;
    std::copy(row, rows.end(), row - 1);
    rows.pop_back();
    return true;
  }
  return false;
}

class Intake {
 public:
  Intake(const Executor& executor, Reader& reader, Content content, const TimelineOptions& options,
         Backlog& backlog)
      : reader_(reader),
        content_(content),
        options_(options),
        backlog_(backlog),
        spool_(backlog.spool),
        longest_gap_(options.every.is_rows()
                         ? 0x1p63
                         : options.every.typical_micros() *
                               (static_cast<double>(options.max_gap.value_or(kUsualMaxGap)) + 1)),
        gaps_(longest_gap_),
        repeats_(executor, reader, backlog.spool, backlog.ledger, options.repeated_rows),
        seen_again_(backlog.known.size()) {
    for (std::size_t i = 0; i < backlog.known.size(); ++i)
      known_texts_.try_emplace(backlog.known[i].fingerprint, i);
    known_before_ = known_texts_;
    if (!backlog.ledger.empty()) doubtful_until_ = backlog.ledger.latest() + 1;
    doubtful_until_ = std::max(doubtful_until_, backlog.closed_until);
    last_times_[0] = backlog.pending.empty() ? backlog.closed_until : backlog.pending.back().time;
    if (backlog.unread_pending) last_times_[0] = std::max(backlog.closed_until, backlog.ledger.latest());
    if (last_times_[0] != INT64_MIN) gaps_.add_anchor(last_times_[0], backlog.ledger);
  }

  Micros read(std::span<OpenInput> inputs) {
    // A file that begins with another of this run can be known as such only once that one has been read.
    if (options_.recognise_inputs) hold_back_twins(inputs);
    for (OpenInput& input : inputs)
      input.file.watch_for(input.may_be_read_ahead ? known_before_ : known_texts_);
    Reading reading;
    reader_.read(inputs, {.prepare = [&](const OpenInput& input, RowBlock& block) { store(input, block); },
                          .begin =
                              [&](OpenInput& /*input*/) {
                                reading = {spool_.run_count(), gaps_.size(), spool_.size()};
                                unfinished_.clear();
                              },
                          .take = [&](OpenInput& input, RowBlock& block) { take(input, block, reading); },
                          .end = [&](OpenInput& input) { end_file(input, reading); }});
    for (std::size_t i = 0; i < seen_again_.size(); ++i) {
      if (backlog_.known[i].finished || seen_again_[i]) continue;
      throw InputError(fmt::format(
          "the last run was stopped before it had taken in all of {}; give that file again, or take "
          "the run back with `shoal undo`",
          backlog_.known[i].name));
    }
    check_gaps();
    return held_from();
  }

 private:
  // What the bytes of a file have shown.
  struct Reading {
    std::size_t first_run = 0;
    std::size_t first_island = 0;
    std::size_t spooled_before = 0;
    // The known input that it begins with, and the rows that that has taken from half a line.
    std::optional<std::size_t> begins_with;
    std::vector<InputRow> half_rows;
  };

  std::string describe(Micros time) const { return describe_time(content_, reader_.zone(), time); }

  void end_file(OpenInput& input, const Reading& reading) {
    input.file.stop_watching();
    if (!options_.recognise_inputs) return;
    FileReport& report = reader_.report(input.report);

    Array<RowMark> replaced;
    for (const InputRow& row : reading.half_rows) {
      const RowMark mark = mark_of(reader_.names(), row);
      if (repeats_.forget(mark, reading.first_run)) replaced.push_back(mark);
    }
    // What has been appended to the latest file is new, like any row within one file. But any file begins
    // with one that has only a header.
    const bool has_grown = reading.begins_with && *reading.begins_with + 1 == backlog_.known.size() &&
                           (report.counts.already_read > 0 || !reading.half_rows.empty());
    for (const RowMark mark : repeats_.pass_over(input, reading.first_run, has_grown)) {
      repeats_.forget(mark, reading.first_run);
      replaced.push_back(mark);
    }
    check_late_rows(input, reading.first_run);
    if (!replaced.empty()) {
      repeats_.while_changing_spool([&] {
        for (const RowMark mark : replaced) take_back(input, mark);
      });
    }

    report.counts.corrected = replaced.size();
    if (report.fingerprint.size > 0 &&
        known_texts_.try_emplace(report.fingerprint, backlog_.known.size()).second)
      backlog_.known.push_back({input.file.name(), report.fingerprint, false});
  }

  // All that is needed of a block's rows.
  struct StoredBlock {
    Spool::Run run;
    std::vector<GapFinder::Island> islands;
    std::array<Micros, 2> last_times{INT64_MIN, INT64_MIN};
    GapFinder::Mark last_end{INT64_MIN, 0, 0};
  };

  // On any thread.
  void store(const OpenInput& input, RowBlock& block) const {
    const Array<InputRow> rows = std::move(block.rows);
    // Rows that may be late or repeated keep their lines, for the message.
    const bool keeps_all = input.layout.ends_edges() || input.has_intervals() ||
                           (!rows.empty() && rows[0].time < doubtful_until_);
    StoredBlock stored{
        spool_.store(rows, keeps_all ? Spool::Keeps::kAll
                                     : (block.weighted ? Spool::Keeps::kWeight : Spool::Keeps::kNothing)),
        gaps_.islands_among(
            {std::ranges::lower_bound(rows, backlog_.closed_until, {}, &InputRow::time), rows.end()},
            input.report)};
    for (std::size_t i = 0; i < std::min(rows.size(), stored.last_times.size()); ++i)
      stored.last_times[i] = rows[rows.size() - 1 - i].time;
    for (const InputRow& row : std::span(rows).first(input.has_intervals() ? rows.size() : 0)) {
      if (row.until != kOpenEnd && row.until > stored.last_end.time)
        stored.last_end = {row.until, input.report, row.line};
    }
    block.prepared = std::move(stored);
  }

  void take(OpenInput& input, RowBlock& block, Reading& reading) {
    auto stored = std::any_cast<StoredBlock>(std::move(block.prepared));
    stored.run.first_line = block.first_line;
    stored.last_end.line += block.first_line;
    spool_.add_run(std::move(stored.run));
    gaps_.add(stored.islands, block.first_line);
    for (const Micros time : stored.last_times) {
      last_times_[1] = std::max(last_times_[1], std::min(last_times_[0], time));
      last_times_[0] = std::max(last_times_[0], time);
    }
    if (stored.last_end.time > last_end_.time) last_end_ = stored.last_end;
    unfinished_ = block.line_goes_on ? std::vector<InputRow>() : block.unfinished;
    if (!block.completes_known) return;

    const std::size_t known = *block.completes_known;
    reading.begins_with = known;
    reading.half_rows = block.line_goes_on ? block.unfinished : std::vector<InputRow>();
    const bool resumes = known < seen_again_.size() && !backlog_.known[known].finished && !seen_again_[known];
    if (resumes) seen_again_[known] = true;
    spool_.drop(resumes ? backlog_.pulled_until : INT64_MAX, reading.first_run);
    if (!resumes) gaps_.forget_from(reading.first_island);
    reader_.forget_so_far(input);
    RowCounts& counts = reader_.report(input.report).counts;
    counts.used = spool_.size() - reading.spooled_before;
    counts.already_read -= counts.used;
  }

  void take_back(const OpenInput& input, RowMark mark) {
    backlog_.read_pending();
    Array<InputRow> ties = spool_.take(mark.time, mark.time + 1, 0);
    const bool was_open = remove_marked(reader_.names(), backlog_.pending, mark);
    if (was_open) backlog_.ledger.remove(mark);
    if (!was_open && (mark.time < backlog_.closed_until || !remove_marked(reader_.names(), ties, mark))) {
      input.file.fail(
          0,
          fmt::format("it corrects a row at {}, and the state has closed that step; take back the run that "
                      "brought the row with `shoal undo`, and give this file in its place",
                      describe(mark.time)));
    }
    spool_.add_run(ties, Spool::Keeps::kAll);
  }

  void check_late_rows(const OpenInput& input, std::size_t first_run) {
    const std::size_t late = reader_.report(input.report).counts.late =
        spool_.count_before(backlog_.closed_until, first_run);
    if (late == 0 || options_.accept_late_rows) return;
    const InputRow oldest =
        std::ranges::min(spool_.take(INT64_MIN, backlog_.closed_until, first_run), {}, &InputRow::time);
    input.file.fail(
        oldest.line,
        fmt::format(
            "the row at {} is late: the state has closed every step before {}; leave it out, or add "
            "--accept-late-rows to count such rows in the open step. If the last run was the mistake, "
            "take it back with `shoal undo`",
            describe(oldest.time), describe(backlog_.closed_until)));
  }

  std::string place_of(const GapFinder::Mark& mark) const {
    return fmt::format("{}:{}", reader_.reports()[mark.file].name, mark.line);
  }

  [[noreturn]] void refuse_gap(const GapFinder::Mark& outlier, Micros length) const {
    const auto steps =
        static_cast<std::size_t>(static_cast<double>(length) / options_.every.typical_micros());
    throw InputError(fmt::format(
        "{}: {} {} lies {} steps apart from the other rows; if that is no mistake, {} or raise --max-gap",
        place_of(outlier), content_ == Content::kLog ? "the time" : "step", describe(outlier.time),
        with_commas(steps), content_ == Content::kLog ? "use a longer --every" : "number the steps from 1"));
  }

  void check_gaps() {
    const bool has_clock = content_ == Content::kLog && !options_.every.is_rows();
    bool has_warned = false;
    for (const GapFinder::Gap& gap : gaps_.gaps()) {
      if (static_cast<double>(gap.length) > longest_gap_) refuse_gap(gap.outlier, gap.length);
      if (!has_clock || options_.max_gap || has_warned || !gap.cuts_off_strays(options_.every)) continue;
      const std::string finding =
          fmt::format("{}: the time {} lies {} days apart from {} other rows", place_of(gap.outlier),
                      describe(gap.outlier.time), with_commas(static_cast<std::size_t>(gap.length / kDay)),
                      gap.far_rows > 1 ? "nearly all" : "all");
      if (options_.recognise_inputs)
        throw InputError(
            fmt::format("{}; mend it, or if it is no mistake, add --max-gap {}", finding, kUsualMaxGap));
      reader_.warn(finding + "; check that it is not mistyped");
      has_warned = true;
    }
    if (last_end_.time > last_times_[0] &&
        static_cast<double>(last_end_.time - last_times_[0]) > longest_gap_)
      refuse_gap(last_end_, last_end_.time - last_times_[0]);
    if (content_ == Content::kLog && !spool_.empty() && misses_a_night(backlog_.ledger, spool_.earliest())) {
      reader_.warn(fmt::format(
          "there are no rows between {} and {}, so a night may be missing; if it is, take this run back "
          "with `shoal undo`, and give both files",
          describe(backlog_.ledger.latest()), describe(spool_.earliest())));
    }
  }

  // That row's step stays open, and so does the step that only it would close.
  Micros held_from() const {
    if (!options_.recognise_inputs || unfinished_.empty() || unfinished_[0].time < backlog_.closed_until)
      return INT64_MAX;
    const Micros from =
        std::min(unfinished_[0].time, last_times_[unfinished_[0].time == last_times_[0] ? 1 : 0]);
    return spool_.size() - spool_.count_before(from, 0) <= kMostHeldRows ? from : INT64_MAX;
  }

  Reader& reader_;
  Content content_;
  const TimelineOptions& options_;
  Backlog& backlog_;
  Spool& spool_;
  double longest_gap_;
  GapFinder gaps_;
  RepeatFinder repeats_;
  // Before this run, and with its files so far.
  KnownTexts known_before_;
  KnownTexts known_texts_;
  // A row before this time may be late, or one that the state has had.
  Micros doubtful_until_ = INT64_MIN;
  std::vector<bool> seen_again_;
  // Of the latest row and the one before it.
  std::array<Micros, 2> last_times_{INT64_MIN, INT64_MIN};
  GapFinder::Mark last_end_{INT64_MIN, 0, 0};
  // The rows of the last input's last line, if that has no line end.
  std::vector<InputRow> unfinished_;
};

}  // namespace

std::string describe_time(Content content, const Zone& zone, Micros time) {
  return content == Content::kChanges ? std::to_string(time) : zone.describe(time);
}

Micros take_in(const Executor& executor, Reader& reader, std::span<OpenInput> inputs,
               const TimelineOptions& options, Backlog& backlog) {
  return Intake(executor, reader, inputs.empty() ? Content::kChanges : inputs[0].layout.content, options,
                backlog)
      .read(inputs);
}

}  // namespace shoal
