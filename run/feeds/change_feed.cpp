#include "run/feeds/timed_feed.hpp"

namespace shoal {
namespace {

class ChangeFeed final : public TimedFeed {
 public:
  ChangeFeed(Reader& reader, NamedEngine& engine, std::vector<Input> base, std::vector<Input> changes,
             const TimelineOptions& options)
      : TimedFeed(reader, engine, Content::kChanges, options),
        base_(std::move(base)),
        changes_(std::move(changes)) {}

  void open() override {
    std::vector<OpenInput> base = reader().open(base_, Content::kGraph);
    std::vector<OpenInput> changes = reader().open(changes_, Content::kChanges);
    if (has_base_) {
      for (OpenInput& input : base) recognise_base(input);
    } else {
      if (base.empty()) throw OptionError("--changes needs a base graph, unless a saved state has one");
      rows_ = read_graph_rows(reader(), base);
      for (const OpenInput& input : base)
        known_base_.push_back({input.file.name(), reader().report(input.report).fingerprint, true, true});
    }
    timeline().read(changes);
  }

  TimedStep advance() override {
    if (engine().steps_done() == 0) {
      engine().set_base(engine().make_graph(std::exchange(rows_, {})));
      engine().note_everyone(next_stamp());
    }
    return make_changes(slice().rows);
  }

  std::size_t steps_left() const override {
    return std::max<std::size_t>(timeline().steps_left(), engine().steps_done() == 0 ? 1 : 0);
  }
  void save_input(Facts& facts) const override {
    facts.inputs = known_base_;
    timeline().save(facts);
  }

  void recall(Facts& facts) override {
    has_base_ = facts.closed_steps > 0;
    std::ranges::copy_if(facts.inputs, std::back_inserter(known_base_), &KnownInput::is_base);
    timeline().recall(facts);
  }

 private:
  void recognise_base(OpenInput& input) {
    reader().read(input, [](const RowBlock&) {});
    reader().forget_so_far(input);
    if (std::ranges::count(known_base_, reader().report(input.report).fingerprint, &KnownInput::fingerprint) >
        0)
      return;
    input.file.fail(
        0, "this is not the base graph that the state began with; leave it out, or start a new state");
  }

  std::vector<Input> base_;
  std::vector<Input> changes_;
  bool has_base_ = false;
  GraphRows rows_;
  std::vector<KnownInput> known_base_;
};

}  // namespace

std::unique_ptr<Feed> make_change_feed(Reader& reader, NamedEngine& engine, std::vector<Input> base,
                                       std::vector<Input> changes, const TimelineOptions& options) {
  return std::make_unique<ChangeFeed>(reader, engine, std::move(base), std::move(changes), options);
}

}  // namespace shoal
