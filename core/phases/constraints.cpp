#include "core/phases/constraints.hpp"

#include <tuple>
#include <unordered_set>

#include "core/phases/volumes.hpp"
#include "parallel/sort.hpp"

namespace shoal {
namespace {

// Sets join in turn, the smallest first, and each sees all that went before.
class SmallSetJoiner {
 public:
  SmallSetJoiner(PhaseContext& context, const Graph& graph, const Grouping& communities)
      : context_(context),
        graph_(graph),
        labels_(communities.of),
        members_(list_members(context.executor(), communities)),
        hosts_(tabulate(context.executor(), communities.count, [](Label label) { return label; })),
        next_part_(hosts_.copy()) {
    const Volumes volumes = measure_sets(context, graph, communities.of, communities.count);
    whole_ = volumes.graph_totals(graph);
    totals_ =
        tabulate(context.executor(), communities.count, [&](Label label) { return volumes.totals(label); });
  }

  // For each set, the one that it has come to be in.
  Array<Label> run() && {
    Array<Label> small = select(context_.executor(), static_cast<Label>(hosts_.size()),
                                [&](Label label) { return is_waiting(label); });
    sort_by_key(context_.executor(), small, [&](Label label) { return totals_[label].size; });
    for (std::size_t turn = 0; turn < small.size(); ++turn) {
      const Label label = small[turn];
      if (is_waiting(label) && join_best(label)) small.push_back(host_of(label));
    }
    for (Label label = 0; label < hosts_.size(); ++label) hosts_[label] = host_of(label);
    return std::move(hosts_);
  }

 private:
  bool is_waiting(Label label) const {
    return hosts_[label] == label && totals_[label].size < context_.min_size();
  }

  Label host_of(Label label) {
    while (hosts_[label] != label) label = hosts_[label] = hosts_[hosts_[label]];
    return label;
  }

  template <class Visit>
  void for_each_member(Label label, const Visit& visit) const {
    Label part = label;
    do {
      std::ranges::for_each(members_.of(part), visit);
      part = next_part_[part];
    } while (part != label);
  }

  bool join_best(Label small) {
    std::size_t arcs = 0;
    for_each_member(small, [&](Vertex v) { arcs += graph_.row_size(v); });
    RatingMap ratings = context_.open_ratings(0, arcs, hosts_.size());
    for_each_member(small, [&](Vertex v) {
      graph_.for_each_arc(v, [&](Vertex u, Ticks ticks) { ratings.add(host_of(labels_[u]), ticks); });
    });
    const Totals own = totals_[small];
    Label best = kNone;
    Ticks to_best = 0;
    double best_bond = -std::numeric_limits<double>::infinity();
    ratings.drain([&](Label label, Ticks ticks) {
      const Totals& other = totals_[label];
      if (label == small || (own.fixed > 0 && other.fixed > 0) ||
          (own + other).seats_taken() > context_.max_size())
        return;
      const double bond = context_.objective()->bond(whole_, own, other, ticks);
      if (bond > best_bond) std::tie(best, to_best, best_bond) = std::tuple(label, ticks, bond);
    });
    if (best == kNone) return false;
    hosts_[small] = best;
    totals_[best] = totals_[best].joined(own, to_best);
    whole_.inner += 2 * to_best;
    std::swap(next_part_[small], next_part_[best]);
    return true;
  }

  PhaseContext& context_;
  const Graph& graph_;
  std::span<const Label> labels_;
  Members members_;
  Array<Label> hosts_;
  // The sets that have joined make a ring.
  Array<Label> next_part_;
  Array<Totals> totals_;
  GraphTotals whole_{};
};

}  // namespace

Array<Label> homes_of_fixed(const Graph& graph, std::span<const Label> labels) {
  Array<Label> homes;
  for (const bool needs_edge : {true, false}) {
    for (const FixedVertex& one : graph.traits().fixed()) {
      homes.resize(std::max<std::size_t>(homes.size(), one.fixed_label + 1), kNone);
      if (homes[one.fixed_label] == kNone &&
          (needs_edge ? graph.row_size(one.vertex) > 0 : graph.present(one.vertex)))
        homes[one.fixed_label] = labels[one.vertex];
    }
  }
  return homes;
}

void gather_fixed(const Graph& graph, Grouping& communities) {
  if (graph.traits().fixed().empty()) return;
  communities.of.resize(graph.slots(), kNone);
  Array<Label> homes = homes_of_fixed(graph, communities.of);
  std::unordered_set<Label> taken;
  for (Label& home : homes) {
    if (home == kNone || !taken.insert(home).second) home = communities.count++;
  }
  for (const FixedVertex& one : graph.traits().fixed()) {
    if (graph.present(one.vertex)) communities.of[one.vertex] = homes[one.fixed_label];
  }
}

bool break_up_large(const PhaseContext& context, const Graph& graph, Grouping& communities) {
  if (context.max_size() == kNone) return false;
  const Volumes volumes = measure_sets(context, graph, communities.of, communities.count);
  const Array<Vertex> freed = select(context.executor(), graph.slots(), [&](Vertex v) {
    return communities.of[v] != kNone &&
           volumes.totals(communities.of[v]).seats_taken() > context.max_size() &&
           !graph.traits().is_fixed(v);
  });
  for (const Vertex v : freed) communities.of[v] = kNone;
  communities = complete(context.executor(), graph, std::move(communities.of), communities.count);
  return !freed.empty();
}

Grouping loosened(const Executor& executor, const Graph& graph, const Grouping& partition) {
  if (!graph.traits().may_have_fixed()) return complete(executor, graph, {}, 0);
  const auto label = [&](Vertex v) { return graph.traits().is_fixed(v) ? partition.of[v] : kNone; };
  return complete(executor, graph, tabulate(executor, graph.slots(), label), partition.count);
}

bool absorb_small(PhaseContext& context, const Graph& graph, Grouping& communities) {
  if (context.min_size() == 1) return false;
  const Executor& executor = context.executor();
  const Label before = communities.count;
  const Array<Label> hosts = SmallSetJoiner(context, graph, communities).run();
  communities = renumber(executor, compose(executor, communities.of, hosts), before);
  return communities.count < before;
}

}  // namespace shoal
