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
  const auto pair_precedes = [&](const InputRow& a, const InputRow& b) {
    const auto first = ends_of(a);
    const auto second = ends_of(b);
    return first.first != second.first ? names.less(first.first, second.first)
                                       : names.less(first.second, second.second);
  };
  const auto precedes = [&](const InputRow& a, const InputRow& b) {
    if (std::minmax(a.source, a.target) != std::minmax(b.source, b.target)) return pair_precedes(a, b);
    if (a.weight != b.weight) return a.weight < b.weight;
    return a.until != b.until ? a.until < b.until : names.less(a.source, b.source);
  };
  const auto is_addition = [](const InputRow& row) { return row.operation() == Op::kAddWeight; };
  const auto ties = run_starts(executor, rows.size(), [&](std::size_t i) { return rows[i].time; });
  for_each_index(executor, ties.size() - 1, kMediumGrain, [&](std::size_t tie) {
    const std::span<InputRow> tied(rows.begin() + ties[tie], rows.begin() + ties[tie + 1]);
    // Whether an edge comes and then goes, or the other way round, only the file's order can tell.
    if (std::ranges::all_of(tied, is_addition)) {
      std::ranges::sort(tied, precedes);
    } else {
      std::ranges::stable_sort(tied, pair_precedes);
    }
  });
}

}  // namespace

Timeline::Timeline(const Executor& executor, Reader& reader, Content content, const TimelineOptions& options)
    : executor_(executor),
      reader_(reader),
      content_(content),
      options_(options),
      zone_(content == Content::kLog ? reader.zone() : Zone()),
      backlog_{Spool(executor.threads())} {
  if (content != Content::kChanges) return;
  backlog_.closed_until = 0;
  backlog_.ledger = Ledger(1);
}

void Timeline::read(std::span<OpenInput> inputs) {
  held_from_ = take_in(executor_, reader_, inputs, options_, backlog_);
  const Micros open_until = backlog_.pulled_until;
  has_added_to_open_step_ = backlog_.spool.earliest() < open_until;
  // Without a later row, or with only an unfinished one, the step is still not closed.
  has_kept_open_step_ = backlog_.unread_pending && !has_added_to_open_step_ && !backlog_.spool.empty() &&
                        held_from_ >= open_until;
  if (has_kept_open_step_) {
    backlog_.unread_pending = {};
    backlog_.closed_until = open_until;
  }
  backlog_.read_pending();
  check_steps();
  pull(backlog_.pulled_until);
}

void Timeline::check_steps() const {
  if (steps_left() > kMostSteps) {
    throw InputError(fmt::format("the input makes {} steps, and the limit is {} a run; use a longer --every",
                                 with_commas(steps_left()), with_commas(kMostSteps)));
  }
  if (content_ != Content::kLog || backlog_.closed_until != INT64_MIN || backlog_.spool.size() < 2 ||
      options_.every.is_rows())
    return;
  // A first night has one step, as a rule. But not in 1970.
  const bool is_first_night = options_.recognise_inputs && std::abs(backlog_.spool.latest()) > 1000 * kDay;
  if (steps_left() > 1 || is_first_night) return;
  reader_.warn(fmt::format(
      "all rows fall in one step, with times from {} to {}; check --every, --time and --time-format",
      zone_.format(backlog_.spool.earliest()), zone_.format(backlog_.spool.latest())));
}

void Timeline::outlast(std::span<const InputRow> rows) {
  for (const InputRow& row : rows) {
    if (row.until != kOpenEnd) last_end_ = std::max(last_end_, row.until);
  }
}

// Before a step that is provisional, since the rows that wait are then saved.
void Timeline::pull_all() {
  if (!backlog_.spool.empty()) pull(backlog_.spool.latest() + 1);
}

void Timeline::pull(Micros until) {
  backlog_.pulled_until = std::max(backlog_.pulled_until, until);
  if (backlog_.spool.empty() || backlog_.spool.earliest() >= until) return;
  std::copy(backlog_.pending.begin() + taken_, backlog_.pending.end(), backlog_.pending.begin());
  backlog_.pending.resize(backlog_.pending.size() - std::exchange(taken_, 0));
  const std::size_t first = backlog_.pending.size();
  const bool some_are_late = backlog_.spool.earliest() < backlog_.closed_until;
  backlog_.spool.pull(executor_, until, backlog_.pending);
  if (options_.recognise_inputs) enter_in_ledger(std::span(backlog_.pending).subspan(first));
  for (std::size_t i = first; some_are_late && i < backlog_.pending.size(); ++i)
    backlog_.pending[i].time = std::max(backlog_.pending[i].time, backlog_.closed_until);
  sort_by_time(executor_, backlog_.pending);
  if (options_.canonical_order) order_ties(executor_, reader_.names(), backlog_.pending);
}

std::optional<Slice> Timeline::peek() { return options_.every.is_rows() ? peek_by_rows() : peek_by_time(); }

