#include "run/feeds/repeats.hpp"

#include <fmt/format.h>

#include "io/text/strings.hpp"
#include "run/feeds/shared_rows.hpp"

namespace shoal {
namespace {

[[noreturn]] void refuse_repeats(const OpenInput& input, std::size_t line, std::size_t rows) {
  input.file.fail(
      line,
      fmt::format(
          "{} of its rows equal rows that were taken in before, and it is not clear whether they are the "
          "same "
          "events. If they are, add --repeated-rows skip; if not, --repeated-rows count. For a corrected "
          "export, first take back the last run with `shoal undo`",
          with_commas(rows)));
}

// The rows that a ledger keeps marks for: a large night's, in 8 MB.
constexpr std::size_t kRememberedRows = std::size_t{1} << 20;

Array<RowMark> marks_of(const Executor& executor, const Names& names, std::span<const InputRow> rows) {
  return tabulate(executor, rows.size(), [&](std::size_t i) { return mark_of(names, rows[i]); });
}

}  // namespace

void remember_rows(const Executor& executor, const Names& names, std::span<const InputRow> rows,
                   Ledger& ledger) {
  Array<RowMark> marks = marks_of(executor, names, rows);
  sort_by_time(executor, marks);
  ledger.add(executor, marks, executor.grain(kRememberedRows));
}

Array<RowMark> RepeatFinder::pass_over(const OpenInput& input, std::size_t first_run, bool is_new) {
  if (policy_ == RepeatedRows::kCount || spool_.count_before(INT64_MAX, first_run) == 0) return {};
  const Micros own_latest = spool_.latest(first_run);
  Array<RowMark> replaced;
  if (is_new || spool_.earliest(first_run) > latest_) {
    drop_recent();
  } else if (!is_plainly_new(first_run)) {
    remember_up_to(first_run);
    if (!seen_.empty()) replaced = compare(input, first_run);
  }
  latest_ = std::max(latest_, own_latest);
  return replaced;
}

// If not, the file has to be compared with the ledger. Either way its rows are among the recent ones
// afterwards.
bool RepeatFinder::is_plainly_new(std::size_t first_run) {
  // Comparing a file this large costs little beside reading it. The other two bound memory and the search.
  constexpr std::size_t kLargeFile = std::size_t{1} << 16;
  constexpr std::size_t kMostRecent = std::size_t{1} << 24;
  constexpr std::size_t kMostUnrememberedRuns = 4096;
  const std::size_t own_rows = spool_.count_before(INT64_MAX, first_run);
  const Micros earliest = spool_.earliest(first_run);
  if (earliest < recent_from_ || first_run - remembered_runs_ > kMostUnrememberedRuns)
    remember_up_to(first_run);
  if (own_rows >= kLargeFile || recent_.size() > kMostRecent ||
      earliest < std::min(recent_from_, seen_.horizon())) {
    drop_recent();
    return false;
  }
  if (earliest < recent_from_) recent_.add(seen_.marks(earliest, std::exchange(recent_from_, earliest)));
  const Array<RowMark> marks =
      marks_of(executor_, reader_.names(), spool_.rows_of(executor_, first_run, spool_.run_count()));
  const bool shares_rows = recent_.has_any(marks);
  recent_.add(marks);
  if (shares_rows) return false;

  // A corrected export may have the very times of earlier rows, and other values. Then both have as many
  // rows.
  const Micros until = std::min(spool_.latest(first_run), latest_) + 1;
  const std::size_t own = spool_.count_before(until, first_run);
  const std::size_t remembered = seen_.count(earliest, until);
  return remembered > own ||
         remembered + spool_.count_between(earliest, until, remembered_runs_, first_run, own) != own;
}

void RepeatFinder::drop_recent() {
  recent_ = {};
  recent_from_ = INT64_MAX;
}

Array<RowMark> RepeatFinder::compare(const OpenInput& input, std::size_t first_run) {
  const std::size_t own_rows = spool_.count_before(INT64_MAX, first_run);
  Array<InputRow> rows = spool_.take(seen_.horizon(), seen_.latest() + 1, first_run);
  sort_by_time(executor_, rows);
  const bool goes_further = spool_.count_before(seen_.horizon(), first_run) + rows.size() < own_rows;
  const Micros last_time = goes_further || rows.empty() ? seen_.latest() : rows.back().time;
  SharedRows shared =
      find_shared_rows(seen_, marks_of(executor_, reader_.names(), rows), rows.size() < own_rows, last_time);
  if (policy_ == RepeatedRows::kSkip && shared.verdict != Verdict::kCorrected && shared.equal_rows > 0)
    shared.verdict = Verdict::kSentAgain;

  FileReport& report = reader_.report(input.report);
  if (shared.verdict == Verdict::kInDoubt) {
    const auto first =
        static_cast<std::size_t>(std::ranges::find(shared.is_equal, 1) - shared.is_equal.begin());
    refuse_repeats(input, rows[first].line, shared.equal_rows);
  }
  if (shared.verdict == Verdict::kEqualByChance) {
    report.notes.push_back(
        fmt::format("{} of its rows equal earlier ones, as may happen by chance, and were counted; "
                    "--repeated-rows skip passes over such rows",
                    with_commas(shared.equal_rows)));
  }
  if (shared.lacking_rows > 0 || shared.has_same_times) {
    reader_.warn(fmt::format(
        "{} {}; a corrected export must take the place of the first one, after `shoal undo`, and not follow "
        "it",
        report.name,
        shared.has_same_times ? "has the very times of earlier rows and other values, and both were counted"
                              : fmt::format("repeats earlier rows and lacks {} of them, which still count",
                                            with_commas(shared.lacking_rows))));
  }
  const bool repeats = shared.verdict == Verdict::kSentAgain || shared.verdict == Verdict::kCorrected;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (!repeats || shared.is_equal[i] == 0) rows[kept++] = rows[i];
  }
  spool_.add_run(std::span(rows).first(kept), Spool::Keeps::kAll);
  const std::size_t passed = rows.size() - kept + pass_over_whole_hours(input, first_run, repeats);
  report.counts.used -= passed;
  report.counts.already_read += passed;
  return shared.verdict == Verdict::kCorrected ? std::move(shared.replaced) : Array<RowMark>();
}

