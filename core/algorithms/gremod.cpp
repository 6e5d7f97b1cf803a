#include "core/algorithms/gremod.hpp"

#include <utility>

#include "core/graph/netting.hpp"
#include "core/phases/multilevel.hpp"
#include "parallel/sort.hpp"

namespace shoal {

void GreMod::start(const Graph& graph, Grouping initial) {
  run_louvain(context(), graph, initial);
  adopt(graph, initial);
}

void GreMod::resume(const Graph& graph, const Cover& cover, std::uint64_t draws) {
  Algorithm::resume(graph, cover, draws);
  adopt(graph, std::exchange(communities(), {}));
}

void GreMod::adopt(const Graph& graph, const Grouping& found) {
  communities() = {filled(executor(), graph.slots(), kNone), found.count};
  links_.resize(graph.slots(), {});
  members_.resize(found.count, {});
  for (Vertex v = 0; v < graph.slots(); ++v) insert(v, found.of[v]);
  volumes_ = Volumes(executor(), graph, labels(), found.count);
  count_inner(graph);
}

// The rules need only the volumes, so the graph takes the whole batch at once, on all threads.
Touched GreMod::update(Graph& graph, Delta& delta) {
  const int scale_before = graph.scale().exponent();
  graph.apply(executor(), delta);
  communities().of.resize(graph.slots(), kNone);
  links_.resize(graph.slots(), {});
  const Array<ArcDelta> edges = edges_in_order(executor(), delta);
  const auto volume_of = [&](const ArcDelta& edge) {
    return 2 * (graph.scale()(edge.after) - graph.scale()(edge.before));
  };
  const auto is_inner = [&](const ArcDelta& edge) {
    return labels()[edge.source] != kNone && labels()[edge.source] == labels()[edge.target];
  };

  if (graph.scale().exponent() == scale_before) {
    sums_.inner += sum(executor(), edges.size(), [&](std::size_t i) -> Ticks {
      if (!is_inner(edges[i])) return 0;
      atomics::add(inner_[labels()[edges[i].source]], volume_of(edges[i]));
      return volume_of(edges[i]);
    });
  } else {
    recount(graph);
    for (const ArcDelta& arc : delta.arcs)
      add_volume(labels()[arc.source], -arc.degree_gained(graph.scale()));
  }

  Array<Vertex> touched;
  Ticks volume =
      graph.volume() - sum(executor(), edges.size(), [&](std::size_t i) { return volume_of(edges[i]); });
  for (std::size_t i = 0; i < edges.size(); ++i) {
    if (i + 8 < edges.size()) {
      prefetch_line(&labels()[edges[i + 8].source]);
      prefetch_line(&labels()[edges[i + 8].target]);
    }
    const ArcDelta& edge = edges[i];
    if (edge.after > edge.before) take_edge(graph, edge, volume, touched);
    add_volume(labels()[edge.source], volume_of(edge) / 2);
    add_volume(labels()[edge.target], volume_of(edge) / 2);
    volume += volume_of(edge);
  }
  for (const RowDelta& row : delta.rows) {
    if (row.present_after() == (labels()[row.vertex] != kNone)) continue;
    relabel(graph, row.vertex, row.present_after() ? new_label() : kNone);
    touched.push_back(row.vertex);
  }
  sort_unique(executor(), touched);
  return touched;
}

void GreMod::take_edge(const Graph& graph, const ArcDelta& edge, Ticks volume, Array<Vertex>& touched) {
  const Label a = labels()[edge.source];
  const Label b = labels()[edge.target];
  if (a == kNone || b == kNone) {
    // A newcomer joins the other end, and two newcomers found a community.
    const Label home = a == b ? new_label() : std::min(a, b);
    for (const Vertex end : {edge.source, edge.target}) {
      if (labels()[end] != kNone) continue;
      relabel(graph, end, home);
      touched.push_back(end);
    }
    return;
  }
  // Equation 8, which leaves out any edges that the two communities have between them already.
  const auto added = static_cast<double>(graph.scale()(edge.after) - graph.scale()(edge.before));
  if (a != b && merging_pays(0, added, static_cast<double>(volumes_[a]), static_cast<double>(volumes_[b]),
                             static_cast<double>(volume), context().resolution())) {
    merge(graph, a, b, touched);
  }
}

void GreMod::merge(const Graph& graph, Label a, Label b, Array<Vertex>& touched) {
  const auto [from, into] = members_[a].size < members_[b].size ? std::pair(a, b) : std::pair(b, a);
  add_volume(into, volumes_[from]);
  add_volume(from, -volumes_[from]);
  while (members_[from].size > 0) {
    touched.push_back(members_[from].any);
    relabel(graph, touched.back(), into);
  }
}

Label GreMod::new_label() {
  const Label label = volumes_.take_label();
  members_.resize(volumes_.size(), {});
  inner_.resize(volumes_.size(), 0);
  return label;
}

// Keeps the inner weight right, and leaves the volumes to the caller.
void GreMod::relabel(const Graph& graph, Vertex v, Label to) {
  const Label from = labels()[v];
  graph.for_each_arc(v, [&](Vertex u, Ticks ticks) {
    if (from != kNone && labels()[u] == from) add_inner(from, -2 * ticks);
    if (to != kNone && (u == v || labels()[u] == to)) add_inner(to, 2 * ticks);
  });
  if (from != kNone) {
    const auto [previous, next] = links_[v];
    links_[previous].next = next;
    links_[next].previous = previous;
    members_[from] = {next, members_[from].size - 1};
    if (members_[from].size == 0) volumes_.give_back(from);
  }
  insert(v, to);
}

void GreMod::insert(Vertex v, Label to) {
  communities().of[v] = to;
  if (to == kNone) return;
  MemberRing& ring = members_[to];
  links_[v] = ring.size == 0 ? Neighbours{v, v} : Neighbours{ring.any, links_[ring.any].next};
  links_[links_[v].previous].next = v;
  links_[links_[v].next].previous = v;
  ring = {v, ring.size + 1};
}

void GreMod::add_inner(Label label, Ticks ticks) {
  sums_.inner += ticks;
  inner_[label] += ticks;
}

void GreMod::add_volume(Label label, Ticks ticks) {
  if (label != kNone) sums_.add_volume(volumes_[label], ticks);
}

void GreMod::recount(const Graph& graph) {
  const Volumes fresh(executor(), graph, labels(), label_space());
  for (Label label = 0; label < label_space(); ++label) volumes_[label] = fresh[label];
  count_inner(graph);
}

void GreMod::count_inner(const Graph& graph) {
  inner_ = count_inner_ticks(executor(), graph, labels(), label_space());
  sums_ = sum(executor(), label_space(), [&](Label label) {
    return ModularitySums{inner_[label], WideTicks{volumes_[label]} * volumes_[label]};
  });
}

Array<SetTicks> GreMod::ticks_of(const Graph& /*graph*/, std::span<const Label> wanted) const {
  return tabulate(executor(), wanted.size(), [&](std::size_t i) {
    return SetTicks{inner_[wanted[i]], volumes_[wanted[i]]};
  });
}

// The order of the rings and of the unused labels decides which label a community gets next.
void GreMod::serialize_cache(Archive& archive) {
  archive(volumes_, sums_);
  archive.records(links_, &Neighbours::previous, &Neighbours::next);
  archive.records(members_, &MemberRing::any, &MemberRing::size);
  Archive::require(links_.size() == labels().size() && members_.size() == volumes_.size() &&
                   inner_.size() == volumes_.size());
}

}  // namespace shoal
