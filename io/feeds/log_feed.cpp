#include <fmt/core.h>

#include "io/feeds/ageing.hpp"
#include "io/feeds/timed_feed.hpp"

namespace shoal {
namespace {

class LogFeed final : public TimedFeed {
 public:
  LogFeed(Reader& reader, Network& network, std::vector<Input> logs, const LogOptions& options)
      : TimedFeed(network.executor(), reader, Content::kLog, options.timeline),
        reader_(reader),
        network_(network),
        logs_(std::move(logs)),
        ageing_(network.executor(), options.window, options.half_life, reader.zone()) {}

  void open() override {
    std::vector<OpenInput> inputs = reader_.open(logs_, Content::kLog, timeline().date_order());
    timeline().read(inputs);
  }

  TimedStep advance() override {
    if (const int exponent = ageing_.rebase(slice().end); exponent != 0) network_.shift_weights(exponent);
    const Batch batch = ageing_.advance(network_.whole_graph(), take_contacts(), slice().end);
    timeline().pop(slice());
    try {
      return {timeline().describe(slice().start), network_.step(batch)};
    } catch (const BatchError& error) {
      throw InputError(fmt::format("in the step at {}, {}; use smaller weights",
                                   timeline().describe(slice().start), error.what()));
    }
  }

  std::size_t steps_left() const override { return timeline().steps_left(); }
  void transfer(Archive& archive) override { archive(timeline(), ageing_); }

 private:
  Array<Contact> take_contacts() {
    const Array<Vertex> slots = network_.admit(slice().rows);
    return tabulate(network_.executor(), slice().rows.size(), [&](std::size_t i) {
      return Contact{slots[2 * i], slots[2 * i + 1], slice().rows[i].time, slice().rows[i].weight};
    });
  }

  Reader& reader_;
  Network& network_;
  std::vector<Input> logs_;
  Ageing ageing_;
};

}  // namespace

std::unique_ptr<Feed> make_log_feed(Reader& reader, Network& network, std::vector<Input> logs,
                                    const LogOptions& options) {
  return std::make_unique<LogFeed>(reader, network, std::move(logs), options);
}

}  // namespace shoal
