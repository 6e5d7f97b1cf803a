#include "tests/support/model.hpp"

#include <sstream>

#include "core/graph/build.hpp"

namespace shoal::testing {
namespace {

SlotEdit draw_addition(Random& random, Vertex vertices, Vertex block, bool weighted) {
  const auto u = static_cast<Vertex>(random.below(vertices));
  const auto v = static_cast<Vertex>(random.real() < 0.85 ? u / block * block + random.below(block)
                                                          : random.below(vertices));
  return {Op::kAddWeight, u, v, weighted ? static_cast<double>(1 + random.below(8)) / 4 : 1};
}

}  // namespace

Model Model::parse(const std::string& text) {
  Model model;
  std::istringstream words(text);
  char dash = 0;
  for (Vertex u = 0, v = 0; words >> u >> dash >> v;) model.apply({Op::kAddWeight, u, v});
  return model;
}

Model Model::of(const Graph& graph) {
  Model model;
  for (Vertex v = 0; v < graph.slots(); ++v) {
    if (graph.declared(v)) model.declared.insert(v);
    for (std::uint32_t at = 0; at < graph.row_size(v); ++at) {
      if (v <= graph.neighbours(v)[at]) model.edges[{v, graph.neighbours(v)[at]}] += graph.weight_at(v, at);
    }
  }
  return model;
}

Model Model::cliques_in_a_ring(Vertex cliques, Vertex size) {
  Model model;
  for (Vertex v = 0; v < cliques * size; ++v) {
    for (Vertex u = v / size * size; u < v; ++u) model.apply({Op::kAddWeight, u, v});
    if (v % size == size - 1) model.apply({Op::kAddWeight, v, (v + 1) % (cliques * size)});
  }
  return model;
}

Model Model::planted(Random& random, Vertex vertices, std::size_t edges, Vertex block, bool weighted) {
  Model model;
  for (std::size_t i = 0; i < edges; ++i) {
    SlotEdit change = draw_addition(random, vertices, block, weighted);
    change.op = Op::kSetWeight;
    model.apply(change);
  }
  return model;
}

double Model::weight(Vertex u, Vertex v) const {
  const auto found = edges.find(std::minmax(u, v));
  return found == edges.end() ? 0 : found->second;
}

void Model::apply(const SlotEdit& change) {
  if (change.op == Op::kAddVertex) {
    declared.insert(change.u);
  } else if (change.op == Op::kRemoveVertex) {
    declared.erase(change.u);
    std::erase_if(edges, [&](const auto& edge) {
      return edge.first.first == change.u || edge.first.second == change.u;
    });
  } else {
    double& held = edges[std::minmax(change.u, change.v)];
    if (change.op == Op::kAddWeight) held += change.weight;
    if (change.op == Op::kTakeWeight) held -= change.weight;
    if (change.op == Op::kSetWeight) held = change.weight;
    if (change.op == Op::kRemoveEdge || held == 0) edges.erase(std::minmax(change.u, change.v));
  }
}

std::set<Vertex> Model::vertices() const {
  std::set<Vertex> present = declared;
  for (const auto& [ends, held] : edges) present.insert({ends.first, ends.second});
  return present;
}

std::map<Vertex, std::set<Vertex>> Model::neighbours() const {
  std::map<Vertex, std::set<Vertex>> around;
  for (const Vertex v : vertices()) around[v];
  for (const auto& [ends, held] : edges) {
    if (ends.first == ends.second) continue;
    around[ends.first].insert(ends.second);
    around[ends.second].insert(ends.first);
  }
  return around;
}

Graph Model::graph(const Executor& executor) const {
  EdgeList list{.repeats = Repeats::kAddUp};
  for (const auto& [ends, held] : edges) {
    list.edges.push_back({ends.first, ends.second});
    list.weights.push_back(held);
  }
  const std::set<Vertex> present = vertices();
  Graph built = build_graph(executor, present.empty() ? 0 : *present.rbegin() + 1, std::move(list));
  built.declare(std::vector(declared.begin(), declared.end()));
  return built;
}

Batch Model::change_at_random(Random& random, std::size_t size, Vertex vertices, Vertex block,
                              bool weighted) {
  Batch batch;
  while (batch.size() < size) {
    SlotEdit change = draw_addition(random, vertices, block, weighted);
    const double luck = random.real();
    const auto existing = edges.lower_bound({change.u, 0});
    if (luck < 0.04) {
      change.op = luck < 0.02 ? Op::kAddVertex : Op::kRemoveVertex;
    } else if (luck < 0.45 && existing != edges.end()) {
      change = {luck < 0.3 ? Op::kRemoveEdge : Op::kTakeWeight, existing->first.second, existing->first.first,
                std::min(change.weight, existing->second)};
    }
    apply(change);
    batch.push_back(change);
  }
  return batch;
}

double Model::modularity(const Communities& communities, double resolution) const {
  double total = 0;
  for (const auto& [ends, held] : edges) total += held;
  std::map<std::uint64_t, double> shares;
  double value = 0;
  for (const auto& [ends, held] : edges) {
    shares[communities.at(ends.first)] += held / total / 2;
    shares[communities.at(ends.second)] += held / total / 2;
    if (communities.at(ends.first) == communities.at(ends.second)) value += held / total;
  }
  for (const auto& [community, share] : shares) value -= resolution * share * share;
  return value;
}

double Model::permanence(const Communities& communities, Vertex v) const {
  std::vector<Vertex> inner;
  std::map<std::uint64_t, double> outer;
  double degree = 0;
  double pull = 1;
  for (const auto& [u, community] : communities) {
    if (u == v || weight(u, v) == 0) continue;
    ++degree;
    if (community == communities.at(v)) {
      inner.push_back(u);
    } else {
      pull = std::max(pull, ++outer[community]);
    }
  }
  double links = 0;
  for (const Vertex a : inner)
    links += static_cast<double>(
        std::ranges::count_if(inner, [&](Vertex b) { return a != b && weight(a, b) > 0; }));
  const auto count = static_cast<double>(inner.size());
  return degree == 0 ? 0 : count / pull / degree - 1 + (count < 2 ? 0 : links / count / (count - 1));
}

bool Model::are_connected(const Communities& communities) const {
  const std::map<Vertex, std::set<Vertex>> around = neighbours();
  std::set<Vertex> seen;
  std::size_t pieces = 0;
  for (const auto& [start, community] : communities) {
    if (!seen.insert(start).second) continue;
    ++pieces;
    for (std::vector<Vertex> open{start}; !open.empty();) {
      const Vertex v = open.back();
      open.pop_back();
      for (const Vertex u : around.at(v)) {
        if (communities.at(u) == community && seen.insert(u).second) open.push_back(u);
      }
    }
  }
  return pieces == count_distinct(communities);
}

Communities communities_from(std::span<const Label> labels) {
  Communities communities;
  for (Vertex v = 0; v < labels.size(); ++v) {
    if (labels[v] != kNone) communities[v] = labels[v];
  }
  return communities;
}

Communities communities_from(const SlotEngine& engine) {
  Communities communities;
  for (const Membership& member : engine.membership()) communities[member.vertex] = member.community;
  return communities;
}

std::size_t count_distinct(const Communities& communities) {
  std::set<std::uint64_t> distinct;
  for (const auto& [v, community] : communities) distinct.insert(community);
  return distinct.size();
}

}  // namespace shoal::testing
