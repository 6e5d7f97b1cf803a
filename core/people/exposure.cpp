#include "core/people/exposure.hpp"

#include "parallel/atomics.hpp"
#include "parallel/sort.hpp"

namespace shoal {
namespace {

constexpr double kSecondHandDiscount = 0.5;

// How far a vertex is from the listed. Only those within two contacts of them are looked at.
enum Remove : std::uint8_t { kListed, kFirstHand, kSecondHand, kOutOfReach };

class ExposureRater {
 public:
  ExposureRater(const Executor& executor, const ContactView& contacts, std::span<const Membership> listed,
                FunctionRef<bool(Vertex, Vertex)> comes_first)
      : contacts_(contacts),
        comes_first_(comes_first),
        removes_(filled<std::uint8_t>(executor, contacts.slots(), kOutOfReach)),
        passed_on_(to_be_filled<PassedOn>(executor, contacts.slots())) {
    for (const Membership& one : listed) removes_[one.vertex] = kListed;
    for_each_index(executor, listed.size(), kHeavyGrain,
                   [&](std::size_t i) { reach(listed[i].vertex, kFirstHand); });
    const Array<Vertex> first_hand =
        select(executor, contacts.slots(), [&](Vertex v) { return removes_[v] == kFirstHand; });
    for_each_index(executor, first_hand.size(), kHeavyGrain, [&](std::size_t i) { pass_on(first_hand[i]); });
  }

  bool is_listed(Vertex v) const { return removes_[v] == kListed; }

  void rate(Exposed& row) const {
    if (removes_[row.vertex] == kOutOfReach) return;
    double weight = 0;
    double exposed = 0;
    Closest direct;
    Closest indirect;
    contacts_.for_each(row.vertex, [&](Vertex partner, double amount, double /*evidence*/) {
      weight += amount;
      if (removes_[partner] == kListed) {
        ++row.listed_contacts;
        exposed += amount;
        offer(direct, partner, amount);
      } else if (removes_[partner] == kFirstHand) {
        exposed += amount * passed_on_[partner].share;
        offer(indirect, passed_on_[partner].nearest, amount * passed_on_[partner].share);
      }
    });
    row.exposure = exposed > 0 ? exposed / weight : 0;
    row.nearest = direct.vertex != kNone ? direct.vertex : indirect.vertex;
  }

 private:
  struct PassedOn {
    double share;
    Vertex nearest;
  };
  struct Closest {
    double weight = 0;
    Vertex vertex = kNone;
  };

  void offer(Closest& closest, Vertex v, double weight) const {
    if (weight > closest.weight ||
        (weight > 0 && weight == closest.weight && comes_first_(v, closest.vertex)))
      closest = {weight, v};
  }

  void reach(Vertex from, Remove remove) {
    contacts_.for_each(from, [&](Vertex partner, double /*weight*/, double /*evidence*/) {
      atomics::lower_to(removes_[partner], remove);
    });
  }

  void pass_on(Vertex v) {
    double weight = 0;
    double to_listed = 0;
    std::size_t count = 0;
    Closest closest;
    contacts_.for_each(v, [&](Vertex partner, double amount, double /*evidence*/) {
      weight += amount;
      ++count;
      if (atomics::load(removes_[partner]) != kListed) return;
      to_listed += amount;
      offer(closest, partner, amount);
    });
    const bool passes = to_listed > 0 && !is_service(contacts_.graph(), count);
    passed_on_[v] = {passes ? kSecondHandDiscount * to_listed / weight : 0, closest.vertex};
    if (passes) reach(v, kSecondHand);
  }

  const ContactView& contacts_;
  FunctionRef<bool(Vertex, Vertex)> comes_first_;
  // By slot, and the second for those at first hand only.
  Array<std::uint8_t> removes_;
  Array<PassedOn> passed_on_;
};

}  // namespace

Array<Exposed> rank_by_exposure(const Executor& executor, const SlotEngine& engine,
                                const ContactView& contacts, std::span<const Membership> listed,
                                FunctionRef<bool(Vertex, Vertex)> comes_first) {
  if (engine.graph().vertex_count() == 0) return {};
  const ExposureRater rater(executor, contacts, listed, comes_first);
  const SlotEngine::Listing listing = engine.list_leaves();
  Array<std::uint32_t> listed_in = filled<std::uint32_t>(executor, listing.sets.count, 0);
  for (const Membership& one : listed) {
    const Community* home = std::ranges::lower_bound(listing.communities, one.community, {}, &Community::id);
    if (home != listing.communities.end() && home->id == one.community)
      ++listed_in[static_cast<std::size_t>(home - listing.communities.begin())];
  }
  Array<Exposed> rows =
      collect<Exposed>(executor, engine.graph().slots(), kMediumGrain, [&](Range range, Array<Exposed>& out) {
        for (auto v = static_cast<Vertex>(range.begin); v < range.end; ++v) {
          if (!engine.graph().present(v) || rater.is_listed(v)) continue;
          const Label set = listing.sets.of[v];
          Exposed row{v, kNone, 0, listed_in[set], 0, listing.communities[set].id};
          rater.rate(row);
          out.push_back(row);
        }
      });
  sort_by_key(executor, rows, [](const Exposed& row) { return ~row.listed_in_community; });
  sort_by_key(executor, rows, [](const Exposed& row) { return ~std::bit_cast<std::uint64_t>(row.exposure); });
  return rows;
}

}  // namespace shoal
