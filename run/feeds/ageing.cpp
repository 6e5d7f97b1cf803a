#include "run/feeds/ageing.hpp"

#include <bit>
#include <cmath>
#include <map>

#include "core/phase.hpp"

namespace shoal {
namespace {

constexpr double kHalfLivesKept = 10;
constexpr double kMostInflation = 64;
// By then the weights have three quarters of their usual sum.
constexpr double kHalfLivesToFill = 2;

// A sum that has shrunk to this share of what it was has lost too many digits.
constexpr double kCancellation = 0x1p-20;

std::uint64_t pair_of(const Contact& contact) {
  return pack(std::min(contact.u, contact.v), std::max(contact.u, contact.v));
}

bool is_by_pair(const Executor& executor, std::span<const Contact> contacts) {
  return is_ascending(executor, contacts.size(), [&](std::size_t i) { return pair_of(contacts[i]); });
}

}  // namespace

bool is_filling(const AgeingOptions& options, std::size_t step) {
  const double before = static_cast<double>(step) * options.every.typical_micros();
  const auto lasts = [&](const std::optional<Period>& period, double times) {
    return !period ||
           (period->is_rows() == options.every.is_rows() && before < times * period->typical_micros());
  };
  return (options.window || options.half_life) && lasts(options.window, 1) &&
         lasts(options.half_life, kHalfLivesToFill);
}

bool Ageing::is_filling(std::size_t step, std::size_t rows, Micros end) const {
  if (!options_.every.is_rows() || !ages()) return shoal::is_filling(options_, step);
  // With steps in rows, each row is a contact of its own.
  return window_.size() == step * static_cast<std::size_t>(options_.every.count) + rows &&
         (!options_.half_life || age_at(end)->half_lives < kHalfLivesToFill);
}

int Ageing::rebase(Micros end) {
  if (!options_.half_life) return 0;
  if (!std::exchange(facts_.has_origin, true)) facts_.origin = end;
  const double excess = std::floor(
      static_cast<double>(end - facts_.origin) / options_.half_life->typical_micros() - facts_.halvings);
  if (excess < kMostInflation) return 0;
  facts_.halvings += excess;
  // After a longer leap every old edge is about to go, whatever it weighs.
  return -static_cast<int>(std::min(excess, 4 * kMostInflation));
}

std::optional<Ageing::Age> Ageing::age_at(Micros end) const {
  if (!options_.half_life) return std::nullopt;
  return Age{inflation()(end, 1),
             static_cast<double>(end - facts_.origin) / options_.half_life->typical_micros()};
}

Inflation Ageing::inflation() const {
  if (!options_.half_life) return {};
  return {options_.half_life->typical_micros(), facts_.origin, facts_.halvings};
}

Micros Ageing::horizon(Micros end) {
  const std::optional<Period>& window = options_.window;
  const Micros oldest = window && !window->is_rows() ? window->before(end, zone_) : INT64_MIN;
  if (!options_.half_life) return oldest;
  return std::max(oldest, end - static_cast<Micros>(kHalfLivesKept * options_.half_life->typical_micros()));
}

// That takes a walk over the steps to come, which must not be many more than the rows.
bool Ageing::can_foresee_leaving(std::size_t rows) const {
  if (options_.every.is_rows() || (options_.window && options_.window->is_rows())) return false;
  double stay = options_.window ? options_.window->typical_micros() : HUGE_VAL;
  if (options_.half_life) stay = std::min(stay, kHalfLivesKept * options_.half_life->typical_micros());
  return stay <= options_.every.typical_micros() * static_cast<double>(rows);
}

// Puts the rows into the window, and returns them. Those of a pair that will leave it in the same step
// become one contact, which makes them cheap to keep and leaves them sorted for both times.
Array<Contact> Ageing::enter(const SlottedRows& step, Micros end) {
  const std::span<const InputRow> rows = step.rows;
  if (!ages() && !options_.keeps_order && !rows.empty()) return sum_pairs(step, 0, rows.size());
  if (options_.keeps_order || !can_foresee_leaving(rows.size())) {
    Array<Contact> contacts = tabulate(executor_, rows.size(), [&](std::size_t i) {
      return Contact{step.ends[2 * i], step.ends[2 * i + 1], rows[i].time, rows[i].weight};
    });
    remember(contacts);
    return contacts;
  }
  Array<Contact> entering;
  for (std::size_t first = 0; first < rows.size();) {
    while (horizon(end) <= rows[first].time) end = options_.every.step_end(end, zone_);
    const auto last = static_cast<std::size_t>(
        std::ranges::lower_bound(rows, horizon(end), {}, &InputRow::time) - rows.begin());
    Array<Contact> sums = sum_pairs(step, std::exchange(first, last), last);
    remember(sums);
    if (entering.empty()) {
      entering = std::move(sums);
    } else {
      append(executor_, entering, sums);
    }
  }
  return entering;
}

// All get the time of the last row.
Array<Contact> Ageing::sum_pairs(const SlottedRows& step, std::size_t first, std::size_t last) const {
  struct Entry {
    std::uint64_t pair;
    double weight;
  };
  const Micros time = step.rows[last - 1].time;
  const int width = static_cast<int>(std::bit_width(step.slots));
  Array<double> decayed;
  if (options_.half_life) {
    decayed.resize(last - first);
    for_each_range(executor_, decayed.size(), kLightGrain, [&](Range range) {
      Inflation as_of_last(options_.half_life->typical_micros(), time, 0);
      for (std::size_t i = range.begin; i < range.end; ++i)
        decayed[i] = as_of_last(step.rows[first + i].time, step.rows[first + i].weight);
    });
  }
  const auto entry = [&](std::size_t i) {
    const Vertex u = step.ends[2 * (first + i)];
    const Vertex v = step.ends[2 * (first + i) + 1];
    return Entry{std::uint64_t{std::min(u, v)} << width | std::max(u, v),
                 decayed.empty() ? step.rows[first + i].weight : decayed[i]};
  };
  const Array<Entry> entries =
      sorted(executor_, last - first, entry, [](const Entry& made) { return made.pair; });
  const Array<std::size_t> starts =
      run_starts(executor_, entries.size(), [&](std::size_t i) { return entries[i].pair; });
  return tabulate(executor_, starts.size() - 1, [&](std::size_t run) {
    auto [pair, weight] = entries[starts[run]];
    for (std::size_t i = starts[run] + 1; i < starts[run + 1]; ++i) weight += entries[i].weight;
    if (std::isinf(weight))
      throw BatchError({{0, "the edge's weight grows past the largest number there is"}});
    return Contact{static_cast<Vertex>(pair >> width),
                   static_cast<Vertex>(pair & ((std::uint64_t{1} << width) - 1)), time, weight};
  });
}

void Ageing::remember(std::span<const Contact> contacts) {
  if (!ages()) return;
  const auto inexact = [&](std::size_t i) -> std::size_t {
    return kind_of(contacts[i].weight) > WeightKind::kSmallWhole ? 1 : 0;
  };
  facts_.fractional = facts_.fractional || options_.half_life || sum(executor_, contacts.size(), inexact) > 0;
  if (options_.window) return window_.add(contacts);
  // A faded row is too light to be worth taking off an edge that lives on, so its weight is not kept.
  window_.add(tabulate(executor_, contacts.size(), [&](std::size_t i) {
    return Contact{contacts[i].u, contacts[i].v, contacts[i].time, 1};
  }));
}

std::variant<Batch, WeightEdits> Ageing::advance(const Graph& graph, SlottedRows step, Micros end) {
  const auto phase = executor_.enter(Phase::kNetting);
  const Array<Contact> entering = enter(step, end);
  step.ends = {};
  const bool counts_rows = options_.window && options_.window->is_rows();
  const Array<Contact> leaving = window_.take_expired(
      horizon(end), counts_rows ? static_cast<std::size_t>(options_.window->count) : SIZE_MAX, step.slots);
  if (facts_.fractional) count(entering, leaving, step.slots);
  const bool by_pair =
      !options_.keeps_order && is_by_pair(executor_, entering) && is_by_pair(executor_, leaving);
  Array<WeightEdit> changes = changes_for(entering, leaving, by_pair);
  const bool may_cancel = counts_ && options_.window && !leaving.empty();
  if (options_.keeps_order && !may_cancel) return as_batch(executor_, changes);

  Batch in_order = options_.keeps_order ? as_batch(executor_, changes) : Batch();
  if (!by_pair)
    sort_by_key(executor_, changes,
                [](const WeightEdit& change) { return pack(change.smaller, change.larger); });
  const Batch redone = may_cancel ? redone_sums(graph, changes, step.slots) : Batch();
  if (!options_.keeps_order && redone.empty()) return WeightEdits(executor_, std::move(changes));
  if (!options_.keeps_order) in_order = as_batch(executor_, changes);
  in_order.append(redone);
  return in_order;
}

void Ageing::count(std::span<const Contact> entering, std::span<const Contact> leaving, Vertex slots) {
  if (counts_) return counts_->change(executor_, entering, leaving);
  if (leaving.empty()) return;
  // Each change passes over all the counts, so small cohorts go in together.
  constexpr std::size_t kContactsAtOnce = std::size_t{1} << 22;
  PairCounts& counts = counts_.emplace();
  Array<Contact> gathered;
  window_.for_each_part(slots, [&](std::span<const Contact> contacts) {
    append(executor_, gathered, contacts);
    if (gathered.size() < executor_.grain(kContactsAtOnce)) return;
    counts.change(executor_, gathered, {});
    gathered.clear();
  });
  counts.change(executor_, gathered, {});
}

// By pair, or else those that enter and then those that leave.
Array<WeightEdit> Ageing::changes_for(std::span<const Contact> entering, std::span<const Contact> leaving,
                                      bool by_pair) const {
  const auto change = [](const Contact& contact, double weight) {
    return WeightEdit{std::min(contact.u, contact.v), std::max(contact.u, contact.v), weight};
  };
  const auto edit = [&, inflated = inflation()](const Contact& contact) mutable {
    return change(contact, inflated(contact.time, contact.weight));
  };
  const auto removal = [&, inflated = inflation()](const Contact& contact) mutable {
    if (counts_ && !counts_->has(contact.u, contact.v)) return change(contact, kEndsEdge);
    return change(contact, options_.window ? -inflated(contact.time, contact.weight) : 0);
  };
  const auto key = [by_pair](const Contact& contact) { return by_pair ? pair_of(contact) : 0; };
  return merged(executor_, entering, leaving, key, edit, removal);
}

// When a heavy contact leaves a light one behind, the edge's weight is summed afresh from the window.
Batch Ageing::redone_sums(const Graph& graph, std::span<const WeightEdit> changes, Vertex slots) const {
  const auto pair_at = [&](std::size_t i) { return pack(changes[i].smaller, changes[i].larger); };
  const Array<std::size_t> starts = run_starts(executor_, changes.size(), pair_at);
  std::map<std::uint64_t, double> sums;
  const auto cancelled =
      collect<std::uint64_t>(executor_, starts.size() - 1, kMediumGrain, [&](Range range, auto& out) {
        for (std::size_t run = range.begin; run < range.end; ++run) {
          const WeightEdit& last = changes[starts[run + 1] - 1];
          if (last.weight > 0 || last.weight == kEndsEdge) continue;
          double weight = graph.weight(last.smaller, last.larger);
          double highest = weight;
          for (std::size_t i = starts[run]; i < starts[run + 1]; ++i)
            highest = std::max(highest, weight += changes[i].weight);
          if (weight < kCancellation * highest) out.push_back(pair_at(starts[run]));
        }
      });
  if (cancelled.empty()) return {};
  for (const std::uint64_t pair : cancelled) sums[pair] = 0;
  Inflation inflated = inflation();
  window_.for_each_part(slots, [&](std::span<const Contact> contacts) {
    for (const Contact& contact : contacts) {
      if (const auto sum = sums.find(pair_of(contact)); sum != sums.end())
        sum->second += inflated(contact.time, contact.weight);
    }
  });
  Batch batch;
  for (const auto& [edge, weight] : sums)
    batch.push_back({Op::kSetWeight, high_half(edge), low_half(edge), weight});
  return batch;
}

WindowFacts Ageing::facts() const {
  WindowFacts facts{.fractional = facts_.fractional,
                    .has_origin = facts_.has_origin,
                    .origin = facts_.origin,
                    .halvings = facts_.halvings};
  if (counts_) facts.contact_counts = counts_->by_edge(executor_);
  window_.save(facts);
  return facts;
}

void Ageing::resume(WindowFacts facts, const Graph& graph) {
  if (!facts.contact_counts.empty())
    counts_.emplace(executor_, graph, std::exchange(facts.contact_counts, {}));
  window_.resume(facts);
  facts_ = std::move(facts);
}

}  // namespace shoal
