// The edits that a log makes: weight that comes and goes. They cannot fail, so a great many of them can be
// merged straight into a graph, with no Delta in between.
#pragma once

#include <limits>
#include <span>

#include "core/graph/batch.hpp"
#include "parallel/executor.hpp"

namespace shoal {

// Never takes more than its edge has, unless it is kEndsEdge.
struct WeightEdit {
  Vertex smaller;
  Vertex larger;
  double weight;
};

inline constexpr double kEndsEdge = -std::numeric_limits<double>::infinity();

class Graph;

class WeightEdits {
 public:
  WeightEdits() = default;

  // Ascending by their ends. An edge may come several times.
  WeightEdits(const Executor& executor, Array<WeightEdit> list);

  // The weights that edges of `graph` are to have, ascending and each once, where 0 ends an edge. Those that
  // would change nothing are dropped.
  static WeightEdits setting(const Executor& executor, const Graph& graph,
                             std::span<const WeightEdit> weights);
  bool sets_weights() const { return sets_weights_; }

  std::span<const WeightEdit> list() const { return list_; }
  Vertex slots() const { return totals_.slots; }
  // Holds each weight that is added or taken.
  WeightKind kind() const { return totals_.kind; }
  double added() const { return totals_.added; }
  // Apart from that of the edges that are ended.
  double taken() const { return totals_.taken; }
  std::size_t ended() const { return totals_.ended; }

 private:
  struct Totals {
    Vertex slots = 0;
    WeightKind kind = WeightKind::kUnit;
    double added = 0;
    double taken = 0;
    std::size_t ended = 0;

    Totals operator+(const Totals& other) const {
      return {std::max(slots, other.slots), wider(kind, other.kind), added + other.added, taken + other.taken,
              ended + other.ended};
    }
  };

  Array<WeightEdit> list_;
  Totals totals_;
  bool sets_weights_ = false;
};

// The same changes, in the same order.
Batch as_batch(const Executor& executor, std::span<const WeightEdit> edits, bool sets_weights = false);

// What has happened to an arc, as the degree of its source sees it.
struct TickDelta {
  Vertex source;
  Vertex target;
  Ticks gained;
  bool is_removal;
};

// Hears of changes in ascending order of source, on any thread. Those of one vertex come in one call, when
// the graph knows whether it is present.
using DeltaListener = FunctionRef<void(std::span<const TickDelta>, int worker)>;

}  // namespace shoal
