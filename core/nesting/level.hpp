// One level of a tree: which community each vertex is in there, if any. Unlike an algorithm's labels, these
// last as long as their ids. So a community that goes to another parent takes its whole subtree along, and
// the levels below see no change.
#pragma once

#include <unordered_map>
#include <vector>

#include "core/facts.hpp"
#include "core/tracking/identity.hpp"

namespace shoal::nesting {

// A community whose members have changed in this step.
struct Altered {
  CommunityId id;
  Label label;
  std::uint32_t joiners;
  std::uint32_t leavers;
};

class Level {
 public:
  Level() = default;
  // Throws Archive::Unsound.
  Level(const Executor& executor, LevelFacts& facts);
  LevelFacts facts(const Executor& executor) const;

  const Array<Label>& labels() const { return labels_; }
  // As they were before this step.
  const Array<Label>& former() const { return former_; }
  Label label_space() const { return static_cast<Label>(communities_.size()); }
  // One that has ended in this step still has its id.
  const Community& operator[](Label label) const { return communities_[label]; }
  // kNone if there is no such community here.
  Label label_of(CommunityId id) const;

  // Ascending.
  Array<Vertex> members_of(const Executor& executor, Label label) const;
  Vertex any_member(Label label) const;
  // All members, in no order. Some may be there twice, and some may have left.
  std::span<const Vertex> roster(Label label) const { return rosters_[label]; }

  // A step makes room, then either follows moves or takes proposals and settles them, and is finished.
  void make_room(const Executor& executor, Vertex slots);

  // For communities whose ids are given out elsewhere. The moves are by vertex.
  void follow(const Executor& executor, std::span<const Membership> moves);

  // Labels from label_space() on propose new communities.
  void propose(Vertex v, Label label) { labels_[v] = label; }
  // Decides which id each proposed community has. `touched` has everyone for whom something was proposed.
  // Returns the events, and no moves.
  MembershipChanges settle(const Executor& executor, Array<Vertex> touched, Label proposed_space,
                           CommunityId& next_id);

  // Both ascending. The second lasts until the next step.
  const Array<Vertex>& changed() const { return changed_; }
  const Array<Altered>& altered() const { return altered_; }

  void finish(const Executor& executor);

 private:
  Label begin(CommunityId id);
  void take_in_changed(const Executor& executor);

  Array<Label> labels_;
  Array<Label> former_;
  Array<Community> communities_;
  std::vector<Array<Vertex>> rosters_;
  std::unordered_map<CommunityId, Label> label_of_;
  // A heap. Taking the lowest makes a saved tree go on as if it had never stopped.
  Array<Label> unused_;
  Array<Vertex> changed_;
  Array<Altered> altered_;
};

}  // namespace shoal::nesting
