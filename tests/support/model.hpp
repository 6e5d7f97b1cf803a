// A graph as a plain map, and slow, obvious versions of what the engine computes.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "core/engine.hpp"
#include "core/generators/random.hpp"

namespace shoal::testing {

using Communities = std::map<Vertex, std::uint64_t>;

struct Model {
  std::map<std::pair<Vertex, Vertex>, double> edges;
  std::set<Vertex> declared;

  // As in "0-1 0-2".
  static Model parse(const std::string& text);
  static Model of(const Graph& graph);
  static Model cliques_in_a_ring(Vertex cliques, Vertex size);
  // Edges mostly within blocks of `block` vertices. With `weighted`, weights are quarters.
  static Model planted(Random& random, Vertex vertices, std::size_t edges, Vertex block,
                       bool weighted = false);

  double weight(Vertex u, Vertex v) const;
  void apply(const SlotEdit& change);
  std::set<Vertex> vertices() const;
  std::map<Vertex, std::set<Vertex>> neighbours() const;

  Graph graph(const Executor& executor) const;

  // A valid batch of every kind of change, which is applied here as it is drawn.
  Batch change_at_random(Random& random, std::size_t size, Vertex vertices, Vertex block,
                         bool weighted = false);

  double modularity(const Communities& communities, double resolution = 1) const;
  double permanence(const Communities& communities, Vertex v) const;
  bool are_connected(const Communities& communities) const;
};

Communities communities_from(std::span<const Label> labels);
Communities communities_from(const SlotEngine& engine);
std::size_t count_distinct(const Communities& communities);

// With cut-offs so low that small inputs take the parallel paths.
inline Executor eager(int threads) { return {threads, {.grain_divisor = 256}}; }

// Under the sanitizers everything is many times slower, so the longest tests do less.
#ifdef NDEBUG
inline constexpr bool kIsInstrumented = false;
#else
inline constexpr bool kIsInstrumented = true;
#endif

inline constexpr std::array kThreadCounts{1, 2, 16};

}  // namespace shoal::testing
