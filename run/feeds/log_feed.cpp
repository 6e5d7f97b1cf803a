#include <fmt/format.h>

#include "run/confirming/confirming.hpp"
#include "run/feeds/aged_step.hpp"
#include "run/feeds/intervals.hpp"
#include "run/feeds/timed_feed.hpp"

namespace shoal {
namespace {

class LogFeed final : public TimedFeed {
 public:
  LogFeed(Reader& reader, NamedEngine& engine, std::vector<Input> logs, const LogOptions& options)
      : TimedFeed(reader, engine, Content::kLog, options.timeline),
        logs_(std::move(logs)),
        ageing_(engine.executor(),
                {options.timeline.every, options.window, options.half_life, engine.by_slot().follows_order()},
                reader.zone()),
        intervals_(engine.by_slot().options().is_directed()) {
    if (options.confirm) confirming_.emplace(engine, *options.confirm, reader.zone());
  }

  void open() override {
    std::vector<OpenInput> inputs = reader().open(logs_, Content::kLog);
    for (const OpenInput& input : inputs) check_endings(input);
    timeline().read(inputs);
  }

  TimedStep advance() override {
    if (confirming_) return take_confirmed_step(*confirming_);
    if (has_intervals_ == true) {
      timeline().outlast(slice().rows);
      return make_changes(intervals_.advance(slice().rows, slice().start));
    }
    const auto is_addition = [](const InputRow& row) { return row.operation() == Op::kAddWeight; };
    if (!ageing_.ages() && !std::ranges::all_of(slice().rows, is_addition)) return make_changes(slice().rows);
    try {
      const std::size_t index = engine().steps_done();
      Step step = take_aged_step(engine(), ageing_, slice().rows, slice().end);
      timeline().pop(slice());
      return {timeline().describe(slice().start), std::move(step),
              ageing_.is_filling(index, slice().rows.size(), slice().end)};
    } catch (const BatchError& error) {
      throw InputError(fmt::format("in the step at {}, {}; use smaller weights",
                                   timeline().describe(slice().start), error.what()));
    }
  }

  std::size_t steps_left() const override { return timeline().steps_left(); }
  std::size_t open_rows_worth_keeping() const override {
    return has_intervals_ == true ? 0 : TimedFeed::open_rows_worth_keeping();
  }

  void save_input(Facts& facts) const override {
    timeline().save(facts);
    facts.intervals = facts_of(engine().executor(), engine().names(), intervals_.lasting());
  }
  void save_steps(Facts& facts) const override { facts.window = ageing_.facts(); }

  void recall(Facts& facts) override {
    if (facts.timeline.unread_rows) {
      has_intervals_ = false;
    } else if (!facts.timeline.rows.empty() || !facts.intervals.rows.empty()) {
      has_intervals_ = !facts.intervals.rows.empty() || facts.timeline.rows[0].until != kNoEnd;
    }
    timeline().recall(facts);
    intervals_.resume(rows_from(engine().executor(), engine().names(), std::move(facts.intervals)));
    timeline().outlast(intervals_.lasting());
  }
  void resume(Facts& facts) override { ageing_.resume(std::move(facts.window), engine().whole_graph()); }

 private:
  TimedStep take_confirmed_step(Confirming& confirming) {
    const bool filling = ageing_.is_filling_by_time(engine().steps_done());
    auto [step, confirmed] = confirming.take_step(slice().rows, slice().end);
    timeline().pop(slice());
    return {timeline().describe(slice().start), std::move(step), filling, std::move(confirmed)};
  }

  void check_endings(const OpenInput& input) {
    const bool has_ends = input.has_intervals() || !reader().options().until.empty();
    if (!has_intervals_) has_intervals_ = has_ends;
    if (has_ends != *has_intervals_)
      input.file.fail(0,
                      "some rows have an end and others, here or in the state, have none; give them all one, "
                      "with --until");
    if (confirming_ && (has_ends || input.layout.ends_edges()))
      input.file.fail(
          0,
          "its edges end by themselves, and --confirm needs a log of contacts; leave that out, or, to count "
          "every row as a contact, name only the source, target and time with --columns");
    if (ageing_.ages() && (has_ends || input.layout.ends_edges()))
      input.file.fail(
          0,
          "its edges end by themselves, so they cannot also age; leave out --window and --half-life, or, to "
          "count every row as a contact, name only the source, target and time with --columns");
  }

  std::vector<Input> logs_;
  Ageing ageing_;
  std::optional<Confirming> confirming_;
  Intervals intervals_;
  // As the saved rows show, or else the first input.
  std::optional<bool> has_intervals_;
};

}  // namespace

std::unique_ptr<Feed> make_log_feed(Reader& reader, NamedEngine& engine, std::vector<Input> logs,
                                    const LogOptions& options) {
  return std::make_unique<LogFeed>(reader, engine, std::move(logs), options);
}

}  // namespace shoal
