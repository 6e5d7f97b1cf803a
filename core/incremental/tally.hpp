// With a few giant communities, every thread would add to the same few volumes. So a thread sums its own in a
// small direct-mapped table first.
#pragma once

#include <bit>
#include <utility>

#include "core/phases/volumes.hpp"

namespace shoal {

// What a kept partition sums for each label.
struct LabelSums {
  Volumes& volumes;
  Array<Ticks>& inner;
  // The weight that has changed at its members.
  Array<Ticks>& churns;
};

class Tally {
 public:
  [[gnu::always_inline]] void add(LabelSums sums, Label label, Ticks volume, Ticks inner, Ticks churn) {
    if (entries_.empty())
      entries_.resize(std::min(kPlaces, std::bit_ceil(std::size_t{sums.volumes.size()})), Entry{});
    Entry& entry = entries_[label & (entries_.size() - 1)];
    if (entry.label != label) {
      prefetch_line(&sums.volumes[label]);
      prefetch_line(&sums.inner[label]);
      prefetch_line(&sums.churns[label]);
      flush(sums, std::exchange(entry, {label}));
    }
    entry.volume += volume;
    entry.inner += inner;
    entry.churn += churn;
  }

  bool is_used() const { return !entries_.empty(); }

  // Returns the labels that it has added to, some more than once.
  Array<Label> finish(LabelSums sums) {
    for (const Entry& entry : std::exchange(entries_, {})) flush(sums, entry);
    return std::move(added_);
  }

 private:
  static constexpr std::size_t kPlaces = 2048;

  struct Entry {
    Label label = kNone;
    Ticks volume = 0;
    Ticks inner = 0;
    Ticks churn = 0;
  };

  void flush(LabelSums sums, Entry entry) {
    if (entry.label == kNone) return;
    atomics::add(sums.volumes[entry.label], entry.volume);
    if (entry.inner != 0) atomics::add(sums.inner[entry.label], entry.inner);
    atomics::add(sums.churns[entry.label], entry.churn);
    added_.push_back(entry.label);
  }

  Array<Entry> entries_;
  Array<Label> added_;
};

// Finishes tally_of(scratch) for each worker, and returns all their labels.
template <class Scratch, class TallyOf>
Array<Label> finish_tallies(const Executor& executor, PerWorker<Scratch>& workers, const TallyOf& tally_of,
                            LabelSums sums) {
  std::vector<Tally*> used;
  workers.for_each([&](Scratch& scratch) {
    if (Tally& tally = std::invoke(tally_of, scratch); tally.is_used()) used.push_back(&tally);
  });
  std::vector<Array<Label>> labels(used.size());
  for_each_index(executor, used.size(), 2, [&](std::size_t i) { labels[i] = used[i]->finish(sums); });
  return join(executor, std::move(labels));
}

}  // namespace shoal