std::optional<Slice> Timeline::peek_by_time() {
  const bool is_base = content_ == Content::kChanges && backlog_.closed_until == 0;
  if (waiting().empty() && backlog_.spool.empty() && !is_base && !has_interval_left()) return std::nullopt;
  Micros start = backlog_.closed_until;
  if (start == INT64_MIN) {
    start = options_.every.step_start(
        std::min(backlog_.spool.earliest(), waiting().empty() ? INT64_MAX : waiting()[0].time), zone_);
  }
  const Micros end = options_.every.step_end(start, zone_);
  const bool is_held = !is_base && end > held_from_;
  pull(end);
  if (is_held) pull_all();
  const std::span<const InputRow> rows(waiting().begin(),
                                       std::ranges::lower_bound(waiting(), end, {}, &InputRow::time));
  return Slice{start, end, rows,
               is_held || (!is_base && backlog_.spool.empty() && rows.size() == waiting().size())};
}

std::optional<Slice> Timeline::peek_by_rows() {
  const auto wanted = static_cast<std::size_t>(options_.every.count);
  while (!backlog_.spool.empty() &&
         (waiting().size() < wanted || backlog_.spool.earliest() <= waiting()[wanted - 1].time)) {
    pull(backlog_.spool.time_covering(wanted));
  }
  if (waiting().empty()) return std::nullopt;
  const bool is_held = waiting()[std::min(wanted, waiting().size()) - 1].time >= held_from_;
  if (is_held) pull_all();
  const std::span<const InputRow> rows = waiting().first(std::min(wanted, waiting().size()));
  // Rows of the same time as the last could still come, and might sort before it.
  const bool provisional = is_held || (backlog_.spool.empty() && waiting().back().time == rows.back().time);
  return Slice{rows.front().time, rows.back().time + 1, rows, provisional};
}

void Timeline::pop(const Slice& slice) {
  taken_ += slice.rows.size();
  provisional_steps_ += slice.provisional ? 1 : 0;
  provisional_rows_ += slice.provisional ? slice.rows.size() : 0;
  backlog_.closed_until = slice.end;
}

// A step of so many rows is seldom full at the end of a file. Of several open steps, the state knows only
// where the first ends.
std::size_t Timeline::open_rows_worth_keeping() const {
  const bool is_likely_whole =
      provisional_steps_ == 1 && !has_added_to_open_step_ && !options_.every.is_rows();
  return is_likely_whole && backlog_.closed_until == backlog_.pulled_until ? provisional_rows_ : 0;
}

std::size_t Timeline::steps_left() const {
  const std::size_t rows = waiting().size() + backlog_.spool.size();
  if (rows == 0 && !has_interval_left()) return 0;
  const Period& every = options_.every;
  if (every.is_rows())
    return (rows + static_cast<std::size_t>(every.count) - 1) / static_cast<std::size_t>(every.count);
  Micros first = backlog_.closed_until;
  if (first == INT64_MIN)
    first = std::min(backlog_.spool.earliest(), waiting().empty() ? INT64_MAX : waiting().front().time);
  const Micros last = std::max(
      {first, last_end_, backlog_.spool.latest(), waiting().empty() ? INT64_MIN : waiting().back().time});
  Zone zone = zone_;
  const Micros span = every.step_start(last, zone) - every.step_start(first, zone);
  return static_cast<std::size_t>(std::llround(static_cast<double>(span) / every.typical_micros())) + 1;
}

void Timeline::save(Facts& facts) const {
  for (const KnownInput& input : backlog_.known)
    facts.inputs.push_back({input.name, input.fingerprint, input.finished || backlog_.spool.empty()});
  facts.timeline = {facts_of(executor_, reader_.names(), waiting()), backlog_.pulled_until,
                    backlog_.closed_until, backlog_.ledger};
}

void Timeline::recall(Facts& facts) {
  std::ranges::remove_copy_if(facts.inputs, std::back_inserter(backlog_.known), &KnownInput::is_base);
  TimelineFacts saved = std::move(facts.timeline);
  Archive::require(saved.closed_until == INT64_MIN || std::abs(saved.closed_until) <= 2 * kLatestTime);
  backlog_.pulled_until = saved.pulled_until;
  backlog_.closed_until = saved.closed_until;
  // A state of format 1 has no ledger, but it has the open rows.
  const bool has_ledger = !saved.ledger.empty();
  if (has_ledger) backlog_.ledger = std::move(saved.ledger);
  if (saved.unread_rows) {
    Archive::require(has_ledger && saved.pulled_until > saved.closed_until &&
                     std::abs(saved.pulled_until) <= 2 * kLatestTime);
    backlog_.unread_pending = [this, read = saved.unread_rows] {
      return rows_from(executor_, reader_.names(), read());
    };
    return;
  }
  backlog_.pending = rows_from(executor_, reader_.names(), std::move(static_cast<RowFacts&>(saved)));
  if (!has_ledger) enter_in_ledger(backlog_.pending);
}

void Timeline::enter_in_ledger(std::span<const InputRow> rows) {
  remember_rows(executor_, reader_.names(), rows, backlog_.ledger);
}

}  // namespace shoal
