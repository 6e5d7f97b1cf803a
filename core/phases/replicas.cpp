#include "core/phases/replicas.hpp"

#include <utility>

namespace shoal {

bool Replicas::pay(const Executor& executor, const Graph& graph, std::size_t vertices, std::size_t tasks) {
  const auto threads = static_cast<std::size_t>(executor.threads());
  // Copying costs the same however few vertices are to move.
  return threads > 1 && threads <= tuning::kMostReplicas && tasks >= tuning::kLeastTasksOfReplica * threads &&
         graph.slots() <= executor.grain(tuning::kMostReplicatedVertices) && 2 * vertices >= graph.slots();
}

Replicas::Replicas(const Executor& executor, const Graph& graph, std::span<Label> labels, Volumes& volumes,
                   std::size_t most_moves)
    : graph_(graph), replicas_(static_cast<std::size_t>(executor.threads())) {
  of(0).labels = labels.data();
  of(0).volumes = volumes.data();
  for (Replica& copy : std::span(replicas_).subspan(1)) {
    append(executor, copy.own_labels, labels);
    append(executor, copy.own_volumes, {volumes.data(), volumes.size()});
    copy.labels = copy.own_labels.data();
    copy.volumes = copy.own_volumes.data();
  }
  for (Replica& replica : replicas_) {
    replica.log.resize(most_moves);
    replica.log_end = replica.log.data();
    replica.published = replica.log_end;
    for (Replica& reader : replicas_) reader.replayed.push_back(replica.log_end);
  }
}

void Replicas::exchange(int worker) {
  Replica& own = of(worker);
  own.published.store(own.log_end, std::memory_order_release);
  for (std::size_t other = 0; other < replicas_.size(); ++other) {
    if (&replicas_[other] == &own) continue;
    const Move* end = replicas_[other].published.load(std::memory_order_acquire);
    const std::span<const Move> news(std::exchange(own.replayed[other], end), end);
    // They lie in another core's cache.
    for (std::size_t at = 0; at < news.size(); at += 4) prefetch_line(&news[at]);
    for (const Move& move : news) own.apply(move, graph_.degree(move.vertex));
  }
}

void Replicas::finish() {
  for (Replica& replica : replicas_) replica.published = replica.log_end;
  exchange(0);
}

}  // namespace shoal
