#include "core/hierarchy/forest.hpp"

namespace shoal {
namespace {

// Starts the chain of cache misses that a search will meet further down its queue.
void look_ahead(Forest::View view, std::span<const Vertex> queue, std::size_t at) {
  if (at + 8 >= queue.size()) return;
  view.graph.prefetch_row(queue[at + 8]);
  view.graph.prefetch_arcs(queue[at + 4]);
  const std::span<const Vertex> soon = view.graph.neighbours(queue[at + 2]);
  for (const Vertex u : soon.first(std::min<std::size_t>(soon.size(), 16))) prefetch_line(&view.groups[u]);
}

}  // namespace

Vertex Forest::lowest_neighbour(View view, Label group, Vertex v) const {
  Vertex lowest = kNone;
  std::uint32_t lowest_rank = links_[v].rank;
  for (const Vertex u : view.graph.neighbours(v)) {
    if (view.groups[u] != group || links_[u].rank >= lowest_rank) continue;
    lowest = u;
    lowest_rank = links_[u].rank;
  }
  return lowest;
}

void Forest::add_dependants(View view, Label group, Vertex v, Array<Vertex>& out) const {
  for (const Vertex u : view.graph.neighbours(v)) {
    if (view.groups[u] == group && links_[u].anchor == v) out.push_back(u);
  }
}

void Forest::attach(View view, Label group, std::span<const Vertex> loose, Array<Vertex>& unreached) {
  if (loose.empty()) return;
  // The tail of `unreached` serves as the queue of the search, which saves an allocation a group.
  Array<Vertex>& queue = unreached;
  const std::size_t first = queue.size();
  const auto hang = [&](Vertex v, Vertex anchor) {
    links_[v] = {anchor, anchor == kNone ? 0 : links_[anchor].rank + 1};
    queue.push_back(v);
  };

  if (roots_[group] == kNone) {
    // The best-connected member is the least likely to leave, and makes the flattest tree.
    roots_[group] = std::ranges::max(loose, {}, [&](Vertex v) { return view.graph.degree(v); });
    hang(roots_[group], kNone);
  } else {
    for (const Vertex v : loose) {
      if (const Vertex anchor = lowest_neighbour(view, group, v); anchor != kNone) hang(v, anchor);
    }
  }
  for (std::size_t at = first; at < queue.size() && queue.size() - first < loose.size(); ++at) {
    look_ahead(view, queue, at);
    const Vertex v = queue[at];
    for (const Vertex u : view.graph.neighbours(v)) {
      if (view.groups[u] == group && is_loose(u)) hang(u, v);
    }
  }

  queue.resize(first);
  for (const Vertex v : loose) {
    if (is_loose(v)) unreached.push_back(v);
  }
}

void Forest::mend(View view, Label group, Array<Vertex>& suspects, Array<Vertex>& unreached) {
  Array<Vertex> loose;
  for (std::size_t at = 0; at < suspects.size(); ++at) {
    const Vertex v = suspects[at];
    if (is_loose(v)) continue;
    if (view.groups[v] == group) {
      links_[v].anchor = lowest_neighbour(view, group, v);
      if (links_[v].anchor != kNone) continue;
      loose.push_back(v);
    }
    links_[v] = {};
    if (roots_[group] == v) roots_[group] = kNone;
    add_dependants(view, group, v, suspects);
  }
  suspects.clear();
  attach(view, group, loose, unreached);
}

void Forest::fell(View view, Label group, bool keep_root, Array<Vertex>& loose) {
  const std::size_t first = loose.size();
  list_members(view, group, loose);
  if (keep_root && loose.size() > first) {
    std::swap(loose[first], loose[loose.size() - 1]);
    loose.pop_back();
  } else {
    roots_[group] = kNone;
  }
  for (std::size_t at = first; at < loose.size(); ++at) links_[loose[at]] = {};
}

void Forest::list_members(View view, Label group, Array<Vertex>& out) const {
  if (roots_[group] == kNone) return;
  out.push_back(roots_[group]);
  for (std::size_t at = out.size() - 1; at < out.size(); ++at) {
    look_ahead(view, out, at);
    add_dependants(view, group, out[at], out);
  }
}

}  // namespace shoal
