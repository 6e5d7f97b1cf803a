#include "run/embedding.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/stopwatch.hpp"
#include "io/table/row_parser.hpp"
#include "run/feeds/aged_step.hpp"
#include "run/options/method_flags.hpp"
#include "run/state/saved_state.hpp"
#include "run/state/state_draft.hpp"

namespace shoal {
namespace {

RunOptions tracker_options(const NamedValues& values, bool fixes_vertices) {
  const std::vector<Option> table = option_table();
  for (const auto& [flag, value] : values) {
    const auto option = std::ranges::find(table, flag, &Option::flag);
    if (flag == "--window" || flag == "--half-life" || flag == "--timezone" || flag == "--runtime") continue;
    if (option != table.end() && (option->group != OptionGroup::kMethod || !option->pinned)) {
      throw OptionError(fmt::format("{} does not apply to a tracker", flag));
    }
  }
  RunOptions options;
  set_options(options, values);
  options.method.fixes_vertices = fixes_vertices;
  check_options(options.method);
  if (options.half_life && options.half_life->is_rows())
    throw OptionError("--half-life must be a time, such as 7d");
  return options;
}

Executor executor_for(int threads, RuntimeKind runtime) {
  if (threads < 0 || threads > kMostThreads)
    throw OptionError(fmt::format("the number of threads must be from 1 to {}, or 0 for all", kMostThreads));
  return make_executor({threads, runtime});
}

}  // namespace

// The host chooses when a step ends, which Ageing can foresee as little as with steps in rows.
Embedded::Embedded(RunOptions options, const Executor& executor)
    : options_(std::move(options)),
      engine_(executor, options_.method, FilterOptions{}, true),
      ageing_(
          executor,
          {{Period::Unit::kRows, 1}, options_.window, options_.half_life, engine_.by_slot().follows_order()},
          Zone(options_.read.timezone)) {
  engine_.list_dirty_communities();
  engine_.keep_tenures();
  if (const std::optional<ConfirmOptions> confirm = confirm_options(options_))
    confirming_.emplace(engine_, *confirm, Zone(options_.read.timezone));
}

Embedded::Embedded(const RunOptions& options, int threads)
    : Embedded(options, executor_for(threads, options.machine.runtime)) {}

Embedded::Embedded(const NamedValues& options, int threads, const TrackerStart& start)
    : Embedded(tracker_options(options, start.fixed != nullptr), threads) {
  check_initial(find_algorithm(options_.method.algorithm), start.initial != nullptr, start.keeps_initial);
  if (start.initial) engine_.set_initial(start.initial(engine_.names()), start.keeps_initial);
  if (start.fixed) engine_.set_fixed(start.fixed(engine_.names()));
}

StepRecord Embedded::update(std::span<const InputRow> rows, FunctionRef<std::string(Name)> spell) {
  if (confirming_)
    throw OptionError("a tracker that confirms changes needs rows with times; give them to advance()");
  if (ageing_.ages())
    throw OptionError("a tracker with a window or a half-life needs rows with times; give them to advance()");
  try {
    return engine_.update(rows);
  } catch (const BatchError& error) {
    std::vector<BatchError::Fault> faults = error.faults();
    for (auto& [position, cause] : faults) {
      if (position >= rows.size() || is_vertex_op(rows[position].operation())) continue;
      cause = fmt::format("the edge ({}, {}): {}", spell(rows[position].source), spell(rows[position].target),
                          cause);
    }
    throw BatchError(std::move(faults));
  }
}

Micros Embedded::end_of_step(std::span<const InputRow> rows, std::optional<Micros> until) const {
  const Zone zone(options_.read.timezone);
  if (until && (*until < kEarliestTime || *until > kLatestTime))
    throw BatchError({{0, "the step's end is not within the years 0 to 9999; check its unit"}});
  if (until && *until < now_) {
    throw BatchError(
        {{0, fmt::format("the step is to end at {}, but the last one ended at {}; time cannot go back",
                         zone.describe(*until), zone.describe(now_))}});
  }
  if (!until && rows.empty() && now_ == INT64_MIN)
    throw BatchError({{0, "the first step has neither a row nor an end; give it one"}});
  Micros end = until.value_or(now_);
  std::vector<BatchError::Fault> faults;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const InputRow& row = rows[i];
    if (!(row.weight >= 0) || std::isinf(row.weight)) {
      faults.push_back({i, describe_bad_weight(fmt::format("{}", row.weight), row.weight)});
    } else if (row.time < kEarliestTime || row.time >= kLatestTime) {
      faults.push_back({i, "a row's time is not within the years 0 to 9999; check its unit"});
    } else if (until && row.time >= *until) {
      faults.push_back(
          {i, fmt::format("a row at {} is not before the step's end, {}; keep it for the next step",
                          zone.describe(row.time), zone.describe(*until))});
    } else {
      end = std::max(end, row.time + 1);
    }
  }
  if (!faults.empty()) throw BatchError(std::move(faults));
  return end;
}

