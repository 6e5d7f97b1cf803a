#include "core/nesting/level_sums.hpp"

#include "core/phases/task_sizes.hpp"

namespace shoal::nesting {
namespace {

// A level's labels and those above it, both before a step or both after.
struct Labelling {
  const Label* own;
  // Null for the top level.
  const Label* above;

  static Labelling before(const Level& level, const Level* above) {
    return {level.former().data(), above != nullptr ? above->former().data() : nullptr};
  }
  static Labelling after(const Level& level, const Level* above) {
    return {level.labels().data(), above != nullptr ? above->labels().data() : nullptr};
  }

  bool reaches(Vertex v) const { return (above != nullptr ? above : own)[v] != kNone; }
  bool share_parent(Vertex u, Vertex v) const {
    return above != nullptr ? above[u] == above[v] : own[u] == own[v];
  }
};

}  // namespace

// One task's additions.
class LevelSums::Adder {
 public:
  explicit Adder(LevelSums& sums) : sums_(sums.sums_) {}
  Adder(const Adder&) = delete;
  Adder& operator=(const Adder&) = delete;
  ~Adder() {
    for (std::size_t kind = 0; kind < kKinds; ++kind) held_[kind].flush(sums_[kind]);
  }

  void add(Kind kind, Label label, Ticks ticks) {
    if (ticks != 0 && label != kNone) held_[kind].add(sums_[kind], label, ticks);
  }

  // Adds a vertex's row with this sign, and also the arcs that come back from neighbours who stay where they
  // are. Returns the inner ticks among them.
  template <class Stays>
  Ticks add_row(const Graph& graph, Vertex v, Labelling labelling, Ticks sign, const Stays& stays) {
    if (!labelling.reaches(v)) return 0;
    const Label label = labelling.own[v];
    Ticks within = 0;
    Ticks inner = 0;
    graph.for_each_arc(v, [&](Vertex u, Ticks ticks) {
      if (!labelling.share_parent(u, v)) return;
      const Label other = labelling.own[u];
      const bool comes_back = u == v || stays(u);
      const Ticks both = comes_back ? 2 * ticks : ticks;
      within += other == label ? both : ticks;
      inner += other == label ? both : 0;
      if (comes_back && other != label) add(kWithin, other, sign * ticks);
    });
    add(kVolume, label, sign * graph.degree(v));
    add(kWithin, label, sign * within);
    add(kInner, label, sign * inner);
    return inner;
  }

 private:
  std::array<Array<Ticks>, kKinds>& sums_;
  std::array<VolumeBuffer, kKinds> held_;
};

void LevelSums::make_room(const Executor& executor, Label label_space) {
  for (Array<Ticks>& sums : sums_) extend(executor, sums, label_space, 0);
}

void LevelSums::count_anew(const Executor& executor, const Graph& graph, const Level& level,
                           const Level* above) {
  for (const Kind kind : {kVolume, kWithin, kInner}) sums_[kind].clear();
  make_room(executor, level.label_space());
  const Labelling labelling = Labelling::before(level, above);
  for_each_range(executor, graph.slots(), vertex_grain(graph), [&](Range range) {
    Adder adder(*this);
    for (auto v = static_cast<Vertex>(range.begin); v < range.end; ++v) {
      if (labelling.own[v] != kNone) adder.add_row(graph, v, labelling, 1, [](Vertex) { return false; });
    }
  });
}

void LevelSums::rescale(const Executor& executor, const Graph& graph, const Level& level,
                        const Level* above) {
  const Array<double> shares = tabulate(executor, level.label_space(), [&](Label label) {
    return std::min(2.0, static_cast<double>(churn(label)) / static_cast<double>(inner(label) + 1));
  });
  count_anew(executor, graph, level, above);
  for_each_index(executor, level.label_space(), [&](Label label) {
    churn(label) = static_cast<Ticks>(shares[label] * static_cast<double>(inner(label)));
  });
}

void LevelSums::follow_edges(const Executor& executor, std::span<const TickDelta> arcs, const Level& level,
                             const Level* above) {
  const Labelling labelling = Labelling::before(level, above);
  for_each_range(executor, arcs.size(), 8 * kMediumGrain, [&](Range range) {
    Adder adder(*this);
    for (std::size_t i = range.begin; i < range.end;) {
      const Vertex v = arcs[i].source;
      const Label label = labelling.own[v];
      std::array<Ticks, kKinds> own{};
      for (; i < range.end && arcs[i].source == v; ++i) {
        if (label == kNone) continue;
        const auto [source, u, gained, is_removal] = arcs[i];
        const Ticks inside = gained * static_cast<Ticks>(labelling.own[u] == label);
        own[kVolume] += gained;
        own[kWithin] += gained * static_cast<Ticks>(labelling.share_parent(u, v));
        own[kInner] += inside;
        own[kChurn] += std::abs(inside);
      }
      for (const Kind kind : {kVolume, kWithin, kInner, kChurn}) adder.add(kind, label, own[kind]);
    }
  });
}

void LevelSums::follow_vertices(const Executor& executor, const Graph& graph,
                                std::span<const Vertex> vertices, const Level& level, const Level* above) {
  make_room(executor, level.label_space());
  const Labelling before = Labelling::before(level, above);
  const Labelling after = Labelling::after(level, above);
  const auto stays = [&](Vertex u) {
    return before.own[u] == after.own[u] && (above == nullptr || before.above[u] == after.above[u]);
  };
  for_each_range(executor, vertices.size(), vertex_grain(graph), [&](Range range) {
    Adder adder(*this);
    for (const Vertex v : vertices.subspan(range.begin, range.end - range.begin)) {
      const Ticks lost = adder.add_row(graph, v, before, -1, stays);
      const Ticks gained = adder.add_row(graph, v, after, 1, stays);
      if (before.own[v] == after.own[v]) continue;
      adder.add(kChurn, before.own[v], lost);
      adder.add(kChurn, after.own[v], gained);
    }
  });
  for (const Altered& altered : level.altered()) {
    if (level[altered.label].size == 0) churn(altered.label) = 0;
  }
}

}  // namespace shoal::nesting
