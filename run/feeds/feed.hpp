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

  // Opens the inputs, and reads those that can be read ahead. Call it after loading any saved state.
  virtual void open() = 0;

  // Whether there is a next step. Whatever file reading that step needs is done here.
  virtual Outlook look() = 0;

  // Takes the step that look() has found.
  virtual TimedStep advance() = 0;

  virtual std::size_t steps_left() const = 0;
  virtual void save(Facts& facts) const = 0;

  // Takes its part out of `facts`, after the engine has. Throws Archive::Unsound.
  virtual void resume(Facts& facts) = 0;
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
