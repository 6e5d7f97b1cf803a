// The volume of each set of a labelling, which many threads change at once.
#pragma once

#include <array>
#include <bit>
#include <cstdlib>
#include <optional>
#include <utility>

#include "core/graph/graph.hpp"
#include "core/phases/context.hpp"
#include "core/tuning.hpp"
#include "parallel/atomics.hpp"

namespace shoal {

// The summed degree of each label, its masses where an objective needs them, and a supply of unused labels.
class Volumes {
 public:
  Volumes() = default;
  explicit Volumes(Array<Ticks> ticks) : ticks_(std::move(ticks)) {}
  Volumes(const Executor& executor, const Graph& graph, std::span<const Label> labels, Label count);

  // Of vertices that are alone.
  Volumes(Array<Ticks> ticks, Array<Masses> masses, Ticks inner)
      : ticks_(std::move(ticks)), has_masses_(true), masses_(std::move(masses)), inner_(inner) {}

  Label size() const { return static_cast<Label>(ticks_.size()); }
  std::size_t unused() const { return unused_.size(); }
  Ticks* data() { return ticks_.data(); }
  const Ticks* data() const { return ticks_.data(); }
  Ticks& operator[](Label label) { return ticks_[label]; }
  Ticks operator[](Label label) const { return ticks_[label]; }

  void move(Ticks ticks, Label from, Label to) {
    atomics::add(ticks_[from], -ticks);
    atomics::add(ticks_[to], ticks);
  }

  bool has_masses() const { return has_masses_; }
  void count_masses(const Executor& executor, const Graph& graph, std::span<const Label> labels);
  // The same without reading an edge, where each set's inner ticks are known.
  void count_masses(const Executor& executor, const Graph& graph, std::span<const Label> labels,
                    std::span<const Ticks> inner);

  // The rest of these need masses.
  void prefetch_masses(Label label) const { prefetch_line(masses_.data() + label); }
  void prefetch_totals(Label label) const {
    prefetch_line(ticks_.data() + label);
    prefetch_masses(label);
  }
  [[gnu::always_inline]] Totals totals(Label label) const {
    const Masses& masses = masses_[label];
    return {{atomics::load(masses.inner), atomics::load(masses.skew), atomics::load(masses.size),
             atomics::load(masses.fixed), atomics::load(masses.seats)},
            atomics::load(ticks_[label])};
  }
  GraphTotals graph_totals(const Graph& graph) const {
    return {graph.volume(), atomics::load(inner_), graph.unit_ticks()};
  }

  // The sum of all `inner` is left to add_to_inner(), so that a thread can gather its changes first.
  void add_masses(Label label, const Masses& masses);
  void add_to_inner(Ticks ticks) { atomics::add(inner_, ticks); }
  void set_inner(Ticks ticks) { inner_ = ticks; }

  // Moves a vertex's volume and masses, unless `to` would then take more than `most` seats. Returns what that
  // adds to the sum of all `inner`. The caller changes the label afterwards.
  std::optional<Ticks> move_with_masses(const Graph& graph, std::span<const Label> labels, Vertex v, Label to,
                                        std::uint32_t most = kNone);

  // Zero for a graph without edges.
  double merit(const Executor& executor, const Objective& objective, const Graph& graph) const;
  double quality(const Executor& executor, const Objective& objective, const Graph& graph) const {
    return objective.quality(graph_totals(graph), merit(executor, objective, graph));
  }

  // None of these is for parallel use.
  Label take_label() {
    if (!unused_.empty()) return unused_.pop_back();
    ticks_.push_back(0);
    if (has_masses_) masses_.push_back({});
    return size() - 1;
  }
  // The same as that many calls.
  Array<Label> take_labels(const Executor& executor, std::size_t count) {
    const std::size_t reused = std::min(count, unused_.size());
    const Label first_new = size();
    Array<Label> labels = tabulate(executor, count, [&](std::size_t i) {
      return i < reused ? unused_[unused_.size() - 1 - i] : static_cast<Label>(first_new + i - reused);
    });
    unused_.resize(unused_.size() - reused);
    extend(executor, ticks_, first_new + count - reused, 0);
    if (has_masses_) extend(executor, masses_, ticks_.size(), Masses{});
    return labels;
  }
  void give_back(Label label) { unused_.push_back(label); }

