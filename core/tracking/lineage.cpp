#include "core/tracking/lineage.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <unordered_map>
#include <vector>

#include "parallel/atomics.hpp"
#include "parallel/sort.hpp"

namespace shoal {
namespace {

// An overlap that is not the largest on both sides passes an id on only if it is this much of both.
constexpr double kHeirShare = 0.25;
// A merge or split needs this share of the community that ends or begins; less is a death or a birth.
constexpr double kBulkShare = 0.5;
// Growth and shrinkage are events from this share of the noted size, and this many vertices.
constexpr double kNotableShare = 0.2;
constexpr double kNotableVertices = 3;

// Overlaps rank by their size. Of two equal ones the older community's comes first, and then by position.
class Tracer {
 public:
  Tracer(const Executor& executor, std::span<const Community> before, std::span<Community> after)
      : executor_(executor),
        before_(before),
        after_(after),
        main_outflow_(filled(executor, before.size(), Overlap{})),
        main_inflow_(filled(executor, after.size(), Overlap{})),
        heir_(filled(executor, before.size(), kNone)),
        ancestor_(filled(executor, after.size(), kNone)),
        noted_(filled<std::int64_t>(executor, after.size(), 0)) {}

  void follow_given_ids() {
    std::unordered_map<CommunityId, std::uint32_t> given;
    for (const std::uint32_t i :
         select(executor_, count_after(), [&](std::uint32_t j) { return after_[j].id != kNoCommunity; }))
      given.emplace(after_[i].id, i);
    for (std::uint32_t i = 0; i < before_.size() && !given.empty(); ++i) {
      const auto heir = before_[i].size > 0 ? given.find(before_[i].id) : given.end();
      if (heir != given.end()) inherit(i, heir->second);
    }
  }

  // Ids pass on by the rank of the overlaps. Nearly all go by one that ranks first on both sides, and so have
  // no need to wait for any other.
  void pass_ids_on(std::span<const Overlap> overlaps, std::span<const CommunityId> reserved) {
    find_main_flows(overlaps);
    const auto is_open = [&](const Overlap& overlap) {
      return heir_[overlap.before] == kNone && after_[overlap.after].id == kNoCommunity &&
             !std::ranges::binary_search(reserved, before_[overlap.before].id);
    };
    for_each_index(executor_, before_.size(), 4 * kMediumGrain, [&](std::size_t i) {
      const Overlap& main = main_outflow_[i];
      if (main.size > 0 && main_inflow_[main.after].before == i && is_open(main))
        inherit(main.before, main.after);
    });
    Array<Overlap> others = filter(executor_, overlaps, [&](const Overlap& overlap) {
      return is_open(overlap) &&
             overlap.size >= kHeirShare * std::max(before_[overlap.before].size, after_[overlap.after].size);
    });
    std::ranges::sort(others, [&](const Overlap& a, const Overlap& b) {
      return std::tie(b.size, before_[a.before].id, a.after) <
             std::tie(a.size, before_[b.before].id, b.after);
    });
    for (const Overlap& overlap : others) {
      if (is_open(overlap)) inherit(overlap.before, overlap.after);
    }
  }

  // New ids go out by falling size.
  void note_beginnings(CommunityId& next_id) {
    Array<std::uint32_t> fresh = select(executor_, count_after(), [&](std::uint32_t i) {
      return after_[i].size > 0 && ancestor_[i] == kNone;
    });
    sort_by_key(executor_, fresh, [&](std::uint32_t i) { return ~after_[i].size; });
    next_id += scan(
        executor_, fresh.size(),
        [&](std::size_t at) { return after_[fresh[at]].id == kNoCommunity ? 1U : 0U; },
        [&, first = next_id](std::size_t at, std::size_t earlier) {
          if (after_[fresh[at]].id == kNoCommunity) after_[fresh[at]].id = first + earlier;
        });
    note_events(fresh.size(), [&](std::size_t at, Array<Event>& out) {
      const Community& now = after_[fresh[at]];
      const Overlap& source = main_inflow_[fresh[at]];
      if (source.size < kBulkShare * now.size)
        return out.push_back({EventKind::kBirth, now.id, kNoCommunity, now.size});
      out.push_back({EventKind::kSplit, now.id, before_[source.before].id, now.size});
      if (heir_[source.before] != kNone)
        atomics::add(noted_[heir_[source.before]], -std::int64_t{source.size});
    });
  }

  void note_endings() {
    note_events(before_.size(), [&](std::size_t i, Array<Event>& out) {
      const Community& old = before_[i];
      if (old.size == 0 || heir_[i] != kNone) return;
      const Overlap& sink = main_outflow_[i];
      if (sink.size < kBulkShare * old.size)
        return out.push_back({EventKind::kDeath, old.id, kNoCommunity, old.size});
      out.push_back({EventKind::kMerge, after_[sink.after].id, old.id, after_[sink.after].size});
      atomics::add(noted_[sink.after], sink.size);
    });
  }

