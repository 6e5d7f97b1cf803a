// What the tests for change look at: the ties as of today, and the communities as of the step before.
#pragma once

#include <span>

#include "core/confirm/finding.hpp"
#include "core/confirm/thresholds.hpp"
#include "core/confirm/tie_history.hpp"
#include "core/phases/labels.hpp"
#include "core/tracking/lineage.hpp"

namespace shoal::confirm {

// The sums over a vertex's ties that have not ended, or over all if it is silent.
struct Activity {
  // These are of all its ties.
  Days days;
  std::uint32_t contacts;
  // Ties that were used on one day only, which tells how often it turns to someone new (Good 1953).
  std::uint32_t rare_ties;
};

// The day that has been reached, and how many have passed since the evidence was last weighed.
struct Turn {
  std::int64_t day;
  std::int64_t days_passed;
};

class Scene {
 public:
  Scene(const Executor& executor, const TieHistory& history, const ByDay& contacts,
        std::span<const Marks> marks, std::span<const CommunityId> former_ids, std::span<const Label> labels,
        std::span<const Community> communities, Turn turn);

  const Executor& executor() const { return executor_; }
  const TieHistory& history() const { return history_; }
  std::span<const Tie> ties_of(Vertex v) const { return history_.ties_of(v); }
  const Marks& marks(Vertex v) const { return marks_[v]; }
  void prefetch_marks(Vertex v) const {
    prefetch_line(&marks_[v]);
    prefetch_line(&former_ids_[v]);
  }
  // The community that the tracker has lately taken it out of, if any.
  CommunityId recent_id(Vertex v) const {
    return marks_[v].shifted < std::min(span_for(v), kDaysKept / 2) ? former_ids_[v] : kNoCommunity;
  }
  // Its present one, or else the one that it had when it left the graph.
  CommunityId last_community(Vertex v) const {
    return v < labels_.size() && labels_[v] != kNone ? communities_[labels_[v]].id : former_ids_[v];
  }
  const Activity& activity(Vertex v) const { return activities_[v]; }

  // In ordinary days of the whole network.
  const Clock& clock() const { return clock_; }
  // How many days the log reaches back.
  int span() const { return span_; }
  // Those of the last `span()` that count as evidence for a change of community.
  int span_for(Vertex v) const { return std::min(span_, marks_[v].changed + 1); }

  // Reading everyone's ties is most of the cost. So in a large network, each community and each new number is
  // looked into only every few days.
  bool has_turn(std::uint64_t key) const {
    return (key + static_cast<std::uint64_t>(turn_.day)) % period_ <
           static_cast<std::uint64_t>(turn_.days_passed);
  }

  double mean_ties() const { return mean_ties_; }
  std::size_t arc_count() const { return arc_count_; }
  // A service number says nothing about those who call it.
  bool is_service(Vertex v) const {
    constexpr double kTimesTheMean = 20;
    return static_cast<double>(ties_of(v).size()) > kTimesTheMean * mean_ties_;
  }

  // kNone for a vertex that is in no community, and for a service number.
  Label label_of(Vertex v) const { return sets_.of[v]; }
  const Grouping& sets() const { return sets_; }
  const Community& community(Label label) const { return communities_[label]; }

 private:
  const Executor& executor_;
  const TieHistory& history_;
  std::span<const Marks> marks_;
  std::span<const CommunityId> former_ids_;
  std::span<const Label> labels_;
  std::span<const Community> communities_;
  Clock clock_;
  int span_ = 0;
  std::size_t arc_count_;
  Turn turn_;
  std::uint64_t period_;
  Array<Activity> activities_;
  double mean_ties_ = 0;
  Grouping sets_;
};

// A vertex's contacts with those of its partners that `counts` accepts, on these days.
template <class Counts>
Contacts contacts_among(std::span<const Tie> ties, Days days, const Counts& counts) {
  Days any = 0;
  std::uint32_t partners = 0;
  for (const Tie& tie : ties) {
    if ((tie.days() & days) == 0 || !counts(tie.partner())) continue;
    any |= tie.days() & days;
    ++partners;
  }
  return {static_cast<std::uint32_t>(count_days(any)), partners};
}

// What find(range, out) appends for each range, in their order.
std::vector<Finding> gather_findings(const Executor& executor, std::size_t size, std::size_t grain,
                                     FunctionRef<void(Range, std::vector<Finding>&)> find);

}  // namespace shoal::confirm
