// The arcs of a graph in one pool, with weights in the narrowest form that holds them exactly.
#pragma once

#include <concepts>
#include <cstdint>
#include <cstring>

#include "core/graph/weights.hpp"
#include "core/types.hpp"
#include "parallel/loops.hpp"

namespace shoal {

struct UnitWeight {};

// Most rows are short, and a loop over one ends in a missed branch. So some kernels take this many arcs at
// once, whatever the row's size. A store has room for that beyond its last arc.
inline constexpr std::uint32_t kArcsAtOnce = 16;

// Arcs from some place on, for loops that are compiled once for each way of storing weights.
template <class W>
struct ArcColumns {
  using Weight = W;
  static constexpr bool kHasWeights = !std::same_as<Weight, UnitWeight>;

  Vertex* targets;
  Weight* weights;

  ArcColumns operator+(std::size_t arcs) const {
    return {targets + arcs, kHasWeights ? weights + arcs : nullptr};
  }

  void set(std::size_t at, Vertex target, double weight) const {
    targets[at] = target;
    if constexpr (kHasWeights) weights[at] = static_cast<Weight>(weight);
  }

  void copy_one(std::size_t at, ArcColumns source, std::size_t from) const {
    targets[at] = source.targets[from];
    if constexpr (kHasWeights) weights[at] = source.weights[from];
  }

  void copy_at_once(ArcColumns source) const {
    std::memcpy(targets, source.targets, kArcsAtOnce * sizeof(Vertex));
    if constexpr (kHasWeights) std::memcpy(weights, source.weights, kArcsAtOnce * sizeof(Weight));
  }

  // The two may overlap.
  void copy(ArcColumns source, std::size_t count) const {
    if (count == 0 || targets == source.targets) return;
    std::memmove(targets, source.targets, count * sizeof(Vertex));
    if constexpr (kHasWeights) std::memmove(weights, source.weights, count * sizeof(Weight));
  }
};

class ArcStore {
 public:
  explicit ArcStore(WeightKind kind = WeightKind::kUnit, std::size_t size = 0) : kind_(kind) { resize(size); }

  WeightKind kind() const { return kind_; }
  std::size_t size() const { return targets_.size(); }
  const Vertex* targets() const { return targets_.data(); }
  const std::uint32_t* small_weights() const { return small_.data(); }
  const double* wide_weights() const { return wide_.data(); }

  // Calls visit(the arcs as ArcColumns of their kind).
  template <class Visit>
  auto with_columns(const Visit& visit) {
    if (kind_ == WeightKind::kUnit) return visit(columns<UnitWeight>());
    if (kind_ == WeightKind::kSmallWhole) return visit(columns<std::uint32_t>());
    return visit(columns<double>());
  }

  // The same for one who only reads them.
  template <class Visit>
  auto with_columns_to_read(const Visit& visit) const {
    return const_cast<ArcStore*>(this)->with_columns(visit);
  }

  // `Weight` must suit the kind.
  template <class Weight>
  ArcColumns<Weight> columns() {
    if constexpr (std::same_as<Weight, UnitWeight>) {
      return {targets_.data(), nullptr};
    } else if constexpr (std::same_as<Weight, double>) {
      return {targets_.data(), wide_.data()};
    } else {
      return {targets_.data(), small_.data()};
    }
  }

  double weight(std::size_t arc) const {
    if (kind_ == WeightKind::kUnit) return 1;
    return kind_ == WeightKind::kSmallWhole ? small_[arc] : wide_[arc];
  }

  void set(std::size_t arc, Vertex target, double weight) {
    targets_[arc] = target;
    if (kind_ == WeightKind::kSmallWhole) small_[arc] = static_cast<std::uint32_t>(weight);
    if (kind_ > WeightKind::kSmallWhole) wide_[arc] = weight;
  }

  // Keeps every arc in its place.
  void widen(const Executor& executor, WeightKind kind) {
    if (kind_ <= WeightKind::kSmallWhole && kind > WeightKind::kSmallWhole) {
      wide_ = tabulate(executor, size(), [&](std::size_t arc) { return weight(arc); });
      small_ = {};
    } else if (kind_ == WeightKind::kUnit && kind == WeightKind::kSmallWhole) {
      small_ = filled(executor, size(), 1U);
    }
    kind_ = wider(kind_, kind);
    resize(size());
  }

  // From a store of the same kind.
  void copy_all(std::size_t to, const ArcStore& source) {
    std::ranges::copy(source.targets_, targets_.begin() + to);
    if (kind_ == WeightKind::kSmallWhole) std::ranges::copy(source.small_, small_.begin() + to);
    if (kind_ > WeightKind::kSmallWhole) std::ranges::copy(source.wide_, wide_.begin() + to);
  }

  void drop_spare_room() {
    targets_.drop_spare_room();
    small_.drop_spare_room();
    wide_.drop_spare_room();
    resize(size());
  }

  void prefetch(std::size_t arc) const {
    prefetch_line(targets_.data() + arc);
    if (kind_ == WeightKind::kSmallWhole) prefetch_line(small_.data() + arc);
    if (kind_ > WeightKind::kSmallWhole) prefetch_line(wide_.data() + arc);
  }

  // What prefetch() leaves out of a row's weights, until the processor can tell by itself what comes next.
  void prefetch_later_weights(std::size_t first, std::size_t count) const {
    if (kind_ == WeightKind::kSmallWhole) prefetch_later_lines(small_.data() + first, count);
    if (kind_ > WeightKind::kSmallWhole) prefetch_later_lines(wide_.data() + first, count);
  }

  void resize(std::size_t size) {
    for_each_column([size](auto& column) {
      column.reserve(size + kArcsAtOnce);
      column.resize(size);
    });
  }

  // For a new store that is about to be filled in no order.
  void take_pages(const Executor& executor) {
    for_each_column([&](auto& column) {
      shoal::take_pages(executor,
                        {reinterpret_cast<char*>(column.data()), column.size() * sizeof(column[0])});
    });
  }

 private:
  void for_each_column(const auto& visit) {
    if (kind_ == WeightKind::kSmallWhole) visit(small_);
    if (kind_ > WeightKind::kSmallWhole) visit(wide_);
    visit(targets_);
  }

  template <class Weight>
  static void prefetch_later_lines(const Weight* weights, std::size_t count) {
    constexpr std::size_t kInLine = 64 / sizeof(Weight);
    const std::size_t wanted = std::min(count, 8 * kInLine);
    for (std::size_t at = kInLine; at < wanted; at += kInLine) prefetch_line(weights + at);
    prefetch_line(weights + std::max<std::size_t>(wanted, 1) - 1);
  }

  WeightKind kind_;
  Array<Vertex> targets_;
  Array<std::uint32_t> small_;
  Array<double> wide_;
};

// A vertex's place in the pool. The first `size` arcs are live.
struct Row {
  std::uint64_t offset;
  std::uint32_t size;
  std::uint32_t capacity;
};

// The room that a row gets when it is laid out. Short rows get none: moving one is cheap.
constexpr std::uint32_t laid_out_capacity(std::uint32_t size) { return size < 32 ? size : size + size / 8; }

// The room for a row that has outgrown its place, and is likely to grow again.
constexpr std::uint32_t grown_capacity(std::uint32_t size) {
  return static_cast<std::uint32_t>(std::min<std::uint64_t>(kNone, 1ULL + size + size / 4));
}

}  // namespace shoal
