// A graph, an algorithm and lasting ids: batches go in, and what they did comes out.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "core/algorithms/algorithm.hpp"
#include "core/facts.hpp"
#include "core/metrics/ties.hpp"
#include "core/nesting/hierarchy.hpp"
#include "core/options.hpp"
#include "core/tracking/anomaly.hpp"
#include "core/tracking/given_start.hpp"
#include "core/tracking/turnover.hpp"

namespace shoal {

struct Step {
  std::size_t vertices = 0;
  std::size_t edges = 0;
  // Edges that were added, removed or reweighted, net.
  std::size_t changed_edges = 0;
  std::size_t communities = 0;
  double modularity = 0;
  MembershipChanges changes;
  bool abnormal = false;
  // By the objective, which for most algorithms is modularity.
  double quality = 0;
  // As list_dirty() has them, if the engine has been asked for that.
  Array<CommunityId> dirty = {};
  // In a tree, `changes` has the events of all levels. It, `communities` and `modularity` are otherwise of
  // the leaves. Unless those are the algorithm's own communities, this has their moves.
  std::optional<MembershipChanges> of_top = std::nullopt;

  const MembershipChanges& changes_of_algorithm() const { return of_top ? *of_top : changes; }
};

// A community whose members or parent have changed, as it is afterwards.
struct ChangedCommunity {
  Profile profile;
  std::uint32_t joiners;
  std::uint32_t leavers;
  // As in a NodeReport, and none outside a tree.
  CommunityId parent = kNoCommunity;
  std::uint32_t level = kNone;
};

class SlotEngine {
 public:
  // Throws OptionError for an unknown algorithm. Parameters must be within their ranges.
  SlotEngine(const Executor& executor, const MethodOptions& options);

  // These give the graph's traits for the next step. Fixed labels have their ids from the first step on.
  void set_fixed_ids(Array<CommunityId> ids);
  const Array<CommunityId>& ids_of_fixed_labels() const { return fixed_ids_; }
  void fix(Array<FixedVertex> vertices) { graph_.traits().fix(std::move(vertices)); }
  void set_leans(Array<Vertex> vertices, FunctionRef<double(Vertex)> lean_of);
  void set_age(double unit, double half_lives);

  // Has the next step begin with these.
  void place(Array<Placement> placements);

  // The first step. Throws InputError if given communities cannot be kept.
  Step start(Graph graph, const GivenStart& given = {});

  // Builds what only updates need, so that the first of them does not have to.
  void prepare_for_changes() { algorithm_->prepare_for_changes(graph_); }

  // A later step. If it throws BatchError, nothing has changed.
  Step update(std::span<const SlotEdit> batch);
  Step absorb(WeightEdits edits);

  // Whether the order of a batch's changes to different edges matters to the algorithm.
  bool follows_order() const { return algorithm_->follows_order(); }

  bool may_overlap() const { return algorithm_->cover() != nullptr; }

  // Multiplies all weights by 2^exponent, which changes no community.
  void shift_weights(int exponent) { graph_.shift_weights(executor_, exponent); }

  const Graph& graph() const { return graph_; }

  bool is_nested() const { return hierarchy_.has_value(); }
  // From now on, each step has its `dirty`.
  void list_dirty_communities() { lists_dirty_ = true; }

  // Every present vertex with its community, by vertex. Here and below, those of a tree are its leaves.
  Array<Membership> membership() const;

  // Ascending, and empty for an absent vertex.
  std::vector<CommunityId> communities_of(Vertex v) const;

  // Of all levels: one community's members, ascending, and the communities by level and id.
  Array<Vertex> members_of(CommunityId id) const;
  Array<TreeNode> tree() const;

  // These five are about the algorithm's own communities, in a tree too.
  std::vector<CommunityId> own_communities_of(Vertex v) const { return identity_->ids_of(v); }
  // By vertex, and what each label stands for.
  std::span<const Label> labels() const { return algorithm_->labels(); }
  std::span<const Community> communities() const { return identity_->lineage().by_label; }

  // The membership by label, for scoring.
  Cover cover() const;
  std::size_t largest_community() const;

  // By id and of all levels: for the changes of the last step, and as if all had just begun.
  Array<ChangedCommunity> changed_communities(const MembershipChanges& changes) const;
  Array<ChangedCommunity> all_communities() const;

  // The present membership, as if everyone had just come. It has no events.
  MembershipChanges as_arrivals() const;

  // The communities that have no parts, by id. Without overlap, `sets` has each vertex's position among them.
  struct Listing {
    Array<Community> communities;
    Grouping sets;
    Members members;
  };
  // The graph must have a vertex.
  Listing list_leaves() const;

  Ties find_ties() const;
  // Those of find_ties() alone.
  Array<Hub> find_hubs() const;

  // `watcher` hears of each delta, before it is applied. With one, additions are never absorbed without.
  void watch(std::function<void(const Delta&)> watcher) { watcher_ = std::move(watcher); }

  // Ever finer connected groups inside the communities; each level nests in the one before.
  std::vector<Grouping> find_levels() const;

  const MethodOptions& options() const { return options_; }

  // With the graph, all that resume() needs.
  EngineFacts facts() const;

  // In place of start(), on an engine with the same options. Throws Archive::Unsound.
  void resume(Graph graph, EngineFacts facts);

  // Loaded after resume(), it makes the steps to come exactly those of an engine that never stopped.
  void serialize_cache(Archive& archive);

 private:
  // The leaves of its tree are not the algorithm's communities.
  bool divides_communities() const { return hierarchy_ && !hierarchy_->has_circles(); }
  DeltaLog start_log() const { return {executor_, graph_, lists_dirty_ || hierarchy_}; }
  Step conclude(const Touched& touched, std::size_t changed_edges, std::size_t edges_before, DeltaLog& log);
  Step describe(const Touched& touched, std::size_t changed_edges, GivenIds given,
                const StepDeltas& changed = {});
  void add_tree(const StepDeltas& changed, Step& step);
  GivenIds fixed_ids() const;
  void take_graph(Graph graph);
  // By id.
  Array<Label> living_labels() const;
  Array<Hub> hubs_of(const Listing& listing) const;
  Profile profile_of(CommunityId id, std::uint32_t size, SetTicks ticks) const;
  Array<ChangedCommunity> as_changed(std::span<const nesting::NodeReport> reports) const;
  Array<Profile> profiles_of(std::span<const Label> labels) const;

  Executor executor_;
  MethodOptions options_;
  Graph graph_;
  std::unique_ptr<Algorithm> algorithm_;
  std::unique_ptr<Identity> identity_;
  std::optional<nesting::Hierarchy> hierarchy_;
  AnomalyWatch anomalies_;
  std::function<void(const Delta&)> watcher_;
  double modularity_ = 0;
  // By fixed label, and the same ascending.
  Array<CommunityId> fixed_ids_;
  Array<CommunityId> reserved_ids_;
  // What the next step has to look at even if it changes no edge.
  Array<Vertex> leaning_;
  bool has_decayed_ = false;
  bool has_placements_ = false;
  bool lists_dirty_ = false;
};

}  // namespace shoal
