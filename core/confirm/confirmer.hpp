// Tells change from chance in a timed log. It stands in front of an engine: contacts go in, and out come the
// changes to the graph and the placements that the evidence calls for. After the engine's step, it names the
// communities of what it has found.
#pragma once

#include "core/confirm/facts.hpp"
#include "core/confirm/finding.hpp"
#include "core/confirm/tie_history.hpp"
#include "core/engine.hpp"

namespace shoal::confirm {

// Where a step ends. Days are numbered in any way that goes up by one a day.
struct StepDays {
  // That of its last moment, and of the moment after.
  std::int64_t today;
  std::int64_t next;
  // How many days, up to today, count towards weights.
  int window;
};

class Confirmer {
 public:
  Confirmer(const Executor& executor, TieWeights::Rule rule, bool is_directed)
      : executor_(executor), history_(rule, is_directed) {}

  const TieHistory& history() const { return history_; }
  // If so, its slot must not be given to another.
  bool remembers(Vertex v) const { return !history_.ties_of(v).empty(); }

  // Confirmed as silent, and with no successor, who would have taken its ties.
  bool is_silent(Vertex v) const { return remembers(v) && marks_[v].is_silent != 0; }
  // Of the engine's own, for one that has none now.
  CommunityId last_community_of(Vertex v) const { return remembers(v) ? former_ids_[v] : kNoCommunity; }

  struct Orders {
    WeightEdits changes;
    Array<Placement> placements;
    // Those that it no longer remembers.
    Array<Vertex> forgotten;
  };

  // Takes in a step's contacts, whose ages are as of `days.today`. The evidence is weighed once a day, in the
  // step that completes it. `engine` has yet to take this step.
  Orders take(Array<TieEdit> contacts, StepDays days, Vertex slots, const SlotEngine& engine);

  // After the engine has followed those orders: merges, splits, moves, new numbers and silent ones, in turn.
  Array<Confirmation> conclude(const SlotEngine& engine, const MembershipChanges& changes);

  // Takes in contacts that the graph has already, and weighs no evidence.
  void recall(std::span<const TieEdit> contacts, StepDays days, Vertex slots) {
    record(contacts, days, slots);
  }

  ConfirmerFacts facts() const;
  // Throws Archive::Unsound.
  void resume(ConfirmerFacts facts);

 private:
  TieHistory::Outcome record(std::span<const TieEdit> contacts, StepDays days, Vertex slots);
  Array<TieEdit> welcome_back();
  void examine(const SlotEngine& engine, std::int64_t until);
  void note_former_ids(const MembershipChanges& changes);

  Executor executor_;
  TieHistory history_;
  std::int64_t today_ = 0;
  // The days before this have been weighed.
  std::int64_t examined_ = INT64_MIN;
  std::array<std::uint64_t, kDaysKept> contacts_{};
  Array<Marks> marks_;
  // As in Scene.
  Array<CommunityId> former_ids_;

  // From take() to conclude().
  std::vector<Finding> findings_;
};

}  // namespace shoal::confirm