// One mistyped year would empty the window, and make every later row late.
void Embedded::refuse_leap(std::span<const InputRow> by_time) const {
  constexpr Micros kLeastLeap = 31 * kDay;
  const std::optional<Period>& period =
      options_.window && !options_.window->is_rows() ? options_.window : options_.half_life;
  if (!period) return;
  Micros reached = now_;
  for (const InputRow& row : by_time) {
    if (reached != INT64_MIN && static_cast<double>(row.time - reached) >
                                    std::max<double>(kLeastLeap, 10 * period->typical_micros())) {
      const Zone zone(options_.read.timezone);
      throw BatchError({{row.line, fmt::format("there is no row from {} to {}; mend the time, or if it is "
                                               "right, say when the step ends with until",
                                               zone.describe(reached), zone.describe(row.time))}});
    }
    reached = row.time;
  }
}

StepRecord Embedded::advance(Array<InputRow> rows, std::optional<Micros> until) {
  const Stopwatch stopwatch;
  const Micros end = end_of_step(rows, until);
  for (std::size_t i = 0; i < rows.size(); ++i) rows[i].line = i & ((std::uint64_t{1} << 40) - 1);
  rows = filter<InputRow>(engine_.executor(), rows, [](const InputRow& row) { return row.weight > 0; });
  for (InputRow& row : rows) row.time = std::max(row.time, std::min(now_, end - 1));
  sort_by_time(engine_.executor(), rows);
  if (!until) refuse_leap(rows);
  const std::size_t index = engine_.steps_done();
  StepRecord record{index, Zone(options_.read.timezone).describe(end)};
  try {
    if (confirming_) {
      auto [step, confirmed] = confirming_->take_step(rows, end);
      record.step = std::move(step);
      record.confirmed = std::move(confirmed);
    } else {
      record.step = take_aged_step(engine_, ageing_, rows, end);
    }
  } catch (const BatchError& error) {
    // The window has changed by now.
    throw InputError(fmt::format("{}; use smaller weights", error.what()));
  }
  now_ = end;
  engine_.note_step(record.step, end);
  engine_.forget_departed_texts();
  record.update_seconds = index == 0 ? engine_.detection_seconds() : stopwatch.seconds();
  return record;
}

void Embedded::save(const std::filesystem::path& path) {
  Facts facts{.is_of_tracker = true, .options = list_options(options_, true)};
  std::erase(facts.options, std::pair<std::string, std::string>("--timezone", "UTC"));
  facts.timeline.closed_until = now_;
  facts.window = ageing_.facts();
  StateFile file(engine_.executor(), path);
  file.lock();
  begin_state(file, std::move(facts), engine_);
  file.end_draft();
  file.commit();
}

std::unique_ptr<Embedded> Embedded::load(const std::filesystem::path& path, int threads,
                                         std::string_view runtime) {
  const Executor executor = executor_for(threads, runtime_named(runtime));
  std::unique_ptr<Embedded> loaded;
  const auto resume = [&](SavedState& state) {
    Facts& facts = state.facts();
    if (!facts.is_of_tracker) {
      throw InputError(fmt::format(
          "{}: this state belongs to `shoal track --state`, and a tracker cannot load it", path.string()));
    }
    loaded.reset(new Embedded(tracker_options(facts.options, !facts.fixed.labels.empty()), executor));
    state.resume(loaded->engine_);
    loaded->now_ = facts.timeline.closed_until;
    Archive::require(loaded->now_ == INT64_MIN ||
                     (loaded->now_ >= kEarliestTime && loaded->now_ <= kLatestTime));
    loaded->ageing_.resume(std::move(facts.window), loaded->engine_.whole_graph());
    if (const auto age = loaded->confirming_ ? std::nullopt : loaded->ageing_.age_at(loaded->now_))
      loaded->engine_.set_age(age->unit, age->half_lives);
  };
  executor.host([&] { SavedState::load(executor, path, resume); });
  return loaded;
}

}  // namespace shoal
