#include "run/job.hpp"

#include <fmt/format.h>

#include <optional>

#include "core/stopwatch.hpp"
#include "io/results/result_folder.hpp"
#include "io/text/strings.hpp"
#include "run/people/people.hpp"
#include "run/people/profile_dates.hpp"
#include "run/state/saved_state.hpp"
#include "run/state/state_draft.hpp"
#include "run/take_up.hpp"
#include "run/undo/undo.hpp"

namespace shoal {
namespace {

template <class Work>
void timed(double& seconds, const Work& work) {
  const Stopwatch stopwatch;
  work();
  seconds += stopwatch.seconds();
}

// A search with a time limit takes a request to stop as the end of its time.
RunOptions with_early_end(const JobOptions& options) {
  RunOptions run = options.run;
  run.method.time_is_up = options.stop;
  return run;
}

class Job {
 public:
  Job(const Executor& executor, const JobOptions& options, const JobListener& listener)
      : options_(options),
        listener_(listener),
        executor_(executor),
        run_(has_state() || has_time_limit() ? executor : executor.stoppable(options.stop),
             executor.stoppable(options.stop), with_early_end(options), has_state(), listener.reading),
        state_(executor, options.state) {}

  Ending work() {
    if (options_.run.profiles_every && options_.out.empty())
      throw OptionError("--profiles-every keeps its tables in the result folder; give --out");
    if (!has_state()) return work_to_the_end();
    state_.lock();
    undo_.emplace(state_, options_.out);
    try {
      return work_to_the_end();
    } catch (const Interrupted&) {
      undo_->note_interruption();
      throw;
    }
  }

 private:
  Ending work_to_the_end() {
    if (has_state() && state_.exists()) {
      timed(run_.seconds().load_state, [&] {
        SavedState::open(executor_, options_.state, [&](SavedState& state) { carry_on(state); });
      });
      run_.seconds().load_state -= run_.seconds().read;
    } else {
      open_folder(nullptr);
      run_.open();
    }
    take_steps();
    if (run_.engine().steps_done() == 0 && !has_state()) refuse_empty_input();
    if (has_state() && !ending_.provisional) prepare_draft(false)();
    write_the_end();
    ending_.total_seconds = clock_.seconds();
    if (folder_) folder_->write_account(account_of(run_, ending_));
    if (undo_ && folder_) undo_->keep_too(folder_->profiles().changing());
    if (has_state()) commit();
    ending_.older_state = state_.older_format();
    if (folder_) folder_->publish();
    // The run that completes a stopped one is taken back together with it.
    if (undo_ && !ending_.stopped) undo_->finish();
    listener_.finished(run_, ending_);
    return ending_;
  }

  void commit() {
    if (folder_) folder_->sync_names();
    state_.commit();
  }

  bool has_state() const { return !options_.state.empty(); }

  bool has_time_limit() const { return options_.run.method.time_limit.has_value(); }

  // The options that a state can take up on any night, and whether this run does.
  struct TakenUp {
    bool confirm;
    bool max_degree;
    bool exclude;
  };

  TakenUp check_options(Facts& facts) const {
    const NamedValues given = run_.pinned_options();
    const auto takes_up = [&](std::string_view flag) {
      const auto option = std::ranges::find(given, flag, &NamedValues::value_type::first);
      if (option == given.end() ||
          std::ranges::count(facts.options, flag, &NamedValues::value_type::first) > 0)
        return false;
      facts.options.push_back(*option);
      return true;
    };
    const TakenUp taken_up{takes_up("--confirm"), takes_up("--max-degree"), takes_up("--exclude")};
    require_same_options(facts.options, given, options_.state);
    return taken_up;
  }

