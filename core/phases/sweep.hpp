// A sweep gives each vertex of a list one chance to move, in three stages: decide, commit, follow up.
//
// Normally each vertex runs through all three at once, and sees whatever other threads have done so
// far, as in PLM (Staudt and Meyerhenke 2016), or with Replicas what they had done a moment ago. In
// deterministic mode the vertices go in rounds, and a round finishes one stage before it starts the next.
// Since commits are exact sums, their order cannot matter. A short list runs on one thread in either mode.
// Hubs go last, one at a time, each rated by all threads.
#pragma once

#include <span>

#include "core/phases/move_rater.hpp"
#include "core/phases/rounds.hpp"
#include "core/phases/task_sizes.hpp"
#include "core/phases/team_rating.hpp"
#include "parallel/sort.hpp"

namespace shoal {

// Rule has:
//   kWithLeaves                   as in MoveRater
//   may_move(v)                   false saves rating it
//   accept(move, rating, worker)  decides, and fills in the move
//   replicate(vertices, tasks)    the Replicas that it commits to until end_commits(), or null
//   prefetch_commit(move), commit(move, worker), end_commits(), follow_up(move, worker)
//   commit_together(moves)        for a round's moves where sets have masses
template <class Rule>
class Sweep {
 public:
  Sweep(PhaseContext& context, const MoveRater& rater, Rule& rule)
      : context_(context),
        executor_(context.executor()),
        graph_(rater.graph()),
        rater_(rater),
        rule_(rule),
        longest_row_(most_arcs_alone(executor_, graph_)),
        hubs_(executor_) {}

  void run(std::span<const Vertex> vertices) {
    const std::uint64_t seed = context_.draw();
    const std::size_t grain = vertex_grain(executor_, graph_, vertices);
    if (vertices.size() <= executor_.grain(context_.deterministic() ? tuning::kShortSweep : 2 * grain)) {
      const Array<Vertex> order = shuffled(vertices, seed);
      decide(order, {0, order.size(), 0, 0}, nullptr);
    } else if (context_.deterministic()) {
      run_deterministically(vertices, grain, seed);
    } else {
      run_freely(vertices, grain, seed);
    }
    rule_.end_commits();

    Array<Vertex> hubs;
    hubs_.for_each([&](Array<Vertex>& own) { hubs.append(std::exchange(own, {})); });
    run_one_by_one(std::move(hubs));
  }

  // In ascending order, and each seeing all that went before.
  void run_one_by_one(Array<Vertex> vertices) {
    std::ranges::sort(vertices);
    for (const Vertex v : vertices) {
      Move move{v, kNone, kNone};
      if (!rule_.may_move(v) || !rule_.accept(move, rater_.best_move(v), 0)) continue;
      rule_.commit(move, 0);
      rule_.end_commits();
      rule_.follow_up(move, 0);
    }
  }

 private:
  // Deterministic runs order by a hash of each vertex. A shuffle is quicker.
  Array<Vertex> shuffled(std::span<const Vertex> vertices, std::uint64_t seed) const {
    const auto vertex = [&](std::size_t i) { return vertices[i]; };
    if (context_.deterministic())
      return sorted(Executor(), vertices.size(), vertex, [seed](Vertex v) { return mix(seed, v); });
    Array<Vertex> order(vertices);
    for (std::size_t i = 1; i < order.size(); ++i)
      std::swap(order[i], order[(mix(seed, i) >> 32) * (i + 1) >> 32]);
    return order;
  }

