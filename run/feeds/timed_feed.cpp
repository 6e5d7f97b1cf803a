#include "run/feeds/timed_feed.hpp"

#include <fmt/format.h>

namespace shoal {

Outlook TimedFeed::look() {
  const std::optional<Slice> next = timeline_.peek();
  if (!next) return Outlook::kDone;
  slice_ = *next;
  return slice_.provisional ? Outlook::kProvisionalStep : Outlook::kStep;
}

TimedStep TimedFeed::make_changes(std::span<const InputRow> rows) {
  Batch batch = engine_.batch_of(rows);
  timeline_.pop(slice_);
  const auto take_step = [&] {
    TimedStep done{timeline_.describe(slice_.start), engine_.step(batch)};
    engine_.note_additions(batch, [&](std::size_t i) { return has_times_ ? rows[i].time : next_stamp(); });
    return done;
  };
  try {
    return take_step();
  } catch (const BatchError& error) {
    for (const BatchError::Fault& fault : error.faults()) {
      reject(rows[fault.position], fault.cause);
      batch[fault.position].op = Op::kAddWeight;
      batch[fault.position].weight = 0;
    }
  }
  return take_step();
}

void TimedFeed::reject(const InputRow& row, const std::string& cause) {
  const Names& names = engine_.names();
  std::string text =
      fmt::format("{} {} {} {}", timeline_.describe(row.time), row.operation() == Op::kAddWeight ? '+' : '-',
                  names.text(row.source), names.text(row.target));
  if (row.operation() != Op::kRemoveEdge) text += fmt::format(" {}", row.weight);
  reader_.reject_later(row, Cause::kChange, cause + "; mend the log", text);
}

}  // namespace shoal
