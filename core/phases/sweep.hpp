// The order in which vertices take their turns. A turn has three stages: decide, commit, follow up.
//
// Normally each vertex runs through all three at once, and sees whatever other threads have done so
// far. In deterministic mode the vertices are dealt into rounds by a hash, and a round finishes one
// stage before it starts the next. Decisions then read frozen state, and since commits are exact sums,
// their order cannot matter. A short list runs on one thread in either mode. Hubs go last, one
// at a time, each weighed by all threads.
#pragma once

#include <span>

#include "core/phases/best_move.hpp"
#include "core/phases/team_tally.hpp"
#include "parallel/sort.hpp"

namespace shoal {

struct Turn {
  Vertex vertex;
  Label from;
  Label to;
};

inline constexpr std::size_t kArcsInTask = 8192;

// Vertices in a task, so that a task holds about the same number of arcs on any graph.
inline std::size_t vertex_grain(std::size_t vertices, std::size_t arcs) {
  return std::clamp<std::size_t>(kArcsInTask / (arcs / (vertices + 1) + 1), 4, kMediumGrain);
}

inline std::size_t vertex_grain(const Graph& graph) {
  return vertex_grain(graph.vertex_count(), graph.arc_count());
}

// A short list may well hold longer rows than the graph does on average.
inline std::size_t vertex_grain(const Graph& graph, std::span<const Vertex> vertices) {
  if (vertices.size() > 4 * kMediumGrain) return vertex_grain(graph);
  std::size_t arcs = 0;
  for (const Vertex v : vertices) arcs += graph.row_size(v);
  return vertex_grain(vertices.size(), arcs);
}

// Gives vertices one turn each. Rule has:
//   may_move(v)                   false saves weighing it
//   accept(turn, move, worker)    decides, and fills in the turn
//   prefetch_commit(turn), commit(turn, worker), end_commits(), follow_up(turn, worker)
template <class Rule>
class Sweep {
 public:
  Sweep(PhaseContext& context, const MoveJudge& judge, Rule& rule)
      : context_(context),
        executor_(context.executor()),
        graph_(judge.graph()),
        judge_(judge),
        rule_(rule),
        longest_row_(most_arcs_alone(executor_, graph_)),
        hubs_(executor_) {}

  void run(std::span<const Vertex> vertices) {
    const std::uint64_t seed = context_.draw();
    const std::size_t grain = vertex_grain(graph_, vertices);
    if (vertices.size() <= executor_.grain(context_.deterministic() ? 2048 : 2 * grain)) {
      const auto vertex = [&](std::size_t i) { return vertices[i]; };
      const auto order =
          sorted(Executor(), vertices.size(), vertex, [seed](Vertex v) { return mix(seed, v); });
      take_turns(order, {0, order.size(), 0, 0});
    } else if (context_.deterministic()) {
      run_in_rounds(vertices, grain, seed);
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
      Turn turn{v, kNone, kNone};
      if (!rule_.may_move(v) || !rule_.accept(turn, judge_.best_move(v), 0)) continue;
      rule_.commit(turn, 0);
      rule_.end_commits();
      rule_.follow_up(turn, 0);
    }
  }

 private:
  static constexpr std::uint64_t kRounds = 32;
  static constexpr std::size_t kMostStretches = 32;

  // Calls take(turn) for each vertex of the range that decides to move.
  template <class Take>
  [[gnu::always_inline]] void decide(std::span<const Vertex> order, Range range, const Take& take) {
    auto rows = context_.open_stream(graph_, order, range);
    for (std::size_t i = range.begin; i < range.end; ++i) {
      if (i + 4 < range.end) judge_.prefetch(order[i + 4]);
      const Vertex v = order[i];
      const Preview preview = rows.next();
      Turn turn{v, kNone, kNone};
      if (graph_.row_size(v) > longest_row_) {
        hubs_[range.worker].push_back(v);
      } else if (rule_.may_move(v) &&
                 rule_.accept(turn, judge_.best_move(v, range.worker, preview), range.worker)) {
        take(turn);
      }
    }
  }

  void take_turns(std::span<const Vertex> order, Range range) {
    decide(order, range, [&](const Turn& turn) {
      rule_.commit(turn, range.worker);
      rule_.follow_up(turn, range.worker);
    });
  }

  // Tasks keep their vertices in memory order, and are themselves taken in a scattered one.
  void run_freely(std::span<const Vertex> vertices, std::size_t grain, std::uint64_t seed) {
    const std::size_t step = executor_.grain(grain);
    const std::size_t tasks = range_count(executor_, vertices.size(), grain);
    constexpr std::uint64_t kPrimeStride = 2654435761;
    executor_.run(tasks, [&](std::size_t task, int worker) {
      const std::size_t begin = (seed % tasks + task * kPrimeStride) % tasks * step;
      take_turns(vertices, {begin, std::min(vertices.size(), begin + step), task, worker});
    });
  }

  // Stretch by stretch, so that the rows of one round lie close together.
  void run_in_rounds(std::span<const Vertex> vertices, std::size_t grain, std::uint64_t seed) {
    const std::size_t stretch =
        std::max(executor_.grain(4 * kLightGrain), vertices.size() / kMostStretches + 1);
    const std::uint64_t rounds = vertices.size() > 2 * stretch ? kRounds / 4 : kRounds;
    const auto round_of = [=](Vertex v) { return (mix(seed, v) >> 32) * rounds >> 32; };
    for (std::size_t first = 0; first < vertices.size(); first += stretch) {
      const auto in_stretch = [&](std::size_t i) { return vertices[first + i]; };
      const Array<Vertex> order =
          sorted(executor_, std::min(stretch, vertices.size() - first), in_stretch, round_of);
      for (const Vertex* begin = order.begin(); begin != order.end();) {
        const Vertex* end = std::ranges::upper_bound(begin, order.end(), round_of(*begin), {}, round_of);
        play_round({begin, end}, grain / 2 + 1);
        begin = end;
      }
    }
  }

  void play_round(std::span<const Vertex> order, std::size_t grain) {
    const auto turns = collect<Turn>(executor_, order.size(), grain, [&](Range range, Array<Turn>& out) {
      out.reserve(range.end - range.begin);
      decide(order, range, [&](const Turn& turn) { out.push_back(turn); });
    });
    for_each_range(executor_, turns.size(), kMediumGrain, [&](Range range) {
      for (std::size_t i = range.begin; i < range.end; ++i) {
        if (i + 8 < turns.size()) rule_.prefetch_commit(turns[i + 8]);
        rule_.commit(turns[i], range.worker);
      }
    });
    rule_.end_commits();
    for_each_range(executor_, turns.size(), grain, [&](Range range) {
      for (std::size_t i = range.begin; i < range.end; ++i) {
        if (i + 12 < turns.size()) graph_.prefetch_vertex(turns[i + 12].vertex);
        if (i + 6 < turns.size()) graph_.prefetch_arcs(turns[i + 6].vertex);
        rule_.follow_up(turns[i], range.worker);
      }
    });
  }

  PhaseContext& context_;
  const Executor& executor_;
  const Graph& graph_;
  const MoveJudge& judge_;
  Rule& rule_;
  std::size_t longest_row_;
  PerWorker<Array<Vertex>> hubs_;
};

}  // namespace shoal
