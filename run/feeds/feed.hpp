// The three ways a network changes, behind one interface. Each ends in batches for a NamedEngine.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "run/confirming/day_scale.hpp"
#include "run/feeds/timeline.hpp"
#include "run/ids/named_engine.hpp"

namespace shoal {

enum class Outlook : std::uint8_t { kDone, kStep, kProvisionalStep };

struct TimedStep {
  std::string time;
  Step step;
  bool filling = false;
  std::vector<ConfirmedRow> confirmed = {};
};

class Feed {
 public:
  Feed() = default;
  Feed(const Feed&) = delete;
  Feed& operator=(const Feed&) = delete;
  virtual ~Feed() = default;

  // Opens the inputs, and reads those that can be read ahead. With a saved state, it comes between
  // recall() and resume().
  virtual void open() = 0;

  // Whether there is a next step. Whatever file reading that step needs is done here.
  virtual Outlook look() = 0;

  // Of the step that look() has found.
  virtual Stamp next_stamp() const = 0;

  // Takes that step.
  virtual TimedStep advance() = 0;

  virtual std::size_t steps_left() const = 0;

  // What is known of the inputs, and what the steps have left in the feed. The facts borrow from it until the
  // next step.
  virtual void save_input(Facts& facts) const = 0;
  virtual void save_steps(Facts& /*facts*/) const {}

  // The other way, and the second after the engine. Both throw Archive::Unsound.
  virtual void recall(Facts& facts) = 0;
  virtual void resume(Facts& /*facts*/) {}

  // After open(): the input has left the state's open step as it was, and the steps go on from its end.
  virtual bool has_kept_open_step() const { return false; }
  // The rows of this run's provisional steps, if the next run is likely to leave those as they are. Else 0.
  virtual std::size_t open_rows_worth_keeping() const { return 0; }
};

struct LogOptions {
  TimelineOptions timeline;
  std::optional<Period> window;
  std::optional<Period> half_life;
  std::optional<ConfirmOptions> confirm;
};

std::unique_ptr<Feed> make_log_feed(Reader& reader, NamedEngine& engine, std::vector<Input> logs,
                                    const LogOptions& options);

// Without changes, this is one graph and one step.
std::unique_ptr<Feed> make_change_feed(Reader& reader, NamedEngine& engine, std::vector<Input> base,
                                       std::vector<Input> changes, const TimelineOptions& options);

// Snapshots are taken in the order given.
std::unique_ptr<Feed> make_snapshot_feed(Reader& reader, NamedEngine& engine, std::vector<Input> snapshots,
                                         bool recognise_inputs);

}  // namespace shoal
