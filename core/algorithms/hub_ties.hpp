// The ticks from each hub to each community around it, so that rating a hub again and again need not read its
// row. They are counted when first asked for, and then follow every change.
#pragma once

#include <unordered_map>

#include "core/graph/graph.hpp"

namespace shoal {

class HubTies {
 public:
  using Ties = std::unordered_map<Label, Ticks>;

  static bool is_hub(const Executor& executor, const Graph& graph, Vertex v) {
    constexpr std::size_t kLongRow = 512;
    return graph.row_size(v) > executor.grain(kLongRow);
  }

  // Without its self-loop.
  const Ties& of(const Graph& graph, const Array<Label>& labels, Vertex hub) {
    const auto [entry, is_new] = ties_.try_emplace(hub);
    Ties& ties = entry->second;
    if (!is_new) return ties;
    is_counted_.resize(std::max<std::size_t>(is_counted_.size(), hub + 1), 0);
    is_counted_[hub] = 1;
    graph.for_each_arc(hub, [&](Vertex u, Ticks ticks) {
      if (u != hub && ticks != 0) ties[labels[u]] += ticks;
    });
    return ties;
  }

  // For any vertex, whether it is a hub or not.
  void add(Vertex v, Label label, Ticks ticks) {
    if (v >= is_counted_.size() || is_counted_[v] == 0) return;
    Ties& ties = ties_[v];
    if ((ties[label] += ticks) == 0) ties.erase(label);
  }

 private:
  std::unordered_map<Vertex, Ties> ties_;
  Array<std::uint8_t> is_counted_;
};

}  // namespace shoal
