#include "core/algorithms/lbtr.hpp"

#include <cmath>

#include "core/graph/build.hpp"
#include "core/graph/netting.hpp"
#include "core/phases/move_rater.hpp"
#include "parallel/sort.hpp"

namespace shoal {
namespace {

// One edge in this many is held back for training.
constexpr std::uint64_t kEdgesPerHeldBack = 5;
constexpr std::uint32_t kLargestTinyCommunity = 8;

}  // namespace

// Its degree, and the part of that inside its community.
Features Lbtr::features_of(const Graph& graph, Vertex v) const {
  Ticks inside = 0;
  graph.for_each_arc(
      v, [&](Vertex u, Ticks ticks) { inside += u != v && labels()[u] == labels()[v] ? ticks : 0; });
  const Features weights{static_cast<double>(graph.degree(v)) / graph.unit_ticks(),
                         static_cast<double>(inside) / graph.unit_ticks()};
  return loss_ == Loss::kLogistic ? Features{std::log1p(weights[0]), std::log1p(weights[1])} : weights;
}

void Lbtr::revise(Graph& graph, const Delta& delta, FunctionRef<bool(Vertex)> is_wanted) {
  admit(delta);
  const TickScale scale = graph.scale();
  graph.apply(executor(), delta);
  count_changes(graph, delta.arcs, scale);
  settle(graph, tabulate(executor(), delta.rows.size(), [&](std::size_t i) { return delta.rows[i].vertex; }),
         is_wanted);
}

// Runs Louvain on most of the edges, adds the others, and notes which of the vertices that are looked at
// move.
Array<Example> Lbtr::rehearse(const Graph& graph) const {
  const auto edges_of = [&](bool held_back) {
    return collect<SlotEdit>(executor(), graph.slots(), kMediumGrain, [&](Range range, Batch& out) {
      for (auto v = static_cast<Vertex>(range.begin); v < range.end; ++v) {
        for (std::uint32_t at = 0; at < graph.row_size(v); ++at) {
          const Vertex u = graph.neighbours(v)[at];
          if (u >= v && (mix(options_.seed, pack(v, u)) % kEdgesPerHeldBack == 0) == held_back)
            out.push_back({Op::kAddWeight, v, u, graph.weight_at(v, at)});
        }
      }
    });
  };
  EdgeList list{.repeats = Repeats::kAddUp};
  for (const SlotEdit& edge : edges_of(false)) {
    list.edges.push_back({edge.u, edge.v});
    list.weights.push_back(edge.weight);
  }
  Graph earlier = build_graph(executor(), graph.slots(), std::move(list));
  earlier.traits().set_age(graph.traits().unit(), 0);
  Lbtr pupil(executor(), options_, loss_);
  pupil.start(earlier, pupil.singletons(earlier));

  Array<Example> examples;
  pupil.revise(earlier, net_batch(executor(), earlier, edges_of(true)), [&](Vertex v) {
    const MoveRater rater(pupil.context(), earlier, pupil.labels(), pupil.volumes());
    const Rating best = rater.best_move(v);
    examples.push_back({pupil.features_of(earlier, v), best.to != kNone && rater.is_worthwhile(v, best)});
    return examples.back().is_positive;
  });
  return examples;
}

void Lbtr::prepare_for_changes(const Graph& graph) {
  if (!classifier_) classifier_ = LinearClassifier::fit(rehearse(graph), loss_);
}

Touched Lbtr::update(Graph& graph, Delta& delta) {
  prepare_for_changes(graph);
  revise(graph, delta, [&](Vertex v) { return classifier_->says_yes(features_of(graph, v)); });
  merge_tiny_communities(graph);
  return dismiss(graph, delta);
}

// Each in turn joins the neighbouring community that gains most.
void Lbtr::merge_tiny_communities(const Graph& graph) {
  Array<std::uint32_t> sizes(label_space(), 0);
  for (Vertex v = 0; v < graph.slots(); ++v) {
    if (graph.row_size(v) > 0) ++sizes[labels()[v]];
  }
  Array<Vertex> members = select(executor(), graph.slots(), [&](Vertex v) {
    return graph.row_size(v) > 0 && sizes[labels()[v]] <= kLargestTinyCommunity;
  });
  sort_by_key(executor(), members, [&](Vertex v) { return labels()[v]; });
  const auto starts =
      run_starts(executor(), members.size(), [&](std::size_t i) { return labels()[members[i]]; });
  for (std::size_t run = 0; run + 1 < starts.size(); ++run) {
    const std::span<const Vertex> tiny(members.begin() + starts[run], members.begin() + starts[run + 1]);
    const Label own = labels()[tiny[0]];
    // One that has just been joined waits for the next step.
    if (sizes[own] != tiny.size()) continue;
    std::size_t arcs = 0;
    for (const Vertex v : tiny) arcs += graph.row_size(v);
    RatingMap ratings = context().open_ratings(0, arcs, label_space());
    for (const Vertex v : tiny)
      graph.for_each_arc(v, [&](Vertex u, Ticks ticks) { ratings.add(labels()[u], ticks); });
    const Gains gains(context().penalty(graph), volumes()[own], volumes()[own]);
    Rating best{kNone, kNegligibleGain * static_cast<double>(volumes()[own])};
    ratings.drain([&](Label label, Ticks ticks) {
      if (const double gain = gains.value(ticks, volumes()[label]); label != own && gain > best.gain)
        best = {label, gain};
    });
    if (best.to == kNone) continue;
    for (const Vertex v : tiny) move(graph, v, best.to);
    sizes[best.to] += sizes[own];
  }
}

void Lbtr::serialize_cache(Archive& archive) {
  bool is_trained = classifier_.has_value();
  archive(is_trained);
  if (!is_trained) return;
  if (!classifier_) classifier_.emplace();
  archive(*classifier_);
}

}  // namespace shoal
