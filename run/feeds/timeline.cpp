#include "run/feeds/timeline.hpp"

#include <fmt/format.h>

#include "io/text/strings.hpp"
#include "shoal/errors.hpp"

namespace shoal {
namespace {

constexpr std::size_t kMostSteps = 10'000'000;

void order_ties(const Executor& executor, const Names& names, Array<InputRow>& rows) {
  const auto ends_of = [&](const InputRow& row) {
    return names.less(row.target, row.source) ? std::pair(row.target, row.source)
                                              : std::pair(row.source, row.target);
  };
  const auto precedes = [&](const InputRow& a, const InputRow& b) {
    const auto first = ends_of(a);
    const auto second = ends_of(b);
    if (first.first != second.first) return names.less(first.first, second.first);
    if (first.second != second.second) return names.less(first.second, second.second);
    return a.weight != b.weight ? a.weight < b.weight : names.less(a.source, b.source);
  };
  const auto ties = run_starts(executor, rows.size(), [&](std::size_t i) { return rows[i].time; });
  for_each_index(executor, ties.size() - 1, kMediumGrain, [&](std::size_t tie) {
    std::sort(rows.begin() + ties[tie], rows.begin() + ties[tie + 1], precedes);
  });
}

}  // namespace

Timeline::Timeline(const Executor& executor, Reader& reader, Content content, const TimelineOptions& options)
    : executor_(executor),
      reader_(reader),
      content_(content),
      options_(options),
      zone_(content == Content::kLog ? reader.zone() : Zone()),
      spool_(content == Content::kChanges) {
  if (content == Content::kChanges) closed_until_ = 0;
}

std::string Timeline::describe(Micros time) const {
  return content_ == Content::kChanges ? std::to_string(time) : zone_.describe(time);
}

void Timeline::read(std::span<OpenInput> inputs) {
  const Period& every = options_.every;
  GapFinder gaps(every.is_rows() ? 0x1p63
                                 : every.typical_micros() * (static_cast<double>(options_.max_gap) + 1));
  if (!pending_.empty() || closed_until_ != INT64_MIN)
    gaps.add_anchor(pending_.empty() ? closed_until_ : pending_.back().time);
  std::vector<bool> seen_again(known_.size());
  for (OpenInput& input : inputs) read_one(input, gaps, seen_again);

  for (std::size_t i = 0; i < seen_again.size(); ++i) {
    if (known_[i].finished || seen_again[i]) continue;
    throw InputError(fmt::format(
        "the last run was stopped before it had taken in all of {}; give that file again", known_[i].name));
  }
  check_span(gaps);
  pull(pulled_until_);
}

void Timeline::read_one(OpenInput& input, GapFinder& gaps, std::vector<bool>& seen_again) {
  input.file.watch_for(known_texts_);

  RowCounts& counts = reader_.report(input.report).counts;
  const std::size_t first_run = spool_.run_count();
  const std::size_t first_island = gaps.size();
  const std::size_t spooled_before = spool_.size();
  std::optional<InputRow> oldest_late;
  reader_.read(input, [&](const RowBlock& block) {
    spool_.add_run(block.rows, block.weighted);
    const InputRow* on_time = std::ranges::lower_bound(block.rows, closed_until_, {}, &InputRow::time);
    gaps.add({on_time, block.rows.end()}, input.report);
    counts.late += static_cast<std::size_t>(on_time - block.rows.begin());
    if (on_time != block.rows.begin() && !oldest_late) oldest_late = block.rows[0];
    if (!block.completes_known) return;

    const std::size_t known = *block.completes_known;
    const bool resumes = known < seen_again.size() && !known_[known].finished && !seen_again[known];
    if (resumes) seen_again[known] = true;
    spool_.drop(resumes ? pulled_until_ : INT64_MAX, first_run);
    if (!resumes) gaps.forget_from(first_island);
    reader_.forget_so_far(input);
    counts.used = spool_.size() - spooled_before;
    counts.already_read -= counts.used;
    counts.late = 0;
    oldest_late.reset();
  });

  if (oldest_late && !options_.accept_late_rows) {
    input.file.fail(
        oldest_late->line,
        fmt::format("the row at {} is late: the state has closed every step before {}; leave it out, or add "
                    "--accept-late-rows to count such rows in the open step",
                    describe(oldest_late->time), describe(closed_until_)));
  }
  const Fingerprint fingerprint = reader_.report(input.report).fingerprint;
  if (options_.recognise_inputs && fingerprint.size > 0 &&
      known_texts_.try_emplace(fingerprint, known_.size()).second) {
    known_.push_back({input.file.name(), fingerprint, false});
  }
}

void Timeline::check_span(GapFinder& gaps) const {
  if (const std::optional<GapFinder::Gap> gap = gaps.first_gap()) {
    const auto steps =
        static_cast<std::size_t>(static_cast<double>(gap->length) / options_.every.typical_micros());
    throw InputError(fmt::format(
        "{}:{}: {} {} lies {} steps apart from the other rows; if that is no mistake, {} or raise --max-gap",
        reader_.reports()[gap->outlier.file].name, gap->outlier.line,
        content_ == Content::kLog ? "the time" : "step", describe(gap->outlier.time), with_commas(steps),
        content_ == Content::kLog ? "use a longer --every" : "number the steps from 1"));
  }
  if (steps_left() > kMostSteps) {
    throw InputError(fmt::format("the input makes {} steps, and the limit is {} a run; use a longer --every",
                                 with_commas(steps_left()), with_commas(kMostSteps)));
  }
}

void Timeline::pull(Micros until) {
  pulled_until_ = std::max(pulled_until_, until);
  if (spool_.empty() || spool_.earliest() >= until) return;
  std::copy(pending_.begin() + taken_, pending_.end(), pending_.begin());
  pending_.resize(pending_.size() - std::exchange(taken_, 0));
  const std::size_t first = pending_.size();
  const bool some_are_late = spool_.earliest() < closed_until_;
  spool_.pull(executor_, until, pending_);
  for (std::size_t i = first; some_are_late && i < pending_.size(); ++i)
    pending_[i].time = std::max(pending_[i].time, closed_until_);
  sort_by_time(executor_, pending_);
  if (options_.canonical_order) order_ties(executor_, reader_.names(), pending_);
}

std::optional<Slice> Timeline::peek() { return options_.every.is_rows() ? peek_by_rows() : peek_by_time(); }

std::optional<Slice> Timeline::peek_by_time() {
  const bool is_base = content_ == Content::kChanges && closed_until_ == 0;
  if (waiting().empty() && spool_.empty() && !is_base) return std::nullopt;
  Micros start = closed_until_;
  if (start == INT64_MIN) {
    start = options_.every.step_start(
        std::min(spool_.earliest(), waiting().empty() ? INT64_MAX : waiting()[0].time), zone_);
  }
  const Micros end = options_.every.step_end(start, zone_);
  pull(end);
  const std::span<const InputRow> rows(waiting().begin(),
                                       std::ranges::lower_bound(waiting(), end, {}, &InputRow::time));
  return Slice{start, end, rows, !is_base && spool_.empty() && rows.size() == waiting().size()};
}

std::optional<Slice> Timeline::peek_by_rows() {
  const auto wanted = static_cast<std::size_t>(options_.every.count);
  while (!spool_.empty() && (waiting().size() < wanted || spool_.earliest() <= waiting()[wanted - 1].time)) {
    pull(spool_.time_covering(wanted));
  }
  if (waiting().empty()) return std::nullopt;
  const std::span<const InputRow> rows = waiting().first(std::min(wanted, waiting().size()));
  // Rows of the same time as the last could still come, and might sort before it.
  const bool provisional = spool_.empty() && waiting().back().time == rows.back().time;
  return Slice{rows.front().time, rows.back().time + 1, rows, provisional};
}

void Timeline::pop(const Slice& slice) {
  taken_ += slice.rows.size();
  closed_until_ = slice.end;
}

std::size_t Timeline::steps_left() const {
  const std::size_t rows = waiting().size() + spool_.size();
  if (rows == 0) return 0;
  const Period& every = options_.every;
  if (every.is_rows()) return (rows - 1) / static_cast<std::size_t>(every.count) + 1;
  Micros first = closed_until_;
  if (first == INT64_MIN)
    first = std::min(spool_.earliest(), waiting().empty() ? INT64_MAX : waiting().front().time);
  const Micros last =
      std::max({first, spool_.latest(), waiting().empty() ? INT64_MIN : waiting().back().time});
  Zone zone = zone_;
  const Micros span = every.step_start(last, zone) - every.step_start(first, zone);
  return static_cast<std::size_t>(std::llround(static_cast<double>(span) / every.typical_micros())) + 1;
}

void Timeline::save(Facts& facts) const {
  for (const KnownInput& input : known_)
    facts.inputs.push_back({input.name, input.fingerprint, input.finished || spool_.empty()});
  const std::span<const InputRow> rows = waiting();
  const auto row = [&](std::size_t i) {
    return TimelineFacts::Row{rows[i].time, rows[i].weight, rows[i].line,
                              static_cast<std::uint8_t>(rows[i].op)};
  };
  const auto end = [&](std::size_t i) { return i % 2 == 0 ? rows[i / 2].source : rows[i / 2].target; };
  facts.timeline = {pulled_until_, closed_until_, date_order_, tabulate(executor_, rows.size(), row),
                    reader_.names().list(executor_, tabulate(executor_, 2 * rows.size(), end))};
}

void Timeline::resume(Facts& facts) {
  std::ranges::remove_copy_if(facts.inputs, std::back_inserter(known_), &KnownInput::is_base);
  for (std::size_t i = 0; i < known_.size(); ++i) known_texts_.try_emplace(known_[i].fingerprint, i);
  TimelineFacts saved = std::move(facts.timeline);
  pulled_until_ = saved.pulled_until;
  closed_until_ = saved.closed_until;
  date_order_ = saved.date_order;
  const Array<Name> ends = reader_.names().code(executor_, std::move(saved.ends));
  Archive::require(ends.size() == 2 * saved.rows.size() && std::ranges::count(ends, kNoName) == 0);
  pending_ = tabulate(executor_, saved.rows.size(), [&](std::size_t i) {
    const auto [time, weight, line, operation] = saved.rows[i];
    InputRow row = make_row(static_cast<Op>(operation), ends[2 * i], ends[2 * i + 1], weight, time, line);
    row.file = kEarlierRun;
    return row;
  });
}

}  // namespace shoal
