// The mean permanence of each community, as in DyPerm, kept up to date lazily: a vertex is rated again only
// when a mean is asked for after it was marked. Sums are whole numbers, so they depend on the present state
// alone.
#pragma once

#include <cmath>

#include "core/permanence/permanence.hpp"

namespace shoal {

class CommunityPermanence {
 public:
  CommunityPermanence(const Executor& executor, const PermanenceState& state, Label label_space)
      : entries_(tabulate(executor, state.graph().slots(), [&](Vertex v) { return entry_of(state, v); })),
        sums_(label_space, Sum{}) {
    for (const Entry& entry : entries_) count(entry, 1);
  }

  void add_slots_up_to(Vertex slots) {
    entries_.resize(std::max<std::size_t>(slots, entries_.size()), Entry{});
  }

  // For a vertex whose permanence or community may have changed.
  void mark(Vertex v) {
    if (!std::exchange(entries_[v].is_marked, true)) marked_.push_back(v);
  }

  // Zero for an empty community.
  double mean(const PermanenceState& state, Label label) {
    for (const Vertex v : marked_) {
      count(entries_[v], -1);
      count(entries_[v] = entry_of(state, v), 1);
    }
    marked_.clear();
    if (label >= sums_.size() || sums_[label].size == 0) return 0;
    return static_cast<double>(sums_[label].steps) / kSteps / static_cast<double>(sums_[label].size);
  }

 private:
  // Permanence lies between -1 and 1, and a community has fewer than 2^31 members.
  static constexpr double kSteps = 0x1p31;

  struct Entry {
    std::int64_t steps = 0;
    Label label = kNone;
    bool is_marked = false;
  };
  struct Sum {
    std::int64_t steps = 0;
    std::int64_t size = 0;
  };

  static Entry entry_of(const PermanenceState& state, Vertex v) {
    return {std::llround(state.terms(v).as_in_dyperm() * kSteps), state.labels()[v]};
  }

  void count(const Entry& entry, std::int64_t times) {
    if (entry.label == kNone) return;
    if (entry.label >= sums_.size()) sums_.resize(entry.label + 1, Sum{});
    sums_[entry.label] = {sums_[entry.label].steps + times * entry.steps, sums_[entry.label].size + times};
  }

  Array<Entry> entries_;
  Array<Sum> sums_;
  Array<Vertex> marked_;
};

}  // namespace shoal