  // Lists the moves that the range's vertices decide on. Without a list, each is made at once.
  [[gnu::noinline]] void decide(std::span<const Vertex> order, Range range, Array<Move>* listed) {
    rater_.with_kernel<Rule::kWithLeaves>(
        range.worker, replicas_, [&](auto rate) __attribute__((always_inline)) {
          auto rows = context_.open_stream(graph_, order, range);
          const RowView view = graph_.view();
          const std::size_t longest_row = longest_row_;
          const bool is_dense = range.begin < range.end &&
                                order[range.end - 1] - order[range.begin] < 2 * (range.end - range.begin);
          // Counted in arcs, since a task of hubs can take as long as all the others together.
          std::size_t since_exchange = 0;
          for (std::size_t i = range.begin; i < range.end; ++i) {
            if (!is_dense && i + 8 < range.end) rater_.prefetch(order[i + 8]);
            const Vertex v = order[i];
            const Lookahead lookahead = rows.next();
            if (view.row_size(v) > longest_row) [[unlikely]] {
              hubs_[range.worker].push_back(v);
              continue;
            }
            since_exchange += view.row_size(v);
            if (since_exchange > tuning::kArcsBetweenExchanges) [[unlikely]] {
              since_exchange = 0;
              if (replicas_ != nullptr) replicas_->exchange(range.worker);
            }
            Move move{v, kNone, kNone};
            if (!rule_.may_move(v) || !rule_.accept(move, rate(v, lookahead), range.worker)) continue;
            if (listed != nullptr) {
              listed->push_back(move);
            } else {
              rule_.commit(move, range.worker);
              rule_.follow_up(move, range.worker);
            }
          }
        });
  }

  // Tasks keep their vertices in memory order, and are themselves taken in a scattered one.
  void run_freely(std::span<const Vertex> vertices, std::size_t grain, std::uint64_t seed) {
    const Array<std::size_t> starts = cut_into_tasks(executor_, graph_, vertices, grain);
    const std::size_t tasks = starts.size() - 1;
    constexpr std::uint64_t kPrimeStride = 2654435761;
    replicas_ = rule_.replicate(vertices.size(), tasks);
    executor_.run(tasks, [&](std::size_t task, int worker) {
      if (replicas_ != nullptr) replicas_->exchange(worker);
      const std::size_t own = (seed % tasks + task * kPrimeStride) % tasks;
      decide(vertices, {starts[own], starts[own + 1], task, worker}, nullptr);
    });
    replicas_ = nullptr;
  }

  void run_deterministically(std::span<const Vertex> vertices, std::size_t grain, std::uint64_t seed) {
    const std::size_t stretch =
        std::max(executor_.grain(tuning::kLeastStretch), vertices.size() / tuning::kMostStretches + 1);
    const std::size_t rounds = vertices.size() > 2 * stretch ? tuning::kRounds / 4 : tuning::kRounds;
    const auto round_of = [=](Vertex v) { return (mix(seed, v) >> 32) * rounds >> 32; };
    const auto propose = [&](std::span<const Vertex> order, Range range, Array<Move>& moves) {
      decide(order, range, &moves);
    };
    for (std::size_t first = 0; first < vertices.size(); first += stretch) {
      run_in_rounds(executor_, vertices.subspan(first, std::min(stretch, vertices.size() - first)),
                    {rounds, grain / 2 + 1}, round_of, propose,
                    [&](const Array<Move>& moves) { commit_round(moves, grain / 2 + 1); });
    }
  }

  void commit_round(const Array<Move>& moves, std::size_t grain) {
    // Whether a set has room for a move depends on those before it.
    const Executor by = context_.max_size() != kNone ? executor_.alone() : executor_;
    if (context_.objective() != nullptr && context_.max_size() == kNone) {
      rule_.commit_together(moves);
    } else {
      for_each_range(by, moves.size(), kMediumGrain, [&](Range range) {
        for (std::size_t i = range.begin; i < range.end; ++i) {
          if (i + 8 < moves.size()) rule_.prefetch_commit(moves[i + 8]);
          rule_.commit(moves[i], range.worker);
        }
      });
    }
    rule_.end_commits();
    for_each_range(by, moves.size(), grain, [&](Range range) {
      for (std::size_t i = range.begin; i < range.end; ++i) {
        if (i + 12 < moves.size()) graph_.prefetch_vertex(moves[i + 12].vertex);
        if (i + 6 < moves.size()) graph_.prefetch_arcs(moves[i + 6].vertex);
        rule_.follow_up(moves[i], range.worker);
      }
    });
  }

  PhaseContext& context_;
  const Executor& executor_;
  const Graph& graph_;
  const MoveRater& rater_;
  Rule& rule_;
  std::size_t longest_row_;
  Replicas* replicas_ = nullptr;
  PerWorker<Array<Vertex>> hubs_;
};

}  // namespace shoal