  void carry_on(SavedState& state) {
    Facts& facts = state.facts();
    state.refuse_if_of_tracker();
    const TakenUp taken_up = check_options(facts);
    edition_ = facts.results_edition;
    const bool was_cut_short =
        facts.is_saved_midway || !std::ranges::all_of(facts.inputs, &KnownInput::finished);
    const bool has_same_results = open_folder(&facts.results);
    const bool has_dates = facts.closed_steps > 0 && folder_ && folder_->profiles().has_dated_drafts() &&
                           options_.run.every && !options_.run.every->is_rows();
    const std::string last_closed_date =
        has_dates ? last_date_of_table_before(facts.timeline.closed_until, *options_.run.every,
                                              run_.reader().zone())
                  : "";
    // Before the first closed step, the given communities may be others than last time.
    const bool starts_anew = facts.closed_steps == 0 && options_.run.initial;
    const std::optional<ResultFolder::Progress> kept = state.results_after_open_step();
    state.offer_open_rows(kept && has_same_results && !taken_up.confirm && !starts_anew &&
                          (!folder_ || folder_->holds(*kept, edition_)) &&
                          !(folder_ && folder_->profiles().has_dated_drafts()));
    run_.recall(state);
    run_together(
        executor_, [&] { read_inputs(state.version() < kStateVersion); }, [&] { state.check(); });

    if (!has_same_results) check_new_folder(facts, was_cut_short);
    state.read_steps(run_.feed().has_kept_open_step());
    if (taken_up.exclude)
      run_.reader().warn(
          "--exclude applies from this night on; the earlier rows of those ids count until they have aged "
          "out");
    if (taken_up.max_degree) facts.max_degree_from = facts.closed_steps;
    max_degree_from_ = facts.max_degree_from;
    if (taken_up.confirm) {
      take_up_confirming(executor_, confirm_options(run_.options()).value(), run_.reader().zone(),
                         run_.engine().is_directed(), facts);
      state.drop_caches();
    }
    if (has_same_results && facts.closed_steps > 0) loaded_steps_ = state.step_sections();
    run_.resume(state);
    run_.take_given_communities();
    lists_everyone_ = folder_ && !has_same_results ? facts.closed_steps > 0 : facts.lists_everyone;
    if (folder_ && has_same_results) folder_->resume(facts.results, edition_);
    if (folder_ && has_same_results) folder_->profiles().resume(last_closed_date);
  }

  // Rows that are now read otherwise are not known again, which can look like another fault.
  void read_inputs(bool is_of_earlier_release) {
    try {
      run_.open_inputs();
    } catch (const InputError& error) {
      const std::string corrections = is_of_earlier_release ? run_.reader().describe_corrections() : "";
      if (corrections.empty()) throw;
      throw InputError(fmt::format("{}. But first note that {}", error.what(), corrections));
    }
    if (std::string corrections = run_.reader().describe_corrections();
        is_of_earlier_release && !corrections.empty())
      run_.reader().warn(std::move(corrections));
  }

  // Returns whether the results go on from those of a state, or there are none now as there were none then.
  bool open_folder(const ResultFolder::Progress* saved) {
    const bool had_results = saved != nullptr && (*saved)[0].size > 0;
    if (options_.out.empty()) return !had_results;
    const MethodOptions& method = options_.run.method;
    folder_.emplace(executor_, options_.out,
                    ResultFolder::Options{!options_.run.read.verbatim_ids, has_state(), method.confirms,
                                          method.is_nested});
    if (run_.options().profiles && folder_->profiles().holds_another_file() && !options_.overwrite) {
      throw OutputError(fmt::format("{} is not a table of Shoal's; move it, or add --overwrite to replace it",
                                    (options_.out / "profiles.csv").string()));
    }
    if (had_results && folder_->holds(*saved, edition_)) return true;
    if (folder_->holds_results() && !options_.overwrite) {
      throw OutputError(fmt::format(
          "{} already holds results{}; choose another --out, or add --overwrite to replace them",
          options_.out.string(),
          saved != nullptr
              ? ", and they are not the ones that this state wrote, or their hidden drafts have been lost"
              : ""));
    }
    folder_->start();
    return false;
  }

