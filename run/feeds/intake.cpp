#include "run/feeds/intake.hpp"

#include <fmt/format.h>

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
    if (backlog.pending.empty() && backlog.closed_until == INT64_MIN) return;
    last_times_[0] = backlog.pending.empty() ? backlog.closed_until : backlog.pending.back().time;
    gaps_.add_anchor(last_times_[0], backlog.ledger);
  }

  Micros read(std::span<OpenInput> inputs) {
    for (OpenInput& input : inputs) read_one(input, &input == &inputs.back());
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
    std::size_t first_run;
    std::size_t first_island;
    std::size_t spooled_before;
    // The known input that it begins with, and the row that that has taken from half a line.
    std::optional<std::size_t> begins_with;
    std::optional<InputRow> half_row;
  };

  std::string describe(Micros time) const { return describe_time(content_, reader_.zone(), time); }

  void read_one(OpenInput& input, bool is_last) {
    input.file.watch_for(known_texts_);
    Reading reading{spool_.run_count(), gaps_.size(), spool_.size()};
    unfinished_.reset();
    reader_.read(input, [&](const RowBlock& block) { take(input, block, reading); });
    input.file.stop_watching();
    if (!options_.recognise_inputs) return;

    Array<RowMark> replaced;
    if (reading.half_row && repeats_.forget(mark_of(reader_.names(), *reading.half_row)))
      replaced.push_back(mark_of(reader_.names(), *reading.half_row));
    // What has been appended to the latest file is new, like any row within one file.
    const bool has_grown = reading.begins_with && *reading.begins_with + 1 == backlog_.known.size();
    for (const RowMark mark : has_grown ? Array<RowMark>() : repeats_.pass_over(input, reading.first_run)) {
      repeats_.forget(mark);
      replaced.push_back(mark);
    }
    check_late_rows(input, reading.first_run);
    if (!is_last) repeats_.remember(reading.first_run);
    for (const RowMark mark : replaced) take_back(input, mark);

    FileReport& report = reader_.report(input.report);
    report.counts.corrected = replaced.size();
    if (report.fingerprint.size > 0 &&
        known_texts_.try_emplace(report.fingerprint, backlog_.known.size()).second)
      backlog_.known.push_back({input.file.name(), report.fingerprint, false});
  }

  void take(OpenInput& input, const RowBlock& block, Reading& reading) {
    const std::span<const InputRow> rows = block.rows;
    // Rows that may be late or repeated keep their lines, for the message.
    const bool keeps_all =
        input.layout.ends_edges() || input.has_intervals() ||
        (!rows.empty() && !backlog_.ledger.empty() && rows[0].time <= backlog_.ledger.latest()) ||
        (!rows.empty() && rows[0].time < backlog_.closed_until);
    spool_.add_run(rows, keeps_all ? Spool::Keeps::kAll
                                   : (block.weighted ? Spool::Keeps::kWeight : Spool::Keeps::kNothing));
    gaps_.add({std::ranges::lower_bound(rows, backlog_.closed_until, {}, &InputRow::time), rows.end()},
              input.report);
    for (const InputRow& row : rows.last(std::min(rows.size(), last_times_.size()))) {
      last_times_[1] = std::max(last_times_[1], std::min(last_times_[0], row.time));
      last_times_[0] = std::max(last_times_[0], row.time);
    }
    if (input.has_intervals()) check_ends(input, rows);
    unfinished_ = block.line_goes_on ? std::nullopt : block.unfinished;
    if (!block.completes_known) return;

    const std::size_t known = *block.completes_known;
    reading.begins_with = known;
    reading.half_row = block.line_goes_on ? block.unfinished : std::nullopt;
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

  void check_ends(const OpenInput& input, std::span<const InputRow> rows) {
    for (const InputRow& row : rows) {
      if (row.until != kOpenEnd && row.until > last_end_.time)
        last_end_ = {row.until, input.report, row.line};
    }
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
    if (!options_.recognise_inputs || !unfinished_ || unfinished_->time < backlog_.closed_until)
      return INT64_MAX;
    const Micros from = std::min(unfinished_->time, last_times_[unfinished_->time == last_times_[0] ? 1 : 0]);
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
  KnownTexts known_texts_;
  std::vector<bool> seen_again_;
  // Of the latest row and the one before it.
  std::array<Micros, 2> last_times_{INT64_MIN, INT64_MIN};
  GapFinder::Mark last_end_{INT64_MIN, 0, 0};
  // The row of the last input's last line, if that has no line end.
  std::optional<InputRow> unfinished_;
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
