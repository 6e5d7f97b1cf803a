// With a few giant communities, every thread would add to the same few volumes. So a thread sums its own in a
// small direct-mapped table first.
#pragma once

#include <bit>
#include <utility>

#include "core/phases/volumes.hpp"

namespace shoal {

// The weight that has changed at a community's members.
struct Churn {
  Label label;
  Ticks ticks;
};

class Tally {
 public:
  [[gnu::always_inline]] void add(Volumes& volumes, Array<Ticks>& churns, Label label, Ticks volume,
                                  Ticks churn) {
    if (entries_.empty())
      entries_.resize(std::min(kPlaces, std::bit_ceil(std::size_t{volumes.size()})), Entry{});
    Entry& entry = entries_[label & (entries_.size() - 1)];
    if (entry.label != label) {
      prefetch_line(&volumes[label]);
      prefetch_line(&churns[label]);
      flush(volumes, churns, std::exchange(entry, {label}));
    }
    entry.volume += volume;
    entry.churn += churn;
  }

  // Returns all that it has added to `churns`, with some labels more than once.
  const Array<Churn>& finish(Volumes& volumes, Array<Ticks>& churns) {
    for (const Entry& entry : entries_) flush(volumes, churns, entry);
    return added_;
  }

 private:
  static constexpr std::size_t kPlaces = 2048;

  struct Entry {
    Label label = kNone;
    Ticks volume = 0;
    Ticks churn = 0;
  };

  void flush(Volumes& volumes, Array<Ticks>& churns, Entry entry) {
    if (entry.label == kNone) return;
    atomics::add(volumes[entry.label], entry.volume);
    atomics::add(churns[entry.label], entry.churn);
    added_.push_back({entry.label, entry.churn});
  }

  Array<Entry> entries_;
  Array<Churn> added_;
};

}  // namespace shoal