  // A run that was cut short has left its steps in hidden drafts, which a copy may have passed over.
  void check_new_folder(const Facts& facts, bool was_cut_short) {
    if (!folder_ || facts.closed_steps == 0 || facts.results[0].size == 0) return;
    const bool is_rerun = is_idle() && (facts.folder_name.empty() ? !folder_->is_just_made()
                                                                  : facts.folder_name == folder_name());
    if ((was_cut_short || is_rerun) && !options_.overwrite) {
      throw OutputError(fmt::format(
          "{} lacks the results of the {} that the state has taken, and their hidden drafts. Restore the "
          "folder with its hidden files, or start again from an earlier state, or add --overwrite to go on "
          "without those steps",
          options_.out.string(), counted(facts.closed_steps, "step")));
    }
    run_.reader().warn(
        fmt::format("{} does not go on from the state's earlier results, so it begins at step {}",
                    options_.out.string(), facts.closed_steps));
  }

  std::string folder_name() const { return (options_.out / "").lexically_normal().parent_path().filename(); }

  // All rows have come before.
  bool is_idle() const {
    const RowCounts counts = run_.reader().counts();
    return counts.already_read > 0 && counts.already_read == counts.data();
  }

  Outlook look() {
    if (has_time_limit() && steps_taken_ > 0) return Outlook::kDone;
    try {
      const Outlook outlook = run_.look();
      if (outlook != Outlook::kDone && !ending_.provisional) executor_.stoppable(options_.stop).check_stop();
      return outlook;
    } catch (const Interrupted&) {
      if (!has_state() || steps_taken_ == 0) throw;
      ending_.stopped = true;
      return Outlook::kDone;
    }
  }

  void take_steps() {
    Stopwatch since_saving;
    for (Outlook outlook = look(); outlook != Outlook::kDone; outlook = look()) {
      // What is left of saving the closed steps, if that can go on beside the next.
      std::function<void()> save;
      if (has_state() && !ending_.provisional) {
        ending_.provisional = outlook == Outlook::kProvisionalStep;
        const bool due = steps_taken_ > 0 && since_saving.seconds() >= options_.save_every_seconds;
        if (ending_.provisional || due) save = prepare_draft(!ending_.provisional);
        if (save && loaded_steps_.empty()) std::exchange(save, {})();
        if (due && !ending_.provisional) {
          state_.end_draft();
          if (folder_) folder_->sync();
          commit();
          since_saving = {};
        }
      }
      StepRecord record;
      const auto advance = [&] { record = run_.advance(); };
      save ? run_together(executor_, advance, save) : advance();
      ++steps_taken_;
      if (folder_) {
        timed(run_.seconds().write, [&] {
          if (!options_.run.tracks)
            return folder_->add_only_step(record, run_.engine().by_slot(), run_.engine().vertex_names());
          folder_->add_step(record, run_.engine().by_slot(), run_.engine().vertex_names(),
                            std::exchange(lists_everyone_, false));
        });
      }
      if (options_.run.profiles_every) timed(run_.seconds().write, [&] { write_dated_profiles(record); });
      listener_.stepped(run_, record);
    }
  }

  void append_profiles_to(DraftFile& file) const {
    append_profiles(run_.engine(), run_.reader().zone(), !options_.run.read.verbatim_ids, file);
  }

  void write_dated_profiles(const StepRecord& record) {
    const RunOptions& run = options_.run;
    if (const auto date = date_of_table_after(record.stamp, run.every.value(), run.profiles_every.value(),
                                              run_.reader().zone()))
      folder_.value().profiles().write_dated(*date, [&](DraftFile& file) { append_profiles_to(file); });
  }

  Facts facts_of_results() {
    if (folder_) folder_->add_rejected(run_.reader().take_rejected());
    return {.results = folder_ ? folder_->progress() : ResultFolder::Progress{},
            .results_edition = folder_ ? folder_->edition() : edition_,
            .lists_everyone = lists_everyone_};
  }

