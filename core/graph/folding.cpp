#include "core/graph/folding.hpp"

#include <fmt/format.h>

#include <bit>
#include <cmath>

#include "core/graph/decimal_sums.hpp"
#include "parallel/sort.hpp"

namespace shoal {
namespace {

constexpr std::size_t kLargestBatch = kNone - 1;

void check_size(std::size_t changes) {
  if (changes > kLargestBatch)
    throw InputError(fmt::format("a step holds at most {} changes; use shorter steps", kLargestBatch));
}

bool is_malformed(const SlotEdit& change) {
  if (change.u >= kNone - 1) return true;
  if (is_vertex_op(change.op)) return false;
  return change.v >= kNone - 1 || !std::isfinite(change.weight) ||
         (change.weight < 0 && change.op != Op::kAdjustWeight);
}

struct BatchForm {
  // kNone if a change is malformed.
  Vertex slots = 0;
  bool names_vertices = false;
  bool is_unsorted = false;
};

[[gnu::cold]] void note_fault(std::vector<BatchError::Fault>& faults, const PlacedChange& change,
                              double weight) {
  std::string cause = "the edge's weight grows past the largest number there is";
  if (change.op == Op::kTakeWeight)
    cause = fmt::format("cannot take {} from an edge that weighs {}", change.weight, weight);
  if (weight == 0) cause = "there is no such edge to remove";
  faults.push_back({change.position, std::move(cause)});
}

}  // namespace

SortedBatch::SortedBatch(const Executor& executor, const Graph& graph, std::span<const SlotEdit> batch)
    : graph_(graph), batch_(batch), faults_(executor) {
  const bool is_sorted = check_form(executor);
  if (names_vertices_) {
    const auto is_removal = [&](std::size_t i) { return batch[i].op == Op::kRemoveVertex; };
    for (const std::size_t i : select(executor, batch.size(), is_removal))
      removals_.push_back(pack(batch[i].u, static_cast<std::uint32_t>(i)));
    sort_unique(executor, removals_);
  }
  if (is_sorted && removals_.empty()) return;

  const Batch reminders = edges_of_removed();
  check_size(batch.size() + reminders.size());
  const auto change = [&](std::size_t i) {
    return i < batch.size() ? placed(batch[i], i) : placed(reminders[i - batch.size()], batch.size());
  };
  // The two ends go into the key without a gap, so that no digit is wasted; kNone still comes last.
  const int width = static_cast<int>(std::bit_width(slots_));
  sorted_ = sorted(executor, batch.size() + reminders.size(), change, [width](const PlacedChange& made) {
    return std::uint64_t{high_half(made.ends)} << width |
           (low_half(made.ends) & ((std::uint64_t{1} << width) - 1));
  });
}

// Returns whether the batch is in order.
bool SortedBatch::check_form(const Executor& executor) {
  check_size(batch_.size());
  const auto form_of = [&](std::size_t i) {
    const SlotEdit& change = batch_[i];
    return BatchForm{
        is_malformed(change) ? kNone : 1 + std::max(change.u, is_vertex_op(change.op) ? 0 : change.v),
        is_vertex_op(change.op), i > 0 && placed(change, 0).ends < placed(batch_[i - 1], 0).ends};
  };
  const BatchForm form = reduce(executor, batch_.size(), kLightGrain, form_of, [](BatchForm a, BatchForm b) {
    return BatchForm{std::max(a.slots, b.slots), a.names_vertices || b.names_vertices,
                     a.is_unsorted || b.is_unsorted};
  });
  if (form.slots == kNone) {
    const auto position =
        static_cast<std::size_t>(std::ranges::find_if(batch_, is_malformed) - batch_.begin());
    throw BatchError({{position, "a change needs valid vertices and a finite weight that is not negative"}});
  }
  slots_ = std::max(graph_.slots(), form.slots);
  names_vertices_ = form.names_vertices;
  return !form.is_unsorted;
}

// Changes that do nothing but bring those edges to the fold.
Batch SortedBatch::edges_of_removed() const {
  Batch edges;
  for (std::size_t i = 0; i < removals_.size(); ++i) {
    const Vertex v = high_half(removals_[i]);
    if (v >= graph_.slots() || (i > 0 && high_half(removals_[i - 1]) == v)) continue;
    for (const Vertex neighbour : graph_.neighbours(v)) edges.push_back({Op::kAddWeight, v, neighbour, 0});
  }
  return edges;
}

bool SortedBatch::is_removed(Vertex v, std::uint32_t from, std::uint32_t until) const {
  const std::uint64_t* removal = std::ranges::lower_bound(removals_, pack(v, from));
  return removal != removals_.end() && *removal < pack(v, until);
}

double SortedBatch::fold(double weight, std::size_t& first, int worker) {
  PlacedChange change = (*this)[first];
  const std::uint64_t ends = change.ends;
  const auto is_cut = [&](std::uint32_t from, std::uint32_t until) {
    return !removals_.empty() &&
           (is_removed(high_half(ends), from, until) || is_removed(low_half(ends), from, until));
  };
  std::uint32_t reached = 0;
  do {
    if (is_cut(reached, change.position)) weight = 0;
    reached = change.position;
    double next = change.weight;
    if (change.op == Op::kAddWeight) next = add_weight(weight, change.weight);
    if (change.op == Op::kAdjustWeight) next += weight;
    if (change.op == Op::kTakeWeight) next = take_weight(weight, change.weight);
    if (change.op == Op::kRemoveEdge) next = weight > 0 ? 0 : -1;
    if ((next < 0 && change.op != Op::kAdjustWeight) || std::isinf(next)) {
      note_fault(faults_[worker], change, weight);
    } else {
      weight = next;
    }
    if (++first < size()) change = (*this)[first];
  } while (first < size() && change.ends == ends);
  return is_cut(reached, kNone) ? 0 : weight;
}

void SortedBatch::throw_faults() {
  Faults all;
  faults_.for_each([&](const Faults& own) { all.insert(all.end(), own.begin(), own.end()); });
  std::ranges::sort(all, {}, &BatchError::Fault::position);
  if (!all.empty()) throw BatchError(std::move(all));
}

}  // namespace shoal