  // Masses are not saved, since they follow from the graph.
  void serialize(Archive& archive) { archive(ticks_, unused_); }

 private:
  Array<Ticks> ticks_;
  Array<Label> unused_;
  bool has_masses_ = false;
  Array<Masses> masses_;
  Ticks inner_ = 0;
};

// With masses if the context has an objective.
Volumes measure_sets(const PhaseContext& context, const Graph& graph, std::span<const Label> labels,
                     Label count);

// The same where each vertex is its own label.
Volumes measure_singletons(const PhaseContext& context, const Graph& graph);

// With its self-loop.
Totals totals_of(const Graph& graph, Vertex v);

// What all threads hold back together must be negligible, so the more there are, the less each may.
inline int held_back_shift(int threads) {
  return static_cast<int>(
      std::bit_width(tuning::kHeldBackShare * static_cast<std::size_t>(std::max(2, threads)) - 1));
}

// With a few giant communities, every thread would write to the same few volumes, and all the others
// would have to fetch them again. So a thread holds its additions back in a small direct-mapped cache.
class VolumeBuffer {
 public:
  // For volumes, or other ticks by label, that nobody reads before flush().
  template <class Sums>
  void add(Sums& volumes, Label label, Ticks ticks) {
    hold(volumes, label, ticks);
  }

  // For volumes that are being read: what is held back stays below each one shifted by held_back_shift().
  [[gnu::always_inline]] void add_nearly_exactly(Volumes& volumes, Label label, Ticks ticks, int shift) {
    const Ticks negligible = atomics::load(volumes[label]) >> shift;
    if (std::abs(ticks) >= negligible) {
      atomics::add(volumes[label], ticks);
    } else {
      hold_up_to(volumes, label, ticks, negligible);
    }
  }

  // Makes the volumes exact again.
  template <class Sums>
  void flush(Sums& volumes) {
    if (!std::exchange(holds_any_, false)) return;
    for (Pending& pending : pending_) flush(volumes, pending);
  }

 private:
  static constexpr std::size_t kPlaces = 256;

  struct Pending {
    Label label = 0;
    Ticks ticks = 0;
  };

  [[gnu::noinline]] void hold_up_to(Volumes& volumes, Label label, Ticks ticks, Ticks most) {
    if (Pending& pending = hold(volumes, label, ticks); std::abs(pending.ticks) >= most)
      flush(volumes, pending);
  }

  template <class Sums>
  Pending& hold(Sums& volumes, Label label, Ticks ticks) {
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

  template <class Sums>
  static void flush(Sums& volumes, Pending& pending) {
    if (pending.ticks != 0) atomics::add(volumes[pending.label], std::exchange(pending.ticks, 0));
  }

  Array<Pending> pending_;
  bool holds_any_ = false;
};

// For each label below `count`, the sum of amount(v) over its vertices.
template <class Amount>
Array<Ticks> sum_by_label(const Executor& executor, std::span<const Label> labels, Label count,
                          const Amount& amount) {
  Array<Ticks> sums = filled<Ticks>(executor, count, 0);
  for_each_range(executor, labels.size(), kLightGrain, [&](Range range) {
    // A few sets would all be changed by all threads at once, so each task adds up its own share first.
    if (count <= (range.end - range.begin) / 2) {
      Array<Ticks> shares(count, 0);
      for (auto v = static_cast<Vertex>(range.begin); v < range.end; ++v) {
        if (labels[v] != kNone) shares[labels[v]] += amount(v);
      }
      for (Label label = 0; label < count; ++label) {
        if (shares[label] != 0) atomics::add(sums[label], shares[label]);
      }
      return;
    }
    VolumeBuffer buffer;
    for (auto v = static_cast<Vertex>(range.begin); v < range.end; ++v) {
      if (labels[v] != kNone) buffer.add(sums, labels[v], amount(v));
    }
    buffer.flush(sums);
  });
  return sums;
}

}  // namespace shoal
