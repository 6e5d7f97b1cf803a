#include <filesystem>

#include "core/graph/difference.hpp"
#include "io/text/strings.hpp"
#include "run/feeds/feed.hpp"

namespace shoal {
namespace {

class SnapshotFeed final : public Feed {
 public:
  SnapshotFeed(Reader& reader, NamedEngine& engine, std::vector<Input> snapshots, bool recognise_inputs)
      : reader_(reader),
        engine_(engine),
        snapshots_(std::move(snapshots)),
        recognise_inputs_(recognise_inputs) {}

  void open() override { inputs_ = reader_.open(snapshots_, Content::kGraph); }

  Outlook look() override {
    for (; next_ < inputs_.size(); ++next_) {
      OpenInput& input = inputs_[next_];
      rows_ = read_graph_rows(reader_, {&input, 1});
      current_ = {as_utf8(std::filesystem::path(input.file.name()).filename().string()),
                  reader_.report(input.report).fingerprint};
      if (!recognise_inputs_ || !is_taken(current_)) return Outlook::kStep;
      reader_.forget_so_far(input);
    }
    return Outlook::kDone;
  }

  Stamp next_stamp() const override { return stamp_of_step(engine_.steps_done()); }

  TimedStep advance() override {
    ++next_;
    if (recognise_inputs_ && current_.fingerprint.size > 0) taken_.push_back(current_);
    Graph snapshot = engine_.make_graph(std::exchange(rows_, {}));
    const Stamp stamp = next_stamp();
    Batch batch;
    if (engine_.steps_done() == 0) {
      engine_.set_base(std::move(snapshot));
    } else {
      batch = difference(engine_.executor(), engine_.whole_graph(), std::exchange(snapshot, {}));
    }
    TimedStep done{current_.name, engine_.step(batch)};
    engine_.note_everyone(stamp);
    return done;
  }

  std::size_t steps_left() const override { return inputs_.size() - next_; }
  void save_input(Facts& facts) const override { facts.inputs = taken_; }
  void recall(Facts& facts) override { taken_ = std::move(facts.inputs); }

 private:
  // Two days can have the same graph, so the name is part of what makes a snapshot the same.
  bool is_taken(const KnownInput& snapshot) const {
    return std::ranges::any_of(taken_, [&](const KnownInput& taken) {
      return taken.fingerprint == snapshot.fingerprint && taken.name == snapshot.name;
    });
  }

  Reader& reader_;
  NamedEngine& engine_;
  std::vector<Input> snapshots_;
  bool recognise_inputs_;
  std::vector<OpenInput> inputs_;
  std::size_t next_ = 0;
  GraphRows rows_;
  KnownInput current_;
  std::vector<KnownInput> taken_;
};

}  // namespace

std::unique_ptr<Feed> make_snapshot_feed(Reader& reader, NamedEngine& engine, std::vector<Input> snapshots,
                                         bool recognise_inputs) {
  return std::make_unique<SnapshotFeed>(reader, engine, std::move(snapshots), recognise_inputs);
}

}  // namespace shoal
