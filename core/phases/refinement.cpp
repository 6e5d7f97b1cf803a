#include "core/phases/refinement.hpp"

#include "core/phase.hpp"
#include "core/phases/joint_moves.hpp"
#include "core/phases/move_rater.hpp"
#include "core/phases/sweep.hpp"

namespace shoal {
namespace {

// A join pins the host first and gives up the vertex's own group second. If two threads race, a join
// may be lost, but no group is ever left by the vertex that holds it together.
class JoinRule {
 public:
  JoinRule(const MoveRater& rater, Array<Label>& groups, Volumes& volumes, std::span<GroupState> states)
      : rater_(rater), groups_(groups), volumes_(volumes), states_(states) {}

  static constexpr bool kWithLeaves = false;

  bool may_move(Vertex v) { return atomics::load(state(groups_[v])) == code(GroupState::kSingleton); }

  bool accept(Move& move, Rating rating, int /*worker*/) {
    move.from = groups_[move.vertex];
    move.to = rating.to;
    return rating.to != kNone && rater_.is_worthwhile(move.vertex, rating);
  }

  // A join must see at once that its host has left.
  static Replicas* replicate(std::size_t /*vertices*/, std::size_t /*tasks*/) { return nullptr; }

  void prefetch_commit(const Move& move) const { prefetch_line(&states_[move.to]); }

  void commit(const Move& move, int /*worker*/) { leave_singleton_state(move.to, GroupState::kPinned); }

  // Those who have joined have given up their groups, so following up does nothing more.
  void commit_together(std::span<const Move> moves) {
    const Executor& executor = rater_.context().executor();
    for_each_index(executor, moves.size(), kMediumGrain, [&](std::size_t i) { commit(moves[i], 0); });
    joint_moves_.move(executor, rater_.graph(), groups_,
                      filter(executor, moves, [&](const Move& move) { return may_join(move); }), volumes_);
  }

  static void end_commits() {}

  void follow_up(const Move& move, int /*worker*/) {
    if (!may_join(move)) return;
    if (volumes_.has_masses()) {
      // The sum of all `inner` is left as it was. It hardly alters which group is best.
      volumes_.move_with_masses(rater_.graph(), groups_, move.vertex, move.to);
    } else {
      atomics::store(volumes_[move.from], 0);
      atomics::add(volumes_[move.to], rater_.graph().degree(move.vertex));
    }
    atomics::store(groups_[move.vertex], move.to);
  }

 private:
  static std::uint8_t code(GroupState state) { return static_cast<std::uint8_t>(state); }
  std::uint8_t& state(Label group) { return reinterpret_cast<std::uint8_t&>(states_[group]); }

  // If so, the vertex's own group is given up.
  bool may_join(const Move& move) {
    return atomics::load(state(move.to)) == code(GroupState::kPinned) &&
           leave_singleton_state(move.from, GroupState::kVacated);
  }

  bool leave_singleton_state(Label group, GroupState next) {
    const std::uint8_t singleton = code(GroupState::kSingleton);
    return atomics::load(state(group)) == singleton &&
           atomics::exchange_if(state(group), singleton, code(next)) == singleton;
  }

  const MoveRater& rater_;
  Array<Label>& groups_;
  Volumes& volumes_;
  std::span<GroupState> states_;
  JointMoves joint_moves_;
};

}  // namespace

void join_groups(PhaseContext& context, const Graph& graph, std::span<const Vertex> singletons,
                 std::span<const Label> communities, Array<Label>& groups, Volumes& volumes,
                 std::span<GroupState> states) {
  const MoveRater rater(context, graph, groups, volumes, communities);
  JoinRule rule(rater, groups, volumes, states);
  Sweep(context, rater, rule).run(singletons);
}

Grouping refine(PhaseContext& context, const Graph& graph, std::span<const Label> communities) {
  const auto phase = context.executor().enter(Phase::kRefinement);
  const Executor& executor = context.executor();
  Array<Label> groups = linked_singletons(executor, graph);
  Volumes volumes = measure_singletons(context, graph);
  Array<GroupState> states = filled(executor, graph.slots(), GroupState::kSingleton);
  join_groups(context, graph, vertices_with_edges(executor, graph), communities, groups, volumes, states);
  return renumber(executor, std::move(groups), volumes);
}

}  // namespace shoal
