// How each vertex stands in its community. docs/profiles.md has the rules.
#pragma once

#include "core/engine.hpp"
#include "core/people/contact_view.hpp"

namespace shoal {

struct MemberProfile {
  Vertex vertex;
  CommunityId community;
  std::uint32_t size;
  std::uint32_t contacts;
  double weight;
  double inner_share;
  std::uint32_t rank;
  MemberRole role;
  CommunityId second_community;
  double strength;
};

// What a vertex's own contacts say of it.
struct Standing {
  double weight = 0;
  double inner_share = 0;
  double strength = 0;
  CommunityId second_community = kNoCommunity;
  std::uint32_t contacts = 0;
  // The role that it has unless it is a centre.
  MemberRole role = MemberRole::kFringe;
  bool may_be_centre = false;
};

// Of everyone, by vertex. Here and below, communities must not overlap.
class MemberProfiles {
 public:
  MemberProfiles(const Executor& executor, const SlotEngine& engine, const ContactView& contacts);

  std::size_t size() const { return vertices_.size(); }
  MemberProfile operator[](std::size_t i) const;

 private:
  void rank_members(const Executor& executor, const Array<double>& inner_weights);

  SlotEngine::Listing listing_;
  Array<Vertex> vertices_;
  Array<Standing> standings_;
  // By slot.
  Array<std::uint32_t> ranks_;
};

// Of one who is present. It looks at the contacts of that community's members only.
MemberProfile profile_of_member(const Executor& executor, const SlotEngine& engine,
                                const ContactView& contacts, Vertex v);

}  // namespace shoal
