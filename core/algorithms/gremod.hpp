// GreMod (Shang et al., SNA-KDD 2012): after Louvain has given the first communities, each added edge
// is met by one of four constant-time rules. Communities grow and merge, and no vertex ever leaves one.
#pragma once

#include "core/algorithms/algorithm.hpp"
#include "core/metrics/modularity.hpp"

namespace shoal {

class GreMod final : public Algorithm {
 public:
  using Algorithm::Algorithm;

  void start(const Graph& graph, Grouping initial) override;
  Touched update(Graph& graph, Delta& delta) override;
  bool follows_order() const override { return true; }

  Label label_space() const override { return volumes_.size(); }
  double modularity(const Graph& graph) const override {
    return sums_.modularity(graph.volume(), context().resolution());
  }
  Array<SetTicks> ticks_of(const Graph& graph, std::span<const Label> wanted) const override;
  void resume(const Graph& graph, const Cover& cover, std::uint64_t draws) override;
  void serialize_cache(Archive& archive) override;

 private:
  // A community's members form a ring.
  struct Neighbours {
    Vertex previous;
    Vertex next;
  };
  struct MemberRing {
    Vertex any = kNone;
    std::uint32_t size = 0;
  };

  void adopt(const Graph& graph, const Grouping& found);
  void take_edge(const Graph& graph, const ArcDelta& edge, Ticks volume, Array<Vertex>& touched);
  void merge(const Graph& graph, Label a, Label b, Array<Vertex>& touched);
  Label new_label();
  void relabel(const Graph& graph, Vertex v, Label to);
  void insert(Vertex v, Label to);
  void add_inner(Label label, Ticks ticks);
  void add_volume(Label label, Ticks ticks);
  void recount(const Graph& graph);
  void count_inner(const Graph& graph);

  Volumes volumes_;
  ModularitySums sums_;
  // By label, as in SetTicks.
  Array<Ticks> inner_;
  Array<Neighbours> links_;
  Array<MemberRing> members_;
};

}  // namespace shoal
