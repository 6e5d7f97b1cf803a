#include <fmt/format.h>

#include "run/feeds/ageing.hpp"
#include "run/feeds/timed_feed.hpp"

namespace shoal {
namespace {

class LogFeed final : public TimedFeed {
 public:
  LogFeed(Reader& reader, NamedEngine& engine, std::vector<Input> logs, const LogOptions& options)
      : TimedFeed(engine.executor(), reader, Content::kLog, options.timeline),
        reader_(reader),
        engine_(engine),
        logs_(std::move(logs)),
        ageing_(engine.executor(),
                {options.timeline.every, options.window, options.half_life, engine.by_slot().follows_order()},
                reader.zone()) {}

  void open() override {
    std::vector<OpenInput> inputs = reader_.open(logs_, Content::kLog, timeline().date_order());
    timeline().read(inputs);
  }

  TimedStep advance() override {
    if (const int exponent = ageing_.rebase(slice().end); exponent != 0) engine_.shift_weights(exponent);
    if (const auto age = ageing_.age_at(slice().end)) engine_.set_age(age->unit, age->half_lives);
    Array<Vertex> ends = engine_.admit(slice().rows);
    try {
      auto changes = ageing_.advance(engine_.whole_graph(),
                                     {slice().rows, std::move(ends), engine_.whole_slots()}, slice().end);
      timeline().pop(slice());
      Additions* additions = std::get_if<Additions>(&changes);
      return {timeline().describe(slice().start), additions != nullptr
                                                      ? engine_.absorb(std::move(*additions))
                                                      : engine_.step(std::get<Batch>(changes))};
    } catch (const BatchError& error) {
      throw InputError(fmt::format("in the step at {}, {}; use smaller weights",
                                   timeline().describe(slice().start), error.what()));
    }
  }

  std::size_t steps_left() const override { return timeline().steps_left(); }
  void save(Facts& facts) const override {
    timeline().save(facts);
    facts.window = ageing_.facts();
  }

  void resume(Facts& facts) override {
    timeline().resume(facts);
    ageing_.resume(std::move(facts.window), engine_.whole_graph());
  }

 private:
  Reader& reader_;
  NamedEngine& engine_;
  std::vector<Input> logs_;
  Ageing ageing_;
};

}  // namespace

std::unique_ptr<Feed> make_log_feed(Reader& reader, NamedEngine& engine, std::vector<Input> logs,
                                    const LogOptions& options) {
  return std::make_unique<LogFeed>(reader, engine, std::move(logs), options);
}

}  // namespace shoal
