// Merging a great many additions into a graph. Most rows and most lists of changes are a few arcs long, so
// a branch on either would be missed half the time. The loops here have next to none.
#include <array>
#include <bit>

#include "core/graph/graph.hpp"
#include "core/phase.hpp"
#include "parallel/sort.hpp"

namespace shoal {
namespace {

// `value` if `keep` is 1, and zero if it is 0.
template <class T>
T masked(T value, std::uint32_t keep) {
  using Bits = std::conditional_t<sizeof(T) == 8, std::uint64_t, std::uint32_t>;
  return std::bit_cast<T>(std::bit_cast<Bits>(value) & (0 - Bits{keep}));
}

}  // namespace

// One thread's work on blocks.
template <class Weight>
class Graph::Absorber {
 public:
  // `lower` is ordered by its smaller ends, and `upper` holds the changes whose larger end is in the block.
  Counts merge(Graph& graph, Range rows, std::span<const Addition> lower, std::span<const Addition> upper,
               ArcStore& out, ChangeListener listener) {
    sort_by_row(rows, lower, upper);
    std::size_t most = lower.size() + upper.size();
    for (std::size_t v = rows.begin; v < rows.end; ++v) most += graph.rows_[v].size;
    out.resize(most + most / 8 + 1);
    outcomes_.resize(arcs_.size());
    Counts gained = merge_rows(graph, rows, out, most > kArcsPerRareChange * (lower.size() + upper.size()));

    changes_.resize(outcomes_.size());
    const TickScale scale = graph.scale_;
    const auto ticks = [scale](Weight weight) {
      return std::same_as<Weight, double> ? scale(weight) : static_cast<Ticks>(weight);
    };
    for (std::size_t i = 0; i < changes_.size(); ++i) {
      const auto [source, target, before, after] = outcomes_[i];
      Ticks difference = ticks(after) - ticks(before);
      if (source == target) [[unlikely]] {
        difference *= 2;
        gained.loops += (after > 0 ? 1U : 0U) - std::size_t{before > 0 ? 1U : 0U};
      }
      graph.degrees_[source] += difference;
      gained.volume += difference;
      changes_[i] = {source, target, difference, after == 0};
    }
    changed_ends_ += changes_.size() +
                     static_cast<std::size_t>(std::ranges::count_if(
                         changes_, [](const TickChange& change) { return change.source == change.target; }));
    listener(changes_, rows.worker);
    return gained;
  }

  std::size_t changed_ends() const { return changed_ends_; }

 private:
  using Amount = std::conditional_t<std::same_as<Weight, double>, double, std::int64_t>;

  // From here on, copying the ends of rows saves more than its branches cost.
  static constexpr std::size_t kArcsPerRareChange = 9;

  struct Arc {
    Vertex target;
    Amount amount;
  };

  struct Outcome {
    Vertex source;
    Vertex target;
    Weight before;
    Weight after;
  };

  // A stable counting sort, which leaves each row's targets ascending. Repeats add up, and each row ends in
  // kNone.
  void sort_by_row(Range rows, std::span<const Addition> lower, std::span<const Addition> upper) {
    ends_.clear();
    ends_.resize(rows.end - rows.begin, 0);
    for (const Addition& addition : upper) ++ends_[addition.larger - rows.begin];
    for (const Addition& addition : lower) ++ends_[addition.smaller - rows.begin];
    starts_.resize(ends_.size());
    arcs_.resize(1 + lower.size() + upper.size() + ends_.size());
    std::size_t next = 1;
    for (std::size_t row = 0; row < ends_.size(); ++row) {
      arcs_[next - 1] = {kNone, 0};
      starts_[row] = next;
      next += std::exchange(ends_[row], next) + 1;
    }
    const auto place = [&](Vertex source, Vertex target, double weight) {
      std::size_t& end = ends_[source - rows.begin];
      const Arc last = arcs_[end - 1];
      const std::uint32_t repeats = last.target == target ? 1 : 0;
      const auto amount =
          static_cast<Amount>(std::same_as<Weight, double> ? weight : std::max(weight, -0x1p33));
      end += 1 - repeats;
      arcs_[end - 1] = {target, amount + masked(last.amount, repeats)};
    };
    for (const auto& [smaller, larger, weight] : upper) {
      if (smaller != larger) place(larger, smaller, weight);
    }
    for (const auto& [smaller, larger, weight] : lower) place(smaller, larger, weight);
    for (const std::size_t end : ends_) arcs_[end] = {kNone, 0};
  }