  // What a merge or a split explains has been counted into the noted size, and is not told twice. Growth
  // waits for a step in which the community does grow.
  void note_sizes() {
    note_events(after_.size(), [&](std::size_t i, Array<Event>& out) {
      Community& now = after_[i];
      if (now.size == 0) return;
      now.noted_size = now.size;
      if (ancestor_[i] == kNone) return;
      const std::uint32_t former = before_[ancestor_[i]].size;
      const auto noted = static_cast<double>(std::max<std::int64_t>(1, noted_[i]));
      const bool notable = std::abs(now.size - noted) >= std::max(kNotableVertices, kNotableShare * noted) &&
                           (now.size > noted ? now.size > former : now.size < former);
      if (notable) {
        out.push_back(
            {now.size > noted ? EventKind::kGrow : EventKind::kShrink, now.id, kNoCommunity, now.size});
      } else {
        now.noted_size = static_cast<std::uint32_t>(noted);
      }
    });
  }

  // By kind, community and other.
  Array<Event> take_events() {
    Array<Event> events = join(executor_, std::move(events_));
    sort_by_key(executor_, events,
                [](const Event& event) { return event.kind == EventKind::kMerge ? event.other : 0; });
    sort_by_key(executor_, events, [](const Event& event) { return event.community; });
    sort_by_key(executor_, events, [](const Event& event) { return static_cast<std::uint64_t>(event.kind); });
    return events;
  }

 private:
  std::uint32_t count_after() const { return static_cast<std::uint32_t>(after_.size()); }

  void find_main_flows(std::span<const Overlap> overlaps) {
    const auto for_each_overlap = [&](const auto& visit) {
      for_each_index(executor_, overlaps.size(), 4 * kMediumGrain,
                     [&](std::size_t i) { visit(overlaps[i]); });
    };
    Array<std::uint64_t> best_out = filled<std::uint64_t>(executor_, before_.size(), 0);
    Array<std::uint32_t> most_in = filled(executor_, after_.size(), 0U);
    Array<CommunityId> oldest_in = filled(executor_, after_.size(), kNoCommunity);
    for_each_overlap([&](const Overlap& overlap) {
      atomics::raise_to(best_out[overlap.before], pack(overlap.size, ~overlap.after));
      atomics::raise_to(most_in[overlap.after], overlap.size);
    });
    for_each_overlap([&](const Overlap& overlap) {
      if (overlap.size == most_in[overlap.after])
        atomics::lower_to(oldest_in[overlap.after], before_[overlap.before].id);
    });
    for_each_overlap([&](const Overlap& overlap) {
      if (low_half(best_out[overlap.before]) == ~overlap.after) main_outflow_[overlap.before] = overlap;
      if (oldest_in[overlap.after] == before_[overlap.before].id) main_inflow_[overlap.after] = overlap;
    });
  }

  void inherit(std::uint32_t from, std::uint32_t to) {
    heir_[from] = to;
    ancestor_[to] = from;
    after_[to].id = before_[from].id;
    noted_[to] = before_[from].noted_size;
  }

  // Calls note(i, events) for each i below `count`, on all threads.
  void note_events(std::size_t count, const auto& note) {
    events_.push_back(collect<Event>(executor_, count, 4 * kMediumGrain, [&](Range range, Array<Event>& out) {
      for (std::size_t i = range.begin; i < range.end; ++i) note(i, out);
    }));
  }

  const Executor& executor_;
  std::span<const Community> before_;
  std::span<Community> after_;
  Array<Overlap> main_outflow_;
  Array<Overlap> main_inflow_;
  // By position, who has taken each one's id, and whose each has taken.
  Array<std::uint32_t> heir_;
  Array<std::uint32_t> ancestor_;
  Array<std::int64_t> noted_;
  std::vector<Array<Event>> events_;
};

}  // namespace

Array<Event> trace_lineage(const Executor& executor, std::span<const Community> before,
                           std::span<Community> after, std::span<const Overlap> overlaps,
                           CommunityId& next_id, std::span<const CommunityId> reserved) {
  Tracer tracer(executor, before, after);
  tracer.follow_given_ids();
  tracer.pass_ids_on(overlaps, reserved);
  tracer.note_beginnings(next_id);
  tracer.note_endings();
  tracer.note_sizes();
  return tracer.take_events();
}

Array<std::uint32_t> sizes_of_others(const Executor& executor, std::span<const Event> events,
                                     std::span<const Community> before) {
  if (events.empty()) return {};
  Array<Community> by_id = filter(executor, before, [](const Community& any) { return any.size > 0; });
  sort_by_key(executor, by_id, [](const Community& any) { return any.id; });
  return tabulate(executor, events.size(), [&](std::size_t i) {
    const CommunityId other = events[i].other;
    return other == kNoCommunity ? 0 : std::ranges::lower_bound(by_id, other, {}, &Community::id)->size;
  });
}

}  // namespace shoal
