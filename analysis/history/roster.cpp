#include "analysis/history/roster.hpp"

#include "parallel/atomics.hpp"

namespace shoal {

Array<Roster::Entry> Roster::read(const ResultTable& table, Stretch stretch, std::size_t vertex_column,
                                  std::size_t community_column) {
  return table.gather<Entry>(stretch, [&](const ResultRow& row, Array<Entry>& out) {
    out.push_back({history_.name_in(row, vertex_column), row.community(community_column)});
  });
}

void Roster::clear() {
  std::ranges::fill(first_, kNoCommunity);
  several_.clear();
  steps_taken_ = 0;
}

void Roster::go_to(std::size_t position) {
  const std::size_t wanted = position + 1;
  const std::size_t all = history_.steps().size();
  // In bytes to read. With overlap, `previous` is a list, and the way back is not taken.
  const auto way_from = [&](std::size_t taken) {
    const Stretch stretch =
        history_.stretch(Growing::kMoves, std::min(taken, wanted), std::max(taken, wanted));
    return taken > wanted && history_.may_overlap() ? UINT64_MAX / 2 : stretch.end - stretch.begin;
  };
  const ResultTable membership = history_.closing("membership.csv");
  const std::uint64_t from_end = membership.rows().end + way_from(all);
  if (from_end < std::min(way_from(0), way_from(steps_taken_))) {
    clear();
    apply(read(membership, membership.rows(), 0, 1));
    steps_taken_ = all;
  } else if (way_from(0) < way_from(steps_taken_)) {
    clear();
  }
  while (steps_taken_ < wanted) advance();
  for (; steps_taken_ > wanted; --steps_taken_)
    apply(read(history_.table(Growing::kMoves),
               history_.stretch(Growing::kMoves, steps_taken_ - 1, steps_taken_), 1, 3));
}

void Roster::advance(std::optional<OnMove> on_move) {
  apply(read(history_.table(Growing::kMoves),
             history_.stretch(Growing::kMoves, steps_taken_, steps_taken_ + 1), 1, 2),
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