// The file may begin or end within an hour. Such a part cannot be checked, and goes with the hours beside it.
std::size_t RepeatFinder::pass_over_whole_hours(const OpenInput& input, std::size_t first_run,
                                                bool goes_on_repeating) {
  if (spool_.count_before(seen_.horizon(), first_run) == 0) return 0;
  std::map<Micros, Digest> own;
  for_each_batch(first_run, spool_.run_count(), [&](std::span<const InputRow> rows) {
    for (const RowMark mark : marks_of(executor_, reader_.names(), rows)) {
      if (mark.time < seen_.horizon()) own[seen_.hour_of(mark.time)].add(mark);
    }
  });
  std::vector<Micros> repeated;
  std::size_t equal = 0;
  std::size_t different = 0;
  for (const auto& [hour, digest] : own) {
    const Digest earlier = seen_.digest_of(hour);
    const bool is_edge = hour == own.begin()->first || (hour == own.rbegin()->first && !goes_on_repeating);
    if (digest == earlier || (is_edge && digest.rows < earlier.rows)) {
      repeated.push_back(hour);
      equal += digest == earlier ? digest.rows : 0;
    } else if (earlier.rows > 0) {
      different += digest.rows;
    }
  }
  if (!goes_on_repeating && equal <= (policy_ == RepeatedRows::kSkip ? 0 : different / 10)) return 0;
  if (different > 0 && policy_ != RepeatedRows::kSkip) refuse_repeats(input, 0, equal);
  std::size_t passed = 0;
  for (const Micros hour : repeated) passed += spool_.take(hour, hour + seen_.hour(), first_run).size();
  return passed;
}

void RepeatFinder::for_each_batch(std::size_t first_run, std::size_t last_run,
                                  FunctionRef<void(std::span<const InputRow>)> visit) const {
  while (first_run < last_run) {
    const std::size_t end = spool_.runs_covering(kRememberedRows / 2, first_run, last_run);
    visit(spool_.rows_of(executor_, std::exchange(first_run, end), end));
  }
}

void RepeatFinder::remember_up_to(std::size_t last_run) {
  for_each_batch(std::exchange(remembered_runs_, last_run), last_run, [&](std::span<const InputRow> rows) {
    remember_rows(executor_, reader_.names(), rows, seen_);
  });
}

bool RepeatFinder::forget(RowMark mark, std::size_t first_run) {
  remember_up_to(first_run);
  return seen_.remove(mark);
}

void RepeatFinder::while_changing_spool(FunctionRef<void()> change) {
  remember_up_to(spool_.run_count());
  change();
  remembered_runs_ = spool_.run_count();
}

}  // namespace shoal
