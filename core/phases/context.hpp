// What every phase needs to know besides its graph.
#pragma once

#include <cstdint>

#include "core/graph/graph.hpp"
#include "core/graph/row_stream.hpp"
#include "core/objectives/objective.hpp"
#include "core/options.hpp"
#include "core/phases/rating_map.hpp"
#include "core/tuning.hpp"
#include "parallel/hash.hpp"

namespace shoal {

class PhaseContext {
 public:
  PhaseContext(const Executor& executor, const MethodOptions& options)
      : executor_(executor),
        resolution_(options.modularity_resolution()),
        objective_(make_objective(options)),
        max_size_(static_cast<std::uint32_t>(options.max_size.value_or(kNone))),
        min_size_(static_cast<std::uint32_t>(options.min_size.value_or(1))),
        seed_(options.seed),
        deterministic_(options.deterministic),
        is_steady_(options.confirms),
        carries_parts_(options.is_nested && !options.circles),
        effort_(options.effort.value_or(Effort::kDefault)),
        time_limit_(options.time_limit.value_or(0)),
        time_is_up_(options.time_is_up),
        rating_pools_(executor),
        streams_(executor) {}

  // For work beside this context's, on one thread, with random numbers of its own.
  PhaseContext fork() {
    PhaseContext forked(executor_.alone(), {.seed = draw(), .effort = effort_, .resolution = resolution_});
    forked.objective_ = objective_;
    forked.is_steady_ = is_steady_;
    forked.max_size_ = max_size_;
    forked.min_size_ = min_size_;
    return forked;
  }

  // For plain modularity on the same threads, with random numbers of its own.
  PhaseContext without_objective() { return {executor_, {.seed = draw(), .deterministic = deterministic_}}; }

  const Executor& executor() const { return executor_; }
  double resolution() const { return resolution_; }
  // Null for modularity without limits. Otherwise graphs have traits, and volumes have masses.
  const Objective* objective() const { return objective_.get(); }
  bool seeks_small_sets() const { return objective_ && objective_->seeks_small_sets(); }
  std::uint32_t max_size() const { return max_size_; }
  std::uint32_t min_size() const { return min_size_; }
  bool is_steady() const { return is_steady_; }
  // The communities are the top of a tree, so whoever moves changes others at every level below.
  bool carries_parts() const { return carries_parts_; }
  bool deterministic() const { return deterministic_; }
  // The share of its volume that a tracker's vertex, or a piece, must gain by changing community.
  double vertex_price() const { return is_steady_ ? tuning::kSteadyVertexPrice : tuning::kPriceOfMoving; }
  double price_of_moving() const {
    return is_steady_ && seeks_small_sets() ? tuning::kSteadyPiecePrice : tuning::kPriceOfMoving;
  }
  Effort effort() const { return effort_; }
  // In seconds. Zero for none.
  double time_limit() const { return time_limit_; }
  bool is_time_up() const { return time_is_up_ != nullptr && time_is_up_->load(std::memory_order_relaxed); }

  // Large graphs get fewer passes, and coarser --levels.
  std::size_t large_graph_arcs() const { return executor_.grain(tuning::kLargeGraphArcs); }
  bool is_large(const Graph& graph) const { return graph.arc_count() > large_graph_arcs(); }

  // Joining a set is worth the ticks that lead there, less this times the two volumes.
  double penalty(const Graph& graph) const {
    return graph.volume() == 0 ? 0 : resolution_ / static_cast<double>(graph.volume());
  }

  // The next of a sequence that depends on the seed alone.
  std::uint64_t draw() { return mix(seed_, draws_++); }

  [[gnu::always_inline]] RatingMap open_ratings(int worker, std::size_t additions, std::size_t label_space) {
    return rating_pools_[worker].open(additions, label_space, executor_.cache_bytes());
  }

  // For many tallies in turn. The worker opens no other map meanwhile.
  RatingTables open_tables(int worker, std::size_t label_space) {
    return {rating_pools_[worker], label_space, executor_.cache_bytes()};
  }

  // A worker has one stream at a time.
  auto open_stream(const Graph& graph, std::span<const Vertex> vertices, Range range) {
    const auto vertex_at = [vertices](std::size_t i) { return vertices[i]; };
    return RowStream(graph, range.begin, range.end, vertex_at, streams_[range.worker]);
  }

  std::uint64_t draws() const { return draws_; }
  void skip_to_draw(std::uint64_t draws) { draws_ = draws; }

 private:
  Executor executor_;
  double resolution_;
  std::shared_ptr<const Objective> objective_;
  std::uint32_t max_size_;
  std::uint32_t min_size_;
  std::uint64_t seed_;
  std::uint64_t draws_ = 0;
  bool deterministic_;
  bool is_steady_;
  bool carries_parts_;
  Effort effort_;
  double time_limit_;
  const std::atomic<bool>* time_is_up_;
  PerWorker<RatingPool> rating_pools_;
  PerWorker<Array<Vertex>> streams_;
};

}  // namespace shoal
