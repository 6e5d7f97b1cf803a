#include "core/overlap/edge_similarity.hpp"

#include <cmath>

namespace shoal {
namespace {

// A similarity that equals epsilon must pass, whatever the rounding.
constexpr double kLeeway = 1 - 1e-7;

// The bits of a tally from this one up count the paths of length two, for a row that leaves room for that.
constexpr Ticks kWedge = Ticks{1} << 44;
constexpr std::size_t kMostCounted = std::size_t{1} << 18;

}  // namespace

EdgeSimilarity::EdgeSimilarity(PhaseContext& context, const SortedGraph& graph, double epsilon)
    : context_(context), graph_(graph) {
  number_edges();
  needs_ = tabulate(context.executor(), graph.slots(), [&](Vertex v) {
    return kLeeway * 2 * kFullWeight * epsilon / (1 + epsilon) * (graph.degree(v) + 1);
  });
}

EdgeSimilarity::EdgeSimilarity(PhaseContext& context, const SortedGraph& graph, double epsilon,
                               const Cover& before, double beta)
    : context_(context), graph_(graph), needs_(graph.slots()) {
  number_edges();
  weights_.resize(graph.arc_space());
  for_each_index(context.executor(), graph.slots(), kMediumGrain, [&](Vertex v) {
    double strength = 0;
    for (std::uint32_t at = 0; at < graph.degree(v); ++at) {
      const Vertex u = graph.neighbours(v)[at];
      const std::size_t both = count_common(before.of(v), before.of(u));
      const std::size_t either = before.of(v).size() + before.of(u).size() - both;
      const double together = both == 0 ? 0 : static_cast<double>(both) / static_cast<double>(either);
      const double weight = std::max(1.0, std::round((1 - beta + beta * together) * kFullWeight));
      weights_[graph.first_arc(v) + at] = static_cast<std::uint32_t>(weight);
      strength += weight;
    }
    needs_[v] = kLeeway * epsilon * strength;
  });
}

// An edge is numbered in the row of its smaller end.
void EdgeSimilarity::number_edges() {
  const Executor& executor = context_.executor();
  const auto first_larger = [&](Vertex v) {
    return static_cast<std::uint32_t>(std::ranges::upper_bound(graph_.neighbours(v), v) -
                                      graph_.neighbours(v).begin());
  };
  edges_.resize(graph_.arc_space());
  const auto owned = [&](Vertex v) { return graph_.degree(v) - first_larger(v); };
  const std::size_t count = scan(executor, graph_.slots(), owned, [&](Vertex v, std::size_t next) {
    for (std::uint32_t at = first_larger(v); at < graph_.degree(v); ++at)
      edges_[graph_.first_arc(v) + at] = static_cast<EdgeId>(next++);
  });
  if (count >= kNone)
    throw InputError("edge clustering takes at most 4,294,967,294 edges; choose another algorithm");
  edge_count_ = static_cast<EdgeId>(count);
  for_each_index(executor, graph_.slots(), kMediumGrain, [&](Vertex v) {
    const std::uint32_t end = first_larger(v);
    for (const Vertex u : graph_.neighbours(v).first(end)) {
      graph_.prefetch_arcs(u);
      prefetch_line(&edges_[graph_.first_arc(u)]);
    }
    for (std::uint32_t at = 0; at < end; ++at) {
      const Vertex u = graph_.neighbours(v)[at];
      edges_[graph_.first_arc(v) + at] = edge_at(u, graph_.position_of(u, v));
    }
  });
}

void EdgeSimilarity::list_spokes(Vertex k, std::size_t ranked, Array<Spoke>& spokes) const {
  spokes.clear();
  const std::span<const Vertex> row = graph_.neighbours(k);
  const auto slack_at = [&](std::size_t at) {
    return static_cast<double>(weight_at(k, at)) - needs_[row[at]];
  };
  bool has_slack = false;
  for (std::size_t at = 0; at < row.size(); ++at) has_slack |= slack_at(at) >= 0;
  if (!has_slack || row.size() < 2) return;
  for (std::size_t at = 0; at < row.size(); ++at) spokes.push_back({slack_at(at), edge_at(k, at)});
  std::ranges::partial_sort(spokes, spokes.begin() + std::min(ranked, spokes.size()), std::greater<>{},
                            &Spoke::slack);
}

void EdgeSimilarity::list_close_vertices(Vertex i, int worker, Array<Vertex>& close) const {
  close.clear();
  const std::span<const Vertex> row = graph_.neighbours(i);
  if (row.size() < 2) return;
  std::size_t largest = 0;
  std::size_t wedges = 0;
  for (std::size_t at = 0; at < row.size(); ++at) {
    graph_.prefetch_arcs(row[at]);
    if (!weights_.empty()) prefetch_line(weights_.data() + graph_.first_arc(row[at]));
    wedges += graph_.degree(row[at]) + 1;
    if (graph_.degree(row[at]) > graph_.degree(row[largest])) largest = at;
  }
  // Unless it is far larger than the rest, walking through it is cheaper than looking each candidate up in
  // its row.
  const bool skips_largest = graph_.degree(row[largest]) > wedges - wedges / 8 || row.size() >= kMostCounted;
  if (skips_largest) wedges -= graph_.degree(row[largest]);
  const Ticks one_wedge = skips_largest ? 0 : kWedge;

  RatingMap shared = context_.open_ratings(worker, wedges, graph_.slots());
  for (std::size_t at = 0; at < row.size(); ++at) {
    const Vertex k = row[at];
    // Closed neighbourhoods of adjacent vertices have both of them in common.
    if (weights_.empty() && k > i) shared.add(k, 4 * Ticks{kFullWeight} + one_wedge);
    if (skips_largest && at == largest) continue;
    const std::span<const Vertex> onward = graph_.neighbours(k);
    const Ticks own = weight_at(i, at) + one_wedge;
    // The row has i itself, which ends the loop.
    for (std::size_t far = onward.size() - 1; onward[far] > i; --far)
      shared.add(onward[far], own + weight_at(k, far));
  }

  const double most_from_largest =
      skips_largest ? static_cast<double>(weight_at(i, largest)) + kFullWeight : 0;
  shared.drain([&](Vertex j, Ticks ticks) {
    if (ticks < 2 * one_wedge) return;
    double missing = needs_[i] - static_cast<double>(skips_largest ? ticks : ticks & (kWedge - 1));
    if (missing > most_from_largest || (missing += needs_[j]) > most_from_largest) return;
    if (missing > 0) {
      const std::uint32_t position = graph_.position_of(j, row[largest]);
      if (position == kNone || missing > static_cast<double>(weight_at(i, largest) + weight_at(j, position)))
        return;
    }
    close.push_back(j);
  });
}

}  // namespace shoal