  // With `copies_tails`, a row is merged up to its last change, and the rest is copied.
  Counts merge_rows(Graph& graph, Range rows, ArcStore& out, bool copies_tails) {
    const Vertex tail_mask = copies_tails ? kNone : 0;
    Vertex no_target = kNone;
    Weight no_weight = 0;
    const std::array olds{graph.arcs_.columns<Weight>(), ArcColumns<Weight>{&no_target, &no_weight}};
    const ArcColumns<Weight> merged = out.columns<Weight>();
    Outcome* outcome = outcomes_.data();
    Counts gained;
    std::size_t at = 0;
    for (auto v = static_cast<Vertex>(rows.begin); v < rows.end; ++v) {
      Row& row = graph.rows_[v];
      const std::size_t first = at;
      const Arc* arc = &arcs_[starts_[v - rows.begin]];
      // Past its end, a row's first arc is read in vain. An empty row's place may be another's by now.
      const ArcColumns<Weight> old = olds[row.size == 0 ? 1 : 0] + masked(row.offset, row.size == 0 ? 0 : 1);
      const std::uint32_t old_size = row.size;
      std::uint32_t from = 0;
      for (;;) {
        const std::uint32_t has_more = from < old_size ? 1 : 0;
        const std::uint32_t source = masked(from, has_more);
        const Vertex old_target = old.targets[source] | (has_more - 1);
        const Vertex target = std::min(old_target, arc->target);
        if (std::max(target, arc->target & tail_mask) == kNone) break;
        const std::uint32_t was_there = old_target == target ? 1 : 0;
        const std::uint32_t changes = arc->target == target ? 1 : 0;
        const Weight before = masked(old.weights[source], was_there);
        const Amount sum = before + masked(arc->amount, changes);
        const std::uint32_t stays = sum > 0 ? 1 : 0;
        const auto after = static_cast<Weight>(masked(sum, stays));
        merged.targets[at] = target;
        merged.weights[at] = after;
        *outcome = {v, target, before, after};
        outcome += after != before ? 1 : 0;
        at += stays;
        from += was_there;
        arc += changes;
      }
      if (copies_tails) (merged + at).copy(old + from, old_size - from);
      at += old_size - from;
      const auto size = static_cast<std::uint32_t>(at - first);
      const std::uint32_t declared = graph.declared_[v];
      gained.vertices +=
          ((size | declared) != 0 ? 1U : 0U) - std::size_t{(row.size | declared) != 0 ? 1U : 0U};
      gained.arcs += std::size_t{size} - row.size;
      row = {first, size, laid_out_capacity(size)};
      at = first + row.capacity;
    }
    out.resize(at);
    outcomes_.resize(static_cast<std::size_t>(outcome - outcomes_.data()));
    return gained;
  }

  Array<std::size_t> starts_;
  Array<std::size_t> ends_;
  Array<Arc> arcs_;
  Array<Outcome> outcomes_;
  Array<TickChange> changes_;
  std::size_t changed_ends_ = 0;
};

bool Graph::can_absorb(const Executor& executor, const Additions& additions) const {
  // Each is two arcs. Editing rows would need them netted first, which costs twice as much again.
  if (!is_worth_rewriting(6 * additions.list().size()) ||
      wider(additions.kind(), WeightKind::kSmallWhole) > arcs_.kind() ||
      !(scale_.unrounded(additions.added()) < 0x1p56))
    return false;
  if (arcs_.kind() > WeightKind::kSmallWhole)
    return std::isfinite(std::ldexp(static_cast<double>(volume()), 1 - scale_.exponent()) +
                         2 * additions.added());
  const Ticks heaviest = reduce(
      executor, slots(), kLightGrain, [&](Vertex v) { return degrees_[v]; },
      [](Ticks a, Ticks b) { return std::max(a, b); });
  return static_cast<double>(heaviest) + additions.added() < 0x1p32;
}

std::size_t Graph::absorb(const Executor& executor, const Additions& additions, ChangeListener listener) {
  const auto phase = executor.enter(Phase::kApplying);
  add_slots_up_to(additions.slots());
  const int bits = block_bits(executor);
  const std::span<const Addition> by_smaller = additions.list();
  const auto block_of = [bits](const Addition& addition) { return addition.larger >> bits; };
  const Array<Addition> by_larger = sorted(
      executor, by_smaller.size(), [&](std::size_t i) { return by_smaller[i]; }, block_of);

  std::size_t changed_ends = 0;
  const auto merge_all = [&]<class Weight>(PerWorker<Absorber<Weight>> absorbers) {
    rewrite(executor, [&](Range rows, ArcStore& out) {
      const std::span<const Addition> lower(
          std::ranges::lower_bound(by_smaller, rows.begin, {}, &Addition::smaller),
          std::ranges::lower_bound(by_smaller, rows.end, {}, &Addition::smaller));
      const std::span<const Addition> upper(std::ranges::lower_bound(by_larger, rows.index, {}, block_of),
                                            std::ranges::upper_bound(by_larger, rows.index, {}, block_of));
      return absorbers[rows.worker].merge(*this, rows, lower, upper, out, listener);
    });
    absorbers.for_each([&](const Absorber<Weight>& absorber) { changed_ends += absorber.changed_ends(); });
  };
  if (arcs_.kind() == WeightKind::kSmallWhole) {
    merge_all(PerWorker<Absorber<std::uint32_t>>(executor));
  } else {
    merge_all(PerWorker<Absorber<double>>(executor));
  }
  if (!scale_suits(arcs_.kind(), static_cast<double>(volume()))) rescale(executor);
  return changed_ends / 2;
}

}  // namespace shoal
