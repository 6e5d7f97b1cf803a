// What the engine asks of a community detection method. To add one, implement this and give it a line
// in registry.cpp.
#pragma once

#include <optional>
#include <span>

#include "core/cover.hpp"
#include "core/membership.hpp"
#include "core/metrics/set_ticks.hpp"
#include "core/options.hpp"
#include "core/phases/context.hpp"
#include "core/phases/labels.hpp"

namespace shoal {

// The vertices whose label may have changed, ascending. No list stands for all of them.
using Touched = std::optional<Array<Vertex>>;

struct Absorbed {
  Touched touched;
  std::size_t changed_edges;
};

class Algorithm {
 public:
  Algorithm(const Executor& executor, const MethodOptions& options) : context_(executor, options) {}
  Algorithm(const Algorithm&) = delete;
  Algorithm& operator=(const Algorithm&) = delete;
  virtual ~Algorithm() = default;

  // Finds the first communities, starting from `initial`, which labels exactly the present vertices.
  virtual void start(const Graph& graph, Grouping initial) = 0;

  // Builds whatever only updates need.
  virtual void prepare_for_changes(const Graph& /*graph*/) {}

  // Applies a delta, which is empty only if the graph's traits have changed, to the graph, and brings the
  // communities up to date. The algorithm does the applying because some need the graph before the change, or
  // between changes. It may empty the delta, to have the memory.
  virtual Touched update(Graph& graph, Delta& delta) = 0;

  // The same without a delta, where the algorithm and the graph can do that. If not, nothing has changed.
  // `leaning` is as in Delta, and `listener` is for others who follow the graph.
  virtual std::optional<Absorbed> absorb(Graph& /*graph*/, WeightEdits& /*edits*/,
                                         std::span<const Vertex> /*leaning*/, DeltaListener /*listener*/) {
    return std::nullopt;
  }

  // Has the next update begin with these, as far as limits allow. Only the default tracker heeds them.
  virtual void place(Array<Placement> /*placements*/) {}

  // Whether it takes a batch's edges one at a time, so that their order matters.
  virtual bool follows_order() const { return false; }

  // One for each slot, below label_space(), and kNone for an absent vertex.
  virtual const Array<Label>& labels() const { return communities_.of; }
  virtual Label label_space() const { return communities_.count; }

  // Where communities overlap, this has them, and labels() has only one for each vertex.
  virtual const Cover* cover() const { return nullptr; }

  // Null for modularity without limits.
  const Objective* objective() const { return context_.objective(); }

  // These read the whole graph, unless the algorithm knows better. The quality is by objective(), which
  // there must be.
  virtual double modularity(const Graph& graph) const;
  virtual double quality(const Graph& graph) const;
  virtual Array<Vertex> members_of(const Graph& graph, std::span<const Label> wanted) const;
  virtual Array<SetTicks> ticks_of(const Graph& graph, std::span<const Label> wanted) const;

  // Carries on from saved or given communities, as well as it can without its cache.
  virtual void resume(const Graph& graph, const Cover& cover, std::uint64_t draws);

  // Whatever else it needs to carry on exactly as if it had never stopped. This is loaded after resume(),
  // and only if it was saved with the same kCacheVersion: raise that when any cache changes its meaning.
  virtual void serialize_cache(Archive& /*archive*/) {}
  static constexpr std::uint32_t kCacheVersion = 6;

  std::uint64_t draws() const { return context_.draws(); }

 protected:
  PhaseContext& context() { return context_; }
  const PhaseContext& context() const { return context_; }
  const Executor& executor() const { return context_.executor(); }
  Grouping& communities() { return communities_; }

  // Every present vertex on its own.
  Grouping singletons(const Graph& graph) const { return complete(executor(), graph, {}, 0); }

  // The communities as they were, without those who left, and with each newcomer on its own.
  Grouping carried_over(const Graph& graph) const {
    return complete(executor(), graph, labels().copy(), label_space());
  }

  // A method that never reuses a label closes the gaps when this says so.
  bool has_many_gaps(const Graph& graph) const {
    return label_space() > 2 * std::size_t{graph.slots()} + 1024;
  }

 private:
  PhaseContext context_;
  Grouping communities_;
};

}  // namespace shoal
