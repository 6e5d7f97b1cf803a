// One run, step by step, from its inputs to what each step did. Where the results go is up to the caller.
#pragma once

#include <memory>

#include "run/feeds/feed.hpp"
#include "run/options/run_options.hpp"

namespace shoal {

class SavedState;

struct PhaseSeconds {
  double load_state = 0;
  double read = 0;
  double build = 0;
  double detect = 0;
  double prepare = 0;
  double update = 0;
  double write = 0;
  double save_state = 0;
};

class Run {
 public:
  // Reading runs on `reading`, which may be stoppable even where the steps are not. With `is_saved`,
  // inputs are remembered so that they can be recognised. Throws OptionError.
  Run(const Executor& executor, const Executor& reading, RunOptions options, bool is_saved = false,
      ReadListener listener = {});
  Run(const Executor& executor, RunOptions options) : Run(executor, executor, std::move(options)) {}

  // Before the first look(). That is open(), or with a saved state the three after it.
  void open();
  void open_inputs();
  // After the state has read its steps. Throws Archive::Unsound.
  // What a state knows about the input, before any is read.
  void recall(SavedState& state);
  // Only the part of that which looking up an id needs.
  void recall_spellings(SavedState& state);
  void resume(SavedState& state);
  void take_given_communities();

  Outlook look();
  StepRecord advance();
  std::size_t steps_left() const { return feed_->steps_left(); }

  // Once all has been read: what makes it doubtful that the input was understood, one sentence each.
  std::vector<std::string> warnings() const;

  // What a run that carries on from this one must agree with.
  NamedValues pinned_options() const;

  const RunOptions& options() const { return options_; }
  const NamedEngine& engine() const { return engine_; }
  NamedEngine& engine() { return engine_; }
  const Reader& reader() const { return reader_; }
  Reader& reader() { return reader_; }
  PhaseSeconds& seconds() { return seconds_; }
  const PhaseSeconds& seconds() const { return seconds_; }

  // For saving and resuming.
  Feed& feed() { return *feed_; }

 private:
  std::unique_ptr<Feed> make_feed();

  RunOptions options_;
  bool is_saved_;
  NamedEngine engine_;
  Reader reader_;
  std::unique_ptr<Feed> feed_;
  PhaseSeconds seconds_;
};

}  // namespace shoal
