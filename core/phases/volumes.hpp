// The volume of each set of a labelling, which many threads change at once.
#pragma once

#include <array>
#include <cstdlib>
#include <utility>

#include "core/graph/graph.hpp"
#include "core/tuning.hpp"
#include "parallel/atomics.hpp"

namespace shoal {

// The summed degree of each label, and a supply of unused labels.
class Volumes {
 public:
  Volumes() = default;
  explicit Volumes(Array<Ticks> ticks) : ticks_(std::move(ticks)) {}
  Volumes(const Executor& executor, const Graph& graph, std::span<const Label> labels, Label count);

  Label size() const { return static_cast<Label>(ticks_.size()); }
  std::size_t unused() const { return unused_.size(); }
  const Ticks* data() const { return ticks_.data(); }
  Ticks& operator[](Label label) { return ticks_[label]; }
  Ticks operator[](Label label) const { return ticks_[label]; }

  void move(Ticks ticks, Label from, Label to) {
    atomics::add(ticks_[from], -ticks);
    atomics::add(ticks_[to], ticks);
  }

  // Neither of these is for parallel use.
  Label take_label() {
    if (!unused_.empty()) return unused_.pop_back();
    ticks_.push_back(0);
    return size() - 1;
  }
  void give_back(Label label) { unused_.push_back(label); }

  void serialize(Archive& archive) { archive(ticks_, unused_); }

 private:
  Array<Ticks> ticks_;
  Array<Label> unused_;
};

// With a few giant communities, every thread would write to the same few volumes, and all the others
// would have to fetch them again. So a thread holds its additions back in a small direct-mapped cache.
class VolumeBuffer {
 public:
  // For volumes that nobody reads before flush().
  void add(Volumes& volumes, Label label, Ticks ticks) { hold(volumes, label, ticks); }

  // For volumes that are being read: what is held back stays a negligible share of each.
  [[gnu::always_inline]] void add_nearly_exactly(Volumes& volumes, Label label, Ticks ticks) {
    const Ticks negligible = atomics::load(volumes[label]) / tuning::kHeldBackShare;
    if (std::abs(ticks) >= negligible) {
      atomics::add(volumes[label], ticks);
    } else if (Pending& pending = hold(volumes, label, ticks); std::abs(pending.ticks) >= negligible) {
      flush(volumes, pending);
    }
  }

  // Makes the volumes exact again.
  void flush(Volumes& volumes) {
    if (!std::exchange(holds_any_, false)) return;
    for (Pending& pending : pending_) flush(volumes, pending);
  }

 private:
  static constexpr std::size_t kPlaces = 256;

  struct Pending {
    Label label = 0;
    Ticks ticks = 0;
  };

  Pending& hold(Volumes& volumes, Label label, Ticks ticks) {
    if (pending_.empty()) pending_.resize(kPlaces, Pending{});
    holds_any_ = true;
    Pending& pending = pending_[label % kPlaces];
    if (pending.label != label) {
      prefetch_line(&volumes[label]);
      flush(volumes, pending);
    }
    pending = {label, pending.ticks + ticks};
    return pending;
  }

  static void flush(Volumes& volumes, Pending& pending) {
    if (pending.ticks != 0) atomics::add(volumes[pending.label], std::exchange(pending.ticks, 0));
  }

  Array<Pending> pending_;
  bool holds_any_ = false;
};

}  // namespace shoal
