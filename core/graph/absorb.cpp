// Merging a great many additions into a graph. Most rows and most lists of changes are a few arcs long, so
// a branch on either would be missed half the time. The arcs between two changes are therefore copied
// kArcsAtOnce at a time, and counted by vector instructions.
#include <array>
#include <bit>

#include "core/graph/graph.hpp"
#include "core/graph/row_merge.hpp"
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
template <class Stored>
class Graph::Absorber {
  using Weight = std::conditional_t<ArcColumns<Stored>::kHasWeights, Stored, std::uint32_t>;

 public:
  // `lower` is ordered by its smaller ends, and `upper` holds the changes whose larger end is in the block.
  Counts merge(Graph& graph, Range rows, std::span<const WeightEdit> lower, std::span<const WeightEdit> upper,
               bool sets_weights, ArcStore& out, DeltaListener listener) {
    sort_by_row(rows, lower, upper);
    std::size_t most = lower.size() + upper.size();
    for (std::size_t v = rows.begin; v < rows.end; ++v) most += graph.rows_[v].size;
    out.resize(most + most / 8 + 1);
    outcomes_.resize(arcs_.size());
    Counts gained = merge_rows(graph, rows, out, sets_weights ? 0 : 1);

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
                         changes_, [](const TickDelta& change) { return change.source == change.target; }));
    listener(changes_, rows.worker);
    return gained;
  }

  std::size_t changed_ends() const { return changed_ends_; }

 private:
  using Amount = std::conditional_t<std::same_as<Weight, double>, double, std::int64_t>;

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
  void sort_by_row(Range rows, std::span<const WeightEdit> lower, std::span<const WeightEdit> upper) {
    ends_.clear();
    ends_.resize(rows.end - rows.begin, 0);
    for (const WeightEdit& edit : upper) ++ends_[edit.larger - rows.begin];
    for (const WeightEdit& edit : lower) ++ends_[edit.smaller - rows.begin];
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

  // `adds` is 1 if an amount adds to the edge's weight, and 0 if it takes its place.
  Counts merge_rows(Graph& graph, Range rows, ArcStore& out, std::uint32_t adds) {
    // An empty row's place may be another's by now.
    std::array<Vertex, kArcsAtOnce> no_targets{};
    std::array<Stored, kArcsAtOnce> no_weights{};
    const std::array olds{graph.arcs_.columns<Stored>(),
                          ArcColumns<Stored>{no_targets.data(), no_weights.data()}};
    const ArcColumns<Stored> merged = out.columns<Stored>();
    Outcome* outcome = outcomes_.data();
    Counts gained;
    std::size_t at = 0;
    for (auto v = static_cast<Vertex>(rows.begin); v < rows.end; ++v) {
      Row& row = graph.rows_[v];
      const std::size_t first = at;
      ArcColumns<Stored> old = olds[row.size == 0 ? 1 : 0] + masked(row.offset, row.size == 0 ? 0 : 1);
      std::uint32_t left = row.size;
      for (const Arc* arc = &arcs_[starts_[v - rows.begin]];; ++arc) {
        const Vertex target = arc->target;
        for (std::uint32_t passed = kArcsAtOnce; passed == kArcsAtOnce;) {
          (merged + at).copy_at_once(old);
          passed = count_below_at_once(old.targets, left, target);
          old = old + passed;
          left -= passed;
          at += passed;
        }
        if (target == kNone) break;
        const std::uint32_t was_there = (left > 0 ? 1U : 0U) & (*old.targets == target ? 1U : 0U);
        auto before = static_cast<Weight>(was_there);
        if constexpr (ArcColumns<Stored>::kHasWeights) before = masked(*old.weights, was_there);
        const Amount sum = masked(before, adds) + arc->amount;
        const std::uint32_t stays = sum > 0 ? 1 : 0;
        const auto after = static_cast<Weight>(masked(sum, stays));
        merged.targets[at] = target;
        if constexpr (ArcColumns<Stored>::kHasWeights) merged.weights[at] = after;
        *outcome = {v, target, before, after};
        outcome += after != before ? 1 : 0;
        at += stays;
        old = old + was_there;
        left -= was_there;
      }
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
  Array<TickDelta> changes_;
  std::size_t changed_ends_ = 0;
};

bool Graph::can_absorb(const WeightEdits& edits) const {
  // Fractions need another scale, and a graph without weights may or may not come to have them.
  const bool keeps_ticks =
      arcs_.kind() == WeightKind::kUnit
          ? edits.sets_weights() && edits.kind() == WeightKind::kUnit
          : edits.kind() != WeightKind::kFractional || arcs_.kind() == WeightKind::kFractional;
  // Each is two arcs. Editing rows would need them netted first, which costs twice as much again.
  return keeps_ticks && is_worth_rewriting(6 * edits.list().size()) &&
         scale_.unrounded(edits.added()) < 0x1p56 &&
         std::isfinite(std::ldexp(static_cast<double>(volume()), 1 - scale_.exponent()) + 2 * edits.added());
}

bool Graph::outgrows_small_weights(const Executor& executor, const WeightEdits& edits) const {
  if (edits.kind() > WeightKind::kSmallWhole) return true;
  if (edits.sets_weights() || static_cast<double>(volume()) + edits.added() < 0x1p32) return false;
  const std::span<const WeightEdit> list = edits.list();
  const auto is_same_edge = [&](std::size_t a, std::size_t b) {
    return list[a].smaller == list[b].smaller && list[a].larger == list[b].larger;
  };
  return sum(executor, list.size(), [&](std::size_t first) -> std::size_t {
           if (first > 0 && is_same_edge(first - 1, first)) return 0;
           double room = 0x1p32;
           for (std::size_t i = first; i < list.size() && is_same_edge(first, i); ++i) room -= list[i].weight;
           const Vertex u = list[first].smaller;
           return static_cast<double>(degrees_[u]) >= room && weight(u, list[first].larger) >= room ? 1 : 0;
         }) > 0;
}

std::size_t Graph::absorb(const Executor& executor, const WeightEdits& edits, DeltaListener listener) {
  const auto phase = executor.enter(Phase::kApplying);
  add_slots_up_to(edits.slots());
  if (arcs_.kind() == WeightKind::kSmallWhole && outgrows_small_weights(executor, edits))
    arcs_.widen(executor, WeightKind::kLargeWhole);
  const int bits = block_bits(executor);
  const std::span<const WeightEdit> by_smaller = edits.list();
  const auto block_of = [bits](const WeightEdit& edit) { return edit.larger >> bits; };
  const Array<WeightEdit> by_larger = sorted(
      executor, by_smaller.size(), [&](std::size_t i) { return by_smaller[i]; }, block_of);

  std::size_t changed_ends = 0;
  ArcStore(arcs_.kind()).with_columns([&]<class Weight>(ArcColumns<Weight>) {
    PerWorker<Absorber<Weight>> absorbers(executor);
    rewrite(executor, [&](Range rows, ArcStore& out) {
      const std::span<const WeightEdit> lower(
          std::ranges::lower_bound(by_smaller, rows.begin, {}, &WeightEdit::smaller),
          std::ranges::lower_bound(by_smaller, rows.end, {}, &WeightEdit::smaller));
      const std::span<const WeightEdit> upper(std::ranges::lower_bound(by_larger, rows.index, {}, block_of),
                                              std::ranges::upper_bound(by_larger, rows.index, {}, block_of));
      return absorbers[rows.worker].merge(*this, rows, lower, upper, edits.sets_weights(), out, listener);
    });
    absorbers.for_each([&](const Absorber<Weight>& absorber) { changed_ends += absorber.changed_ends(); });
  });
  if (!scale_suits(arcs_.kind(), static_cast<double>(volume()))) rescale(executor);
  return changed_ends / 2;
}

}  // namespace shoal
