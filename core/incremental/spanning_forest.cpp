#include "core/incremental/spanning_forest.hpp"

#include "core/phases/row_visits.hpp"
#include "parallel/sort.hpp"
#include "parallel/union_find.hpp"

namespace shoal {
namespace {

constexpr std::size_t kLinksAhead = 16;

// A long list is quicker to go through in the order of memory.
void order_if_long(const Executor& executor, Array<Vertex>& vertices) {
  if (vertices.size() > 4 * kLightGrain) sort_unique(executor, vertices);
}

}  // namespace

// The first of the attached neighbours in its community, if that comes before pack(depth, vertex).
SpanningForest::Finding SpanningForest::find_parent(const Graph& graph, Vertex v,
                                                    std::uint64_t before) const {
  const Label label = links_[v].label;
  std::uint64_t best = before;
  for (const Vertex u : graph.neighbours(v))
    best = std::min(best, pack(atomics::load(links_[u].depth), u) |
                              (0 - static_cast<std::uint64_t>(links_[u].label != label)));
  if (best == before) return {v, kNone, kDetached};
  return {v, low_half(best), high_half(best)};
}

Array<Vertex> SpanningForest::regrow(const Executor& executor, const Graph& graph, const Array<Label>& labels,
                                     std::span<const Vertex> relabelled, Array<Vertex> orphans) {
  // Repairing the trees costs, for each orphan, about as much as planting them anew does for this many
  // members.
  constexpr std::size_t kMembersPerRepair = 24;
  if ((relabelled.size() + orphans.size()) * kMembersPerRepair > graph.slots())
    return grow_anew(executor, graph, labels);
  for_each_index(executor, relabelled.size(), kMediumGrain, [&](std::size_t i) {
    if (i + kLinksAhead < relabelled.size()) prefetch(relabelled[i + kLinksAhead]);
    Link& link = links_[relabelled[i]];
    if (is_attached(relabelled[i]) && link.parent == kNone) roots_[link.label] = kNoRoot;
    link = {labels[relabelled[i]], kNone, kDetached};
  });
  root_fixed(graph);
  orphans = filter<Vertex>(executor, orphans, [&](Vertex v) { return is_attached(v); });
  orphans.append(visit_rows<Vertex>(executor, graph, relabelled, links_, [&](Vertex v, Array<Vertex>& out) {
    for (const Vertex u : graph.neighbours(v)) {
      if (links_[u].parent == v) out.push_back(u);
    }
  }));
  Array<Vertex> detached =
      filter(executor, relabelled, [&](Vertex v) { return labels[v] != kNone && !is_attached(v); });
  detach_from(executor, graph, std::move(orphans), detached);
  order_if_long(executor, detached);
  grow(executor, graph, choose_roots(executor, graph, detached));
  Array<Vertex> cut_off = filter<Vertex>(executor, detached, [&](Vertex v) { return !is_attached(v); });
  sort_unique(executor, cut_off);
  return cut_off;
}

void SpanningForest::root_fixed(const Graph& graph) {
  for (const FixedVertex& one : graph.traits().fixed()) {
    if (!graph.present(one.vertex)) continue;
    links_[one.vertex].depth = 0;
    roots_[links_[one.vertex].label] = pack(1, one.vertex);
  }
}

void SpanningForest::detach_from(const Executor& executor, const Graph& graph, Array<Vertex> orphans,
                                 Array<Vertex>& detached) {
  // A child of a vertex that is about to be detached is reported with this depth.
  constexpr std::uint32_t kChild = kQueued;
  while (!orphans.empty()) {
    const auto findings =
        visit_rows<Finding>(executor, graph, orphans, links_, [&](Vertex v, Array<Finding>& out) {
          out.push_back(find_parent(graph, v, pack(links_[v].depth, v)));
          if (out.back().parent != kNone) return;
          for (const Vertex u : graph.neighbours(v)) {
            if (links_[u].parent == v) out.push_back({u, v, kChild});
          }
        });
    detached.append(collect<Vertex>(executor, findings.size(), kMediumGrain / 2, [&](Range range, auto& out) {
      for (std::size_t i = range.begin; i < range.end; ++i) {
        if (i + kLinksAhead < range.end) prefetch(findings[i + kLinksAhead].vertex);
        const auto [v, parent, depth] = findings[i];
        if (depth == kChild) continue;
        links_[v].parent = parent;
        if (parent != kNone) continue;
        links_[v].depth = kDetached;
        out.push_back(v);
      }
    }));
    // A new parent may have been detached in the same round.
    orphans = collect<Vertex>(executor, findings.size(), kMediumGrain / 2, [&](Range range, auto& out) {
      for (std::size_t i = range.begin; i < range.end; ++i) {
        const auto [v, parent, depth] = findings[i];
        if (depth == kChild || (parent != kNone && !is_attached(parent))) out.push_back(v);
      }
    });
  }
}

// Where a community has no root, its best-connected member is the least likely to leave, and makes the
// flattest tree. Returns those who may find a parent in the first round.
Array<Vertex> SpanningForest::choose_roots(const Executor& executor, const Graph& graph,
                                           std::span<const Vertex> detached) {
  const auto rootless = filter(executor, detached, [&](Vertex v) { return !has_members(links_[v].label); });
  if (rootless.empty()) return Array<Vertex>(detached);
  Array<Vertex> first = filter(executor, detached, [&](Vertex v) { return has_members(links_[v].label); });
  for_each_index(executor, rootless.size(), 4 * kMediumGrain, [&](std::size_t i) {
    const Vertex v = rootless[i];
    atomics::raise_to(roots_[links_[v].label], pack(graph.row_size(v) + 1, v));
  });
  const auto roots =
      filter<Vertex>(executor, rootless, [&](Vertex v) { return low_half(roots_[links_[v].label]) == v; });
  for_each_index(executor, roots.size(), [&](std::size_t i) { links_[roots[i]].depth = 0; });
  first.append(visit_rows<Vertex>(executor, graph, roots, links_, [&](Vertex v, Array<Vertex>& out) {
    for (const Vertex u : graph.neighbours(v)) {
      if (u != v && links_[u].label == links_[v].label) out.push_back(u);
    }
  }));
  return first;
}

void SpanningForest::grow(const Executor& executor, const Graph& graph, Array<Vertex> frontier) {
  while (!frontier.empty()) {
    ++rounds_;
    const auto findings =
        visit_rows<Finding>(executor, graph, frontier, links_, [&](Vertex v, Array<Finding>& out) {
          const Finding found = find_parent(graph, v, pack(kQueued, 0));
          if (found.parent == kNone) return;
          out.push_back(found);
          for (const Vertex u : graph.neighbours(v)) {
            Link& link = links_[u];
            if (atomics::load(link.depth) == kDetached && link.label == links_[v].label &&
                atomics::exchange_if(link.depth, kDetached, kQueued) == kDetached)
              out.push_back({u, kNone, kQueued});
          }
        });
    for_each_index(executor, findings.size(), kMediumGrain / 2, [&](std::size_t i) {
      if (i + kLinksAhead < findings.size()) prefetch(findings[i + kLinksAhead].vertex);
      const auto [v, parent, depth] = findings[i];
      if (parent == kNone) return;
      links_[v].parent = parent;
      links_[v].depth = depth + 1;
    });
    frontier = collect<Vertex>(executor, findings.size(), kMediumGrain / 2, [&](Range range, auto& out) {
      for (std::size_t i = range.begin; i < range.end; ++i) {
        if (findings[i].parent == kNone && !is_attached(findings[i].vertex))
          out.push_back(findings[i].vertex);
      }
    });
    order_if_long(executor, frontier);
  }
}

Grouping SpanningForest::pieces_of(const Executor& executor, const Graph& graph,
                                   std::span<const Vertex> cut_off) {
  // They have no parent, so for the moment that field holds their position.
  const auto count = static_cast<std::uint32_t>(cut_off.size());
  for_each_index(executor, count, [&](std::uint32_t i) { links_[cut_off[i]].parent = i; });
  UnionFind pieces(executor, count);
  visit_rows<Vertex>(executor, graph, cut_off, links_, [&](Vertex v, Array<Vertex>& /*out*/) {
    for (const Vertex u : graph.neighbours(v)) {
      if (u < v && links_[u].label == links_[v].label) pieces.unite(links_[u].parent, links_[v].parent);
    }
  });
  for_each_index(executor, count, [&](std::uint32_t i) { links_[cut_off[i]].parent = kNone; });
  return renumber(executor, tabulate(executor, count, [&](std::uint32_t i) { return pieces.root(i); }),
                  count);
}

Array<Vertex> SpanningForest::members_of(const Executor& executor, const Graph& graph,
                                         std::span<const Label> labels) const {
  Array<Vertex> members;
  for (const Label label : labels) {
    if (has_members(label)) members.push_back(low_half(roots_[label]));
  }
  for (std::size_t done = 0; done < members.size();) {
    const auto level = std::span<const Vertex>(members).subspan(std::exchange(done, members.size()));
    members.append(visit_rows<Vertex>(executor, graph, level, links_, [&](Vertex v, Array<Vertex>& out) {
      for (const Vertex u : graph.neighbours(v)) {
        if (links_[u].parent == v) out.push_back(u);
      }
    }));
  }
  return members;
}

void SpanningForest::serialize(Archive& archive, std::span<const Label> labels, Label label_space) {
  archive(rounds_);
  archive.narrow_columns(links_, &Link::parent, &Link::depth);
  if (!archive.is_loading()) return;
  Archive::require(links_.size() == labels.size());
  roots_ = filled(archive.executor(), label_space, kNoRoot);
  for_each_index(archive.executor(), static_cast<Vertex>(links_.size()), [&](Vertex v) {
    Link& link = links_[v];
    link.label = labels[v];
    Archive::require(is_attached(v) == (link.label != kNone) &&
                     (link.parent == kNone || link.parent < links_.size()));
    if (is_attached(v) && link.parent == kNone) atomics::store(roots_[link.label], pack(1, v));
  });
}

}  // namespace shoal
