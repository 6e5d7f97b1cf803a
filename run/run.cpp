#include "run/run.hpp"

#include <fmt/format.h>

#include "core/stopwatch.hpp"
#include "io/input/odd_ids.hpp"
#include "io/text/strings.hpp"
#include "run/people/people.hpp"
#include "run/state/saved_state.hpp"

namespace shoal {
namespace {

RunOptions checked(RunOptions options) {
  derive_options(options);
  check_run_options(options);
  // A plain graph is unweighted as it is read, unless light edges have to be told from heavy ones first.
  const bool sums_weights = (options.tracks && !options.snapshots) || options.filter.min_weight > 0;
  options.filter.unweighted = options.read.unweighted && sums_weights && !options.method.confirms;
  if (options.snapshots) std::ranges::stable_sort(options.inputs, natural_less, &Input::name);
  return options;
}

}  // namespace

Run::Run(const Executor& executor, const Executor& reading, RunOptions options, bool is_saved,
         ReadListener listener)
    : options_(checked(std::move(options))),
      is_saved_(is_saved),
      engine_(executor, options_.method, options_.filter, options_.tracks),
      reader_(reading, options_.read, engine_.names(), std::move(listener)),
      feed_(make_feed()) {
  if (options_.profiles) engine_.keep_tenures();
}

std::unique_ptr<Feed> Run::make_feed() {
  if (options_.snapshots) return make_snapshot_feed(reader_, engine_, options_.inputs, is_saved_);
  TimelineOptions timeline{.every = options_.every.value_or(Period{Period::Unit::kMicros, 1}),
                           .max_gap = options_.max_gap,
                           .accept_late_rows = options_.accept_late_rows,
                           .recognise_inputs = is_saved_};
  if (!options_.repeated_rows.empty()) {
    if (!is_saved_ && options_.repeated_rows == "skip")
      throw OptionError("--repeated-rows skip needs --state");
    timeline.repeated_rows = options_.repeated_rows == "skip" ? RepeatedRows::kSkip : RepeatedRows::kCount;
  }
  if (!options_.every) return make_change_feed(reader_, engine_, options_.inputs, options_.changes, timeline);
  timeline.canonical_order = options_.method.deterministic || options_.every->is_rows();
  return make_log_feed(reader_, engine_, options_.inputs,
                       {timeline, options_.window, options_.half_life, confirm_options(options_)});
}

void Run::open() {
  take_given_communities();
  open_inputs();
}

void Run::open_inputs() {
  const Stopwatch stopwatch;
  feed_->open();
  seconds_.read += stopwatch.seconds();
}

void Run::recall(SavedState& state) {
  recall_spellings(state);
  reader_.habits() = state.facts().habits;
  feed_->recall(state.facts());
}

void Run::recall_spellings(SavedState& state) {
  Names& names = engine_.names();
  if (state.version() == kStateVersion || !options_.read.normalize_ids) {
    reader_.kept_spellings() = {names, std::move(state.facts().kept_spellings)};
    return;
  }
  std::string notice;
  reader_.kept_spellings() =
      KeptSpellings::among(engine_.executor(), names, IdNormalizer(options_.read.country),
                           state.read_all_ids(names), options_.read.two_mode, notice);
  if (!notice.empty()) reader_.warn(std::move(notice));
}

void Run::resume(SavedState& state) {
  Facts& facts = state.facts();
  if (facts.max_degree_from > 0 && facts.closed_steps <= facts.max_degree_from)
    engine_.delay_max_degree(facts.max_degree_from);
  state.resume(engine_);
  feed_->resume(facts);
}

void Run::take_given_communities() {
  const Stopwatch stopwatch;
  if (options_.initial && engine_.steps_done() == 0)
    engine_.set_initial(options_.initial(engine_.names()), options_.keeps_initial);
  if (options_.fixed) engine_.set_fixed(options_.fixed(engine_.names()));
  seconds_.read += stopwatch.seconds();
}

Outlook Run::look() {
  const Stopwatch stopwatch;
  const Outlook outlook = feed_->look();
  seconds_.read += stopwatch.seconds();
  return outlook;
}

StepRecord Run::advance() {
  const Stopwatch stopwatch;
  const std::size_t index = engine_.steps_done();
  const Stamp stamp = feed_->next_stamp();
  TimedStep done = feed_->advance();
  engine_.note_step(done.step, stamp, options_.snapshots ? done.time : "");
  const double seconds = index == 0 ? engine_.detection_seconds() : stopwatch.seconds();
  (index == 0 ? seconds_.detect : seconds_.update) += seconds;
  if (index == 0) {
    seconds_.prepare = engine_.preparation_seconds();
    seconds_.build = stopwatch.seconds() - seconds - seconds_.prepare;
  }
  return {index, std::move(done.time), std::move(done.step), seconds, done.filling, std::move(done.confirmed),
          stamp};
}

std::vector<std::string> Run::warnings() const {
  std::vector<std::string> warnings = reader_.warnings();
  std::map<std::pair<std::size_t, std::uint64_t>, const FileReport*> contents;
  for (const FileReport& report : reader_.reports()) {
    if (is_saved_ || options_.snapshots || report.counts.used == 0) continue;
    const auto [first, is_new] = contents.try_emplace({report.counts.used, report.sum_of_rows}, &report);
    if (!is_new) {
      warnings.push_back(fmt::format("{} has the same rows as {}, and both were counted; give each file once",
                                     report.name, first->second->name));
    }
  }
  if (options_.method.confirms && !options_.read.weight.empty())
    warnings.emplace_back(
        "--confirm weighs a tie by its days in touch, so --weight only leaves out rows of weight 0");
  // One night may well be without an id that others have.
  for (const std::string& id : is_saved_ ? std::vector<std::string>() : reader_.filter().unmet_ids())
    warnings.push_back(
        fmt::format("--exclude names {}, which is neither an id in the input nor a file", quote(id)));
  std::ranges::move(warnings_about_ids(engine_.executor(), engine_.names(), engine_.vertices().names(),
                                       reader_.filter().excluded(), options_.read.normalize_ids),
                    std::back_inserter(warnings));
  if ((options_.method.circles || options_.every) &&
      options_.filter.max_degree == FilterOptions{}.max_degree) {
    if (std::optional<std::string> warning = warning_of_service_numbers(engine_))
      warnings.push_back(std::move(*warning));
  }
  std::ranges::move(engine_.executor().warnings(), std::back_inserter(warnings));
  return warnings;
}

NamedValues Run::pinned_options() const {
  NamedValues values = list_options(options_, true);
  if (options_.fixed) values.emplace_back("--fixed", "true");
  if (options_.snapshots) values.emplace_back("--snapshots", "true");
  if (!options_.changes.empty()) values.emplace_back("--changes", "true");
  return values;
}

}  // namespace shoal
