#include "core/people/profiles.hpp"

#include "parallel/sort.hpp"

namespace shoal {
namespace {

struct OuterContact {
  CommunityId home;
  double weight;
};

struct RivalHome {
  CommunityId home = kNoCommunity;
  double weight = 0;
  std::uint32_t contacts = 0;
};

// Of equals, the lowest.
RivalHome heaviest_home(std::span<OuterContact> contacts) {
  constexpr std::size_t kFewContacts = 12;
  RivalHome best;
  if (contacts.size() <= kFewContacts) {
    // Comparing all pairs has fewer branches to miss than sorting.
    for (const OuterContact& one : contacts) {
      RivalHome own{one.home};
      for (const auto& [home, weight] : contacts) {
        own.weight += weight * static_cast<double>(home == one.home);
        own.contacts += static_cast<std::uint32_t>(home == one.home);
      }
      if (own.weight > best.weight || (own.weight == best.weight && own.home < best.home)) best = own;
    }
    return best;
  }
  std::ranges::sort(contacts, {}, [](const OuterContact& one) { return std::pair(one.home, one.weight); });
  RivalHome current;
  for (const auto& [home, weight] : contacts) {
    if (home != current.home) current = {home};
    current.weight += weight;
    ++current.contacts;
    if (current.weight > best.weight) best = current;
  }
  return best;
}

// Sums of the same fractions differ in their last digits, by the order of adding.
bool outweighs(double weight, double other) { return weight > other * (1 + 1e-12); }

struct Appraisal {
  Standing standing;
  double inner_weight = 0;
};

// home_of() is kNoCommunity for one who is absent, and otherwise goes up with the community's id.
template <class HomeOf>
Appraisal appraise(const ContactView& contacts, Vertex v, const HomeOf& home_of, double usual_evidence,
                   Array<OuterContact>& outer) {
  const CommunityId own = home_of(v);
  Standing standing;
  double inner_weight = 0;
  double evidence = 0;
  double inner_evidence = 0;
  std::uint32_t inner_contacts = 0;
  std::uint32_t count = 0;
  double whole_weight = 0;
  if (outer.size() < contacts.most_contacts(v)) outer.resize(contacts.most_contacts(v));
  OuterContact* end = outer.data();
  // Whether a contact is inside cannot be foreseen, so nothing branches on it.
  contacts.for_each(v, [&](Vertex partner, double weight, double worth) {
    const CommunityId home = home_of(partner);
    const auto is_inside = static_cast<std::uint32_t>(home == own);
    ++count;
    whole_weight += weight;
    evidence += worth;
    inner_contacts += is_inside;
    inner_weight += weight * is_inside;
    inner_evidence += worth * is_inside;
    *end = {home, weight};
    end += (1 - is_inside) & static_cast<std::uint32_t>(home != kNoCommunity);
  });
  standing.contacts = count;
  standing.weight = whole_weight;
  const RivalHome second = heaviest_home({outer.data(), end});
  standing.second_community = second.home;
  standing.inner_share = standing.weight > 0 ? inner_weight / standing.weight : 0;
  standing.strength = inner_evidence / (evidence + usual_evidence) * inner_contacts / (inner_contacts + 1.0);
  standing.may_be_centre = inner_contacts >= 2;
  if (is_service(contacts.graph(), standing.contacts)) {
    standing.role = MemberRole::kService;
    standing.may_be_centre = false;
  } else if (second.contacts >= 2 && 3 * second.weight >= standing.weight) {
    standing.role = MemberRole::kBridge;
  } else if (inner_contacts >= 2 && 2 * inner_weight >= standing.weight) {
    standing.role = MemberRole::kMember;
  }
  return {standing, inner_weight};
}

MemberProfile as_profile(Vertex v, const Standing& standing, CommunityId community, std::uint32_t size,
                         std::uint32_t rank) {
  const bool is_centre = standing.may_be_centre && rank <= (std::uint64_t{size} + 9) / 10;
  return {v,
          community,
          size,
          standing.contacts,
          standing.weight,
          standing.inner_share,
          rank,
          is_centre ? MemberRole::kCentre : standing.role,
          standing.second_community,
          standing.strength};
}

}  // namespace

MemberProfiles::MemberProfiles(const Executor& executor, const SlotEngine& engine,
                               const ContactView& contacts) {
  if (engine.graph().vertex_count() == 0) return;
  listing_ = engine.list_leaves();
  Array<Label>& sets = listing_.sets.of;
  extend(executor, sets, contacts.slots(), kNone);
  vertices_ = select(executor, contacts.slots(), [&](Vertex v) { return sets[v] != kNone; });
  standings_ = to_be_filled<Standing>(executor, vertices_.size());
  Array<double> inner_weights = to_be_filled<double>(executor, sets.size());
  const auto home_of = [&](Vertex v) { return sets[v] == kNone ? kNoCommunity : CommunityId{sets[v]}; };
  const double usual_evidence = contacts.usual_evidence(executor);
  for_each_range(executor, vertices_.size(), kMediumGrain, [&](Range range) {
    Array<OuterContact> outer;
    for (std::size_t i = range.begin; i < range.end; ++i) {
      if (i + 3 < range.end) contacts.prefetch_partners(vertices_[i + 3], sets.data());
      auto [standing, inner_weight] = appraise(contacts, vertices_[i], home_of, usual_evidence, outer);
      if (standing.second_community != kNoCommunity)
        standing.second_community = listing_.communities[standing.second_community].id;
      standings_[i] = standing;
      inner_weights[vertices_[i]] = inner_weight;
    }
  });
  rank_members(executor, inner_weights);
}

// Equals share the best of their places.
void MemberProfiles::rank_members(const Executor& executor, const Array<double>& inner_weights) {
  struct Entry {
    std::uint64_t lightness;
    Vertex vertex;
  };
  const Members& members = listing_.members;
  ranks_ = to_be_filled<std::uint32_t>(executor, inner_weights.size());
  for_each_range(executor, listing_.sets.count, uneven_grain(listing_.sets.count), [&](Range range) {
    Array<Entry> entries;
    Array<Entry> scratch;
    for (std::size_t set = range.begin; set < range.end; ++set) {
      entries.clear();
      for (std::size_t at = members.starts[set]; at < members.starts[set + 1]; ++at) {
        prefetch_line(&inner_weights[members.vertices[std::min(at + 24, members.vertices.size() - 1)]]);
        const Vertex v = members.vertices[at];
        entries.push_back({~std::bit_cast<std::uint64_t>(inner_weights[v]), v});
      }
      sort_in_cache(std::span<Entry>(entries), scratch, [](const Entry& entry) { return entry.lightness; });
      const auto weight_at = [&](std::uint32_t at) { return std::bit_cast<double>(~entries[at].lightness); };
      for (std::uint32_t at = 0, rank = 1; at < entries.size(); ++at) {
        if (outweighs(weight_at(rank - 1), weight_at(at))) rank = at + 1;
        ranks_[entries[at].vertex] = rank;
      }
    }
  });
}

MemberProfile MemberProfiles::operator[](std::size_t i) const {
  const Vertex v = vertices_[i];
  const Community& community = listing_.communities[listing_.sets.of[v]];
  return as_profile(v, standings_[i], community.id, community.size, ranks_[v]);
}

MemberProfile profile_of_member(const Executor& executor, const SlotEngine& engine,
                                const ContactView& contacts, Vertex v) {
  const auto home_of = [&](Vertex any) {
    const std::vector<CommunityId> homes = engine.communities_of(any);
    return homes.empty() ? kNoCommunity : homes[0];
  };
  Array<OuterContact> outer;
  const Appraisal own = appraise(contacts, v, home_of, contacts.usual_evidence(executor), outer);
  const Array<Vertex> members = engine.members_of(home_of(v));
  std::uint32_t rank = 1;
  for (const Vertex member : members)
    rank += outweighs(appraise(contacts, member, home_of, 1, outer).inner_weight, own.inner_weight) ? 1 : 0;
  return as_profile(v, own.standing, home_of(v), static_cast<std::uint32_t>(members.size()), rank);
}

}  // namespace shoal
