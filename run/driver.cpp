#include "run/driver.hpp"

#include <fmt/format.h>

#include <optional>

#include "core/stopwatch.hpp"
#include "io/results/result_folder.hpp"
#include "run/state/saved_state.hpp"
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

class Driver {
 public:
  Driver(const Executor& executor, const DriverOptions& options, const DriverListener& listener)
      : options_(options),
        listener_(listener),
        executor_(executor),
        run_(has_state() ? executor : executor.stoppable(options.stop), executor.stoppable(options.stop),
             options.run, has_state(), listener.reading),
        state_(executor, options.state) {}

  Ending work() {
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
    const bool resumes = has_state() && state_.exists();
    if (resumes)
      timed(run_.seconds().load_state,
            [&] { SavedState::load(executor_, options_.state, [&](SavedState& state) { resume(state); }); });
    if (!options_.out.empty()) open_folder(resumes);
    run_.open();

    take_steps();
    if (run_.engine().steps_done() == 0 && !has_state()) refuse_empty_input();
    if (has_state() && !ending_.provisional) write_draft();
    if (folder_) {
      timed(run_.seconds().write, [&] {
        folder_->add_rejected(run_.reader().take_rejected());
        folder_->finish(run_.engine().by_slot(), run_.engine().vertex_names(), options_.run.levels,
                        options_.run.read.skip_bad_rows);
      });
    }
    ending_.warnings = run_.warnings();
    ending_.total_seconds = clock_.seconds();
    if (folder_) folder_->write_account(account_of(run_, ending_));
    if (has_state()) state_.commit();
    ending_.older_state = state_.older_format();
    if (folder_) folder_->publish();
    // The run that completes a stopped one is taken back together with it.
    if (undo_ && !ending_.stopped) undo_->finish();
    listener_.finished(run_, ending_);
    return ending_;
  }

  bool has_state() const { return !options_.state.empty(); }

  void resume(SavedState& state) {
    Facts& facts = state.facts();
    if (facts.is_of_tracker) {
      throw InputError(
          fmt::format("{}: a Tracker saved this state, and only a Tracker can load it; start a new state",
                      options_.state.string()));
    }
    const std::optional<ConfirmOptions> confirm = confirm_options(run_.options());
    const bool takes_up = confirm && !facts.confirmer;
    if (takes_up) facts.options.emplace_back("--confirm", "true");
    require_same_options(facts.options, run_.pinned_options(), options_.state);
    if (takes_up) {
      take_up_confirming(executor_, *confirm, run_.reader().zone(), run_.engine().is_directed(), facts);
      state.drop_caches();
    }
    progress_ = facts.results;
    edition_ = facts.results_edition;
    lists_everyone_ = facts.lists_everyone;
    run_.reader().habits() = facts.habits;
    state.resume(run_.engine());
    run_.feed().resume(facts);
  }

  void open_folder(bool resumes) {
    folder_.emplace(executor_, options_.out, !options_.run.read.verbatim_ids, has_state(),
                    options_.run.method.confirms);
    if (resumes && progress_[0].size > 0 && folder_->resume(progress_, edition_)) return;
    if (folder_->holds_results() && !options_.overwrite) {
      throw OutputError(fmt::format(
          "{} already holds results{}; choose another --out, or add --overwrite to replace them",
          options_.out.string(), resumes ? ", and they are not the ones that this state wrote" : ""));
    }
    folder_->start();
    lists_everyone_ = run_.engine().steps_done() > 0;
  }

  Outlook look() {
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
      if (has_state() && !ending_.provisional) {
        ending_.provisional = outlook == Outlook::kProvisionalStep;
        const bool due = steps_taken_ > 0 && since_saving.seconds() >= options_.save_every_seconds;
        if (ending_.provisional || due) write_draft();
        if (due && !ending_.provisional) {
          state_.commit();
          since_saving = {};
        }
      }
      const StepRecord record = run_.advance();
      ++steps_taken_;
      if (folder_) {
        timed(run_.seconds().write, [&] {
          if (!options_.run.tracks)
            return folder_->add_only_step(record, run_.engine().by_slot(), run_.engine().vertex_names());
          folder_->add_step(record, run_.engine().by_slot(), run_.engine().vertex_names(),
                            std::exchange(lists_everyone_, false));
        });
      }
      listener_.stepped(run_, record);
    }
  }

  void write_draft() {
    timed(run_.seconds().save_state, [&] {
      const RowCounts counts = run_.reader().counts();
      undo_->begin(folder_ ? &*folder_ : nullptr,
                   counts.already_read > 0 && counts.already_read == counts.data());
      if (folder_) folder_->add_rejected(run_.reader().take_rejected());
      progress_ = folder_ ? folder_->sync() : ResultFolder::Progress{};
      Facts facts{.options = run_.pinned_options(),
                  .results = progress_,
                  .results_edition = folder_ ? folder_->edition() : edition_,
                  .lists_everyone = lists_everyone_,
                  .habits = run_.reader().habits()};
      run_.feed().save(facts);
      draft_state(state_, std::move(facts), run_.engine());
    });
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

  const DriverOptions& options_;
  const DriverListener& listener_;
  Stopwatch clock_;
  Executor executor_;
  Run run_;
  StateFile state_;
  std::optional<UndoKeeper> undo_;
  std::optional<ResultFolder> folder_;
  ResultFolder::Progress progress_{};
  std::uint8_t edition_ = ResultFolder::kEdition;
  // The folder is new to a state that has steps behind it.
  bool lists_everyone_ = false;
  std::size_t steps_taken_ = 0;
  Ending ending_;
};

}  // namespace

Ending drive(const Executor& executor, const DriverOptions& options, const DriverListener& listener) {
  Ending ending;
  executor.host([&] { ending = Driver(executor, options, listener).work(); });
  return ending;
}

}  // namespace shoal
