// Who is in each community, and which communities have their turn today.
#pragma once

#include "core/confirm/scene.hpp"

namespace shoal::confirm {

class Roll {
 public:
  explicit Roll(const Scene& scene);

  // Ascending. The label must be in use.
  std::span<const Vertex> members_of(Label label) const { return members_.of(set_of_[label]); }
  // A vertex's label, and its place among the members.
  const std::uint64_t& seat_of(Vertex v) const { return seats_[v]; }
  // kNone for a community that has ended.
  Label label_of(CommunityId id) const;

  std::size_t due_count() const { return due_.size(); }
  Label due_label(std::size_t index) const { return due_[index]; }
  // The members of that one and of all later ones, so that their rows can be asked for ahead.
  std::span<const Vertex> due_from(std::size_t index) const {
    return std::span(due_members_).subspan(due_starts_[index]);
  }

 private:
  struct Entry {
    CommunityId id;
    Label label;
  };

  Members members_;
  // By label.
  Array<Label> set_of_;
  Array<std::uint64_t> seats_;
  Array<Entry> by_id_;
  Array<Label> due_;
  Array<std::size_t> due_starts_;
  Array<Vertex> due_members_;
};

}  // namespace shoal::confirm
