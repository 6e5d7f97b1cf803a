#include "analysis/history/roster.hpp"

#include "parallel/atomics.hpp"

namespace shoal {

void Roster::advance(std::optional<OnMove> on_move) {
  const auto parse = [&](const ResultRow& row, Array<Entry>& out) {
    out.push_back({history_.name_in(row, 1), row.community(2)});
  };
  apply(history_.table(Growing::kMoves)
            .gather<Entry>(history_.stretch(Growing::kMoves, steps_taken_, steps_taken_ + 1), parse),
        on_move);
  ++steps_taken_;
}

// A vertex's rows are all of its communities.
void Roster::apply(const Array<Entry>& moves, std::optional<OnMove> on_move) {
  const Executor& executor = history_.executor();
  Array<Vertex> fresh;
  const Array<Vertex> slots =
      table_.admit(executor, history_.names(),
                   tabulate(executor, moves.size(), [&](std::size_t i) { return moves[i].vertex; }), fresh);
  first_.resize(table_.slots(), kNoCommunity);
  if (!on_move && !history_.may_overlap()) {
    for_each_index(executor, moves.size(),
                   [&](std::size_t i) { atomics::store(first_[slots[i]], moves[i].community); });
    return;
  }
  std::vector<CommunityId> after;
  for (std::size_t i = 0; i < slots.size();) {
    const Vertex v = slots[i];
    for (after.clear(); i < slots.size() && slots[i] == v; ++i) {
      if (moves[i].community != kNoCommunity) after.push_back(moves[i].community);
    }
    if (on_move) (*on_move)(v, communities_of(v), after);
    first_[v] = after.empty() ? kNoCommunity : after[0];
    if (after.size() > 1) {
      several_[v] = after;
    } else if (!several_.empty()) {
      several_.erase(v);
    }
  }
}

Roster::Communities Roster::communities_of(Vertex v) const {
  if (v >= first_.size() || first_[v] == kNoCommunity) return {};
  const auto found = several_.empty() ? several_.end() : several_.find(v);
  return found == several_.end() ? Communities(&first_[v], 1) : Communities(found->second);
}

}  // namespace shoal
