// Everyone's communities at one step, found by going through the moves from the first.
#pragma once

#include <unordered_map>

#include "analysis/history/history.hpp"
#include "run/ids/vertex_table.hpp"

namespace shoal {

class Roster {
 public:
  using Communities = std::span<const CommunityId>;
  using OnMove = FunctionRef<void(Vertex, Communities before, Communities after)>;

  struct Entry {
    Name vertex;
    CommunityId community;
  };

  // It starts out empty, before the first step.
  explicit Roster(History& history) : history_(history) {}

  // Takes the next step.
  void advance(std::optional<OnMove> on_move = {});
  // The same with moves from elsewhere.
  void apply(const Array<Entry>& moves, std::optional<OnMove> on_move = {});

  // Everyone who has been met keeps one number.
  Vertex vertex_count() const { return table_.slots(); }
  const VertexTable& vertices() const { return table_; }
  std::string id_of(Vertex v) const { return history_.id_of(table_.name_of(v)); }
  Communities communities_of(Vertex v) const;

 private:
  History& history_;
  std::size_t steps_taken_ = 0;
  VertexTable table_;
  Array<CommunityId> first_;
  std::unordered_map<Vertex, std::vector<CommunityId>> several_;
};

}  // namespace shoal
