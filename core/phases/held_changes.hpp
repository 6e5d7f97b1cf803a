// With a few giant communities, every thread would write to the same few totals at every move, and all
// the others would have to fetch them again. So a thread holds back its changes to a total for as long
// as they come to less than a thousandth of it.
#pragma once

#include <cstdlib>
#include <utility>

#include "core/phases/labels.hpp"

namespace shoal {

class HeldChanges {
 public:
  [[gnu::always_inline]] void add(Volumes& volumes, Label label, Ticks ticks) {
    const Ticks negligible = atomics::load(volumes[label]) / kShare;
    if (std::abs(ticks) < negligible) return hold(volumes, label, ticks, negligible);
    atomics::add(volumes[label], ticks);
  }

  // Makes the totals exact again.
  void release(Volumes& volumes) {
    if (!std::exchange(holds_any_, false)) return;
    for (Held& held : held_) release(volumes, held);
  }

 private:
  static constexpr Ticks kShare = 1024;

  struct Held {
    Label label = 0;
    Ticks ticks = 0;
  };

  void hold(Volumes& volumes, Label label, Ticks ticks, Ticks negligible) {
    if (held_.empty()) held_.resize(kPlaces, Held{});
    holds_any_ = true;
    Held& held = held_[label % kPlaces];
    if (held.label != label) release(volumes, held);
    held = {label, held.ticks + ticks};
    if (std::abs(held.ticks) >= negligible) release(volumes, held);
  }

  static void release(Volumes& volumes, Held& held) {
    if (held.ticks != 0) atomics::add(volumes[held.label], std::exchange(held.ticks, 0));
  }

  static constexpr std::size_t kPlaces = 256;

  Array<Held> held_;
  bool holds_any_ = false;
};

}  // namespace shoal
