// What a log and a change log share: their steps are the slices of a timeline.
#pragma once

#include "run/feeds/feed.hpp"

namespace shoal {

class TimedFeed : public Feed {
 public:
  Outlook look() final;
  Stamp next_stamp() const final {
    return has_times_ ? slice_.start : stamp_of_step(static_cast<std::uint64_t>(slice_.start));
  }
  bool has_kept_open_step() const final { return timeline_.has_kept_open_step(); }
  std::size_t open_rows_worth_keeping() const override { return timeline_.open_rows_worth_keeping(); }

 protected:
  TimedFeed(Reader& reader, NamedEngine& engine, Content content, const TimelineOptions& options)
      : reader_(reader),
        engine_(engine),
        timeline_(engine.executor(), reader, content, options),
        has_times_(content == Content::kLog) {}

  Reader& reader() const { return reader_; }
  NamedEngine& engine() const { return engine_; }
  Timeline& timeline() { return timeline_; }
  const Timeline& timeline() const { return timeline_; }

  // The one that look() has found.
  const Slice& slice() const { return slice_; }

  // Takes that step by making these changes in their order. One that cannot be made is a bad row.
  TimedStep make_changes(std::span<const InputRow> rows);

 private:
  void reject(const InputRow& row, const std::string& cause);

  Reader& reader_;
  NamedEngine& engine_;
  Timeline timeline_;
  bool has_times_;
  Slice slice_{};
};

}  // namespace shoal
