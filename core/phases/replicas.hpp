// A copy of the labels and volumes for each thread. In a graph that fits in cache, a move writes to lines
// that the other threads have just read and will soon read again, and handing those back and forth can cost
// all that the threads gain. With replicas a thread moves vertices in its own copy and logs the moves, and
// every few thousand arcs it replays what the others have logged.
#pragma once

#include <atomic>
#include <span>
#include <vector>

#include "core/phases/rounds.hpp"
#include "core/phases/volumes.hpp"

namespace shoal {

// For one sweep, in which a vertex moves once at most and no label is taken. Volumes must have no masses.
class Replicas {
 public:
  // For a sweep over so many vertices, in so many tasks.
  static bool pay(const Executor& executor, const Graph& graph, std::size_t vertices, std::size_t tasks);

  // Worker 0 works in `labels` and `volumes` themselves.
  Replicas(const Executor& executor, const Graph& graph, std::span<Label> labels, Volumes& volumes,
           std::size_t most_moves);

  const Label* labels(int worker) const { return of(worker).labels; }
  const Ticks* volumes(int worker) const { return of(worker).volumes; }

  [[gnu::always_inline]] void move(const Move& move, int worker) {
    Replica& own = of(worker);
    own.apply(move, graph_.degree(move.vertex));
    *own.log_end++ = move;
  }

  // Publishes the worker's moves, and makes those that the others have published.
  void exchange(int worker);

  // Brings the originals up to date, once all workers have stopped.
  void finish();

 private:
  struct Replica {
    void apply(const Move& move, Ticks degree) const {
      labels[move.vertex] = move.to;
      volumes[move.from] -= degree;
      volumes[move.to] += degree;
    }

    alignas(128) Label* labels = nullptr;
    Ticks* volumes = nullptr;
    Move* log_end = nullptr;
    // How far it has come in each worker's log.
    Array<const Move*> replayed;
    Array<Label> own_labels;
    Array<Ticks> own_volumes;
    Array<Move> log;

    // How far the others may read the log.
    alignas(128) std::atomic<const Move*> published = nullptr;
  };

  Replica& of(int worker) { return replicas_[static_cast<std::size_t>(worker)]; }
  const Replica& of(int worker) const { return replicas_[static_cast<std::size_t>(worker)]; }

  const Graph& graph_;
  std::vector<Replica> replicas_;
};

}  // namespace shoal