  // Returns what begins the draft, with the closed steps. If those are as they were loaded, it needs nothing
  // that the next step changes.
  std::function<void()> prepare_draft(bool is_midway) {
    const Stopwatch stopwatch;
    const auto facts = std::make_shared<Facts>(facts_of_results());
    facts->options = run_.pinned_options();
    facts->habits = run_.reader().habits();
    facts->folder_name = folder_name();
    facts->is_saved_midway = is_midway;
    facts->kept_spellings = run_.reader().kept_spellings().facts();
    facts->max_degree_from = max_degree_from_;
    run_.feed().save_input(*facts);
    if (steps_taken_ > 0) loaded_steps_.clear();
    if (loaded_steps_.empty()) run_.feed().save_steps(*facts);
    run_.seconds().save_state += stopwatch.seconds();
    return [this, facts, idle = is_idle()] {
      timed(run_.seconds().save_state, [&] {
        undo_->begin(folder_ ? &*folder_ : nullptr, idle);
        if (!loaded_steps_.empty()) return begin_state(state_, std::move(*facts), loaded_steps_);
        begin_state(state_, std::move(*facts), run_.engine());
      });
    };
  }

  // Where the closed steps had to be written too, a second graph costs more than a small step does again.
  bool keeps_open_step() {
    constexpr std::size_t kEdgesPerRow = 64;
    constexpr std::size_t kFewEdges = std::size_t{1} << 20;
    const std::size_t rows = ending_.provisional ? run_.feed().open_rows_worth_keeping() : 0;
    return rows > 0 && (!loaded_steps_.empty() ||
                        run_.engine().whole_graph().edge_count() <= kFewEdges + kEdgesPerRow * rows);
  }

  void write_the_end() {
    // The longest file comes first, so that the disk takes it while the others are made.
    if (folder_ && run_.options().profiles)
      timed(run_.seconds().write, [&] {
        folder_.value().profiles().write_last([&](DraftFile& file) { append_profiles_to(file); });
      });
    std::optional<Facts> open_step;
    if (keeps_open_step()) open_step = facts_of_results();
    const auto end_state = [&] {
      if (open_step) {
        run_.feed().save_steps(*open_step);
        add_open_step(state_, std::move(*open_step), run_.engine());
      }
      state_.end_draft();
    };
    const auto end_results = [&] {
      folder_->add_rejected(run_.reader().take_rejected());
      folder_->finish(run_.engine().by_slot(), run_.engine().vertex_names(), options_.run.levels,
                      options_.run.read.skip_bad_rows);
    };
    run_together(
        executor_,
        [&] {
          if (has_state()) timed(run_.seconds().save_state, end_state);
        },
        [&] {
          if (folder_) timed(run_.seconds().write, end_results);
        },
        [&] { ending_.warnings = run_.warnings(); });
    if (has_time_limit() && options_.stop != nullptr && *options_.stop)
      ending_.warnings.emplace_back(
          "the search was stopped on request, and these are the best communities so far");
    if (folder_) timed(run_.seconds().write, [&] { folder_->sync(); });
  }

  [[noreturn]] void refuse_empty_input() const {
    const RowCounts counts = run_.reader().counts();
    const FileReport& first = run_.reader().reports().front();
    if (counts.data() == 0 && counts.header + counts.comment > 1)
      throw InputError(
          fmt::format("{}: {}", first.name, first.notes.empty() ? "it has no rows" : first.notes.back()));
    throw InputError(fmt::format(
        "{}: there are no rows to track{}; check the export and the options", first.name,
        counts.data() == 0
            ? ""
            : fmt::format(" ({} rejected, {} of weight zero, {} left out by --where or --exclude)",
                          counts.rejected(), counts.zero_weight, counts.filtered_out + counts.excluded)));
  }

  const JobOptions& options_;
  const JobListener& listener_;
  Stopwatch clock_;
  Executor executor_;
  Run run_;
  StateFile state_;
  std::optional<UndoKeeper> undo_;
  std::optional<ResultFolder> folder_;
  // The state's sections that describe the steps, for as long as they are still right.
  std::vector<StoredSection> loaded_steps_;
  std::uint8_t edition_ = ResultFolder::kEdition;
  // The folder is new to a state that has steps behind it.
  bool lists_everyone_ = false;
  std::size_t steps_taken_ = 0;
  std::uint64_t max_degree_from_ = 0;
  Ending ending_;
};

}  // namespace

Ending do_job(const Executor& executor, const JobOptions& options, const JobListener& listener) {
  Ending ending;
  executor.host([&] { ending = Job(executor, options, listener).work(); });
  return ending;
}

}  // namespace shoal
