#include "core/tracking/lineage.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <tuple>
#include <unordered_map>
#include <vector>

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

class Tracer {
 public:
  Tracer(std::span<const Community> before, std::span<Community> after)
      : before_(before),
        after_(after),
        main_outflow_(before.size()),
        main_inflow_(after.size()),
        heir_(before.size(), kNone),
        goes_on_(after.size()),
        former_size_(after.size()),
        noted_(after.size()) {}

  void follow_given_ids() {
    std::unordered_map<CommunityId, std::uint32_t> given;
    for (std::uint32_t i = 0; i < after_.size(); ++i) {
      if (after_[i].id != kNoCommunity) given.emplace(after_[i].id, i);
    }
    for (std::uint32_t i = 0; i < before_.size() && !given.empty(); ++i) {
      const auto heir = before_[i].size > 0 ? given.find(before_[i].id) : given.end();
      if (heir != given.end()) inherit(i, heir->second);
    }
  }

  // Largest overlaps first. Of two equal ones, the older community's.
  void pass_ids_on(std::span<const Overlap> overlaps, std::span<const CommunityId> reserved) {
    // Most are a stray vertex or two, which decide nothing between communities that both have larger
    // overlaps.
    std::vector<std::uint32_t> most_out(before_.size());
    std::vector<std::uint32_t> most_in(after_.size());
    for (const auto& [from, to, size] : overlaps) {
      most_out[from] = std::max(most_out[from], size);
      most_in[to] = std::max(most_in[to], size);
    }
    std::vector<Overlap> ranked;
    std::ranges::copy_if(overlaps, std::back_inserter(ranked), [&](const Overlap& overlap) {
      return overlap.size == most_out[overlap.before] || overlap.size == most_in[overlap.after] ||
             overlap.size >= kHeirShare * std::max(before_[overlap.before].size, after_[overlap.after].size);
    });
    std::ranges::sort(ranked, [&](const Overlap& a, const Overlap& b) {
      return std::tie(b.size, before_[a.before].id, a.after) <
             std::tie(a.size, before_[b.before].id, b.after);
    });
    for (const Overlap& overlap : ranked) {
      const Community& old = before_[overlap.before];
      const Community& now = after_[overlap.after];
      const bool largest_of_both =
          main_outflow_[overlap.before].size == 0 && main_inflow_[overlap.after].size == 0;
      if (main_outflow_[overlap.before].size == 0) main_outflow_[overlap.before] = overlap;
      if (main_inflow_[overlap.after].size == 0) main_inflow_[overlap.after] = overlap;
      if (heir_[overlap.before] != kNone || now.id != kNoCommunity) continue;
      if (!largest_of_both && overlap.size < kHeirShare * std::max(old.size, now.size)) continue;
      if (!std::ranges::binary_search(reserved, old.id)) inherit(overlap.before, overlap.after);
    }
  }

  // New ids go out by falling size.
  void note_beginnings(CommunityId& next_id) {
    std::vector<std::uint32_t> fresh;
    for (std::uint32_t i = 0; i < after_.size(); ++i) {
      if (after_[i].size > 0 && !goes_on_[i]) fresh.push_back(i);
    }
    std::ranges::stable_sort(fresh, std::greater<>{}, [&](std::uint32_t i) { return after_[i].size; });
    for (const std::uint32_t i : fresh) {
      Community& now = after_[i];
      if (now.id == kNoCommunity) now.id = next_id++;
      const Overlap& source = main_inflow_[i];
      if (source.size < kBulkShare * now.size) {
        events_.push_back({EventKind::kBirth, now.id, kNoCommunity, now.size});
        continue;
      }
      events_.push_back({EventKind::kSplit, now.id, before_[source.before].id, now.size});
      if (heir_[source.before] != kNone) noted_[heir_[source.before]] -= source.size;
    }
    fresh_ = std::move(fresh);
  }

  void note_endings() {
    for (std::uint32_t i = 0; i < before_.size(); ++i) {
      const Community& old = before_[i];
      if (old.size == 0 || heir_[i] != kNone) continue;
      const Overlap& sink = main_outflow_[i];
      if (sink.size < kBulkShare * old.size) {
        events_.push_back({EventKind::kDeath, old.id, kNoCommunity, old.size});
        continue;
      }
      events_.push_back({EventKind::kMerge, after_[sink.after].id, old.id, after_[sink.after].size});
      noted_[sink.after] += sink.size;
    }
  }

  // What a merge or a split explains has been counted into the noted size, and is not told twice. Growth
  // waits for a step in which the community does grow.
  void note_sizes() {
    for (const std::uint32_t i : fresh_) noted_[i] = after_[i].size;
    for (std::uint32_t i = 0; i < after_.size(); ++i) {
      Community& now = after_[i];
      if (now.size == 0) continue;
      const double noted = std::max(1.0, noted_[i]);
      const bool notable = std::abs(now.size - noted) >= std::max(kNotableVertices, kNotableShare * noted) &&
                           (now.size > noted ? now.size > former_size_[i] : now.size < former_size_[i]);
      now.noted_size = notable ? now.size : static_cast<std::uint32_t>(noted);
      if (!notable) continue;
      events_.push_back(
          {now.size > noted ? EventKind::kGrow : EventKind::kShrink, now.id, kNoCommunity, now.size});
    }
  }

  Array<Event> take_events() {
    std::ranges::sort(
        events_, {}, [](const Event& event) { return std::tuple(event.kind, event.community, event.other); });
    return std::move(events_);
  }

 private:
  void inherit(std::uint32_t from, std::uint32_t to) {
    heir_[from] = to;
    goes_on_[to] = true;
    after_[to].id = before_[from].id;
    former_size_[to] = before_[from].size;
    noted_[to] = before_[from].noted_size;
  }

  std::span<const Community> before_;
  std::span<Community> after_;
  std::vector<Overlap> main_outflow_;
  std::vector<Overlap> main_inflow_;
  std::vector<std::uint32_t> heir_;
  std::vector<bool> goes_on_;
  std::vector<std::uint32_t> former_size_;
  std::vector<double> noted_;
  std::vector<std::uint32_t> fresh_;
  Array<Event> events_;
};

}  // namespace

Array<Event> trace_lineage(std::span<const Community> before, std::span<Community> after,
                           std::span<const Overlap> overlaps, CommunityId& next_id,
                           std::span<const CommunityId> reserved) {
  Tracer tracer(before, after);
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
