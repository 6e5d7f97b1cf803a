#include "core/confirm/consequences.hpp"

#include <unordered_map>

namespace shoal::confirm {
namespace {

class Drawer {
 public:
  Drawer(std::span<const Finding> findings, const TieHistory& history, std::span<Marks> marks)
      : history_(history), marks_(marks) {
    for (const Finding& found : findings) {
      if (found.kind == ChangeKind::kRenumbered) successors_.emplace(found.other, found.vertex);
    }
  }

  void follow(const Finding& found) {
    switch (found.kind) {
      case ChangeKind::kMove:
        for (const Vertex partner : found.side) end_tie(found.vertex, partner);
        mark({&found.vertex, 1}, found);
        return drawn_.placements.push_back({found.vertex, found.other});
      case ChangeKind::kSplit:
        end_ties_across(found);
        for (const auto* members : {&found.side, &found.other_side, &found.undecided}) mark(*members, found);
        return place(found.side, found.side[0]);
      case ChangeKind::kMerge:
        for (const auto* members : {&found.side, &found.other_side}) {
          mark(*members, found);
          for (const Vertex v : *members) {
            if (v != found.other) drawn_.placements.push_back({v, found.other});
          }
        }
        return;
      case ChangeKind::kRenumbered:
        return inherit(found.vertex, found.other);
      case ChangeKind::kSilent:
        if (successors_.contains(found.vertex)) return;
        for (const Tie& tie : history_.ties_of(found.vertex)) end_tie(found.vertex, tie.partner());
        marks_[found.vertex] = {.changed = 0, .is_silent = 1};
    }
  }

  // Ties end last, since inheriting one revives it.
  Consequences finish() {
    drawn_.edits.append(endings_);
    return std::move(drawn_);
  }

 private:
  Vertex present_number(Vertex v) const { return successors_.contains(v) ? successors_.at(v) : v; }

  void end_tie(Vertex u, Vertex v) { endings_.push_back({present_number(u), present_number(v), kEnded}); }

  void place(std::span<const Vertex> vertices, Vertex host) {
    for (const Vertex v : vertices) drawn_.placements.push_back({v, host});
  }

  void mark(std::span<const Vertex> vertices, const Finding& found) {
    for (const Vertex v : vertices)
      marks_[v] = {.changed = static_cast<std::uint8_t>(found.evidence.days - 1)};
  }

  void end_ties_across(const Finding& split) {
    std::vector<Vertex> others = split.other_side;
    std::ranges::sort(others);
    for (const Vertex v : split.side) {
      for (const Tie& tie : history_.ties_of(v)) {
        if (quiet_days(tie.days()) >= split.evidence.days &&
            std::ranges::binary_search(others, tie.partner()))
          end_tie(v, tie.partner());
      }
    }
  }

  // The ties of a number that was found silent have ended for that reason alone.
  void inherit(Vertex heir, Vertex old) {
    for (const Tie& tie : history_.ties_of(old)) {
      drawn_.edits.push_back({old, tie.partner(), 0});
      if (tie.has_ended() && (marks_[old].is_silent == 0 || marks_[tie.partner()].is_silent != 0)) continue;
      drawn_.edits.push_back({heir, present_number(tie.partner()), tie.bits() & ~kEnded});
    }
    marks_[heir] = {.changed = marks_[old].is_silent != 0 ? Marks::kLongAgo : marks_[old].changed};
  }

  const TieHistory& history_;
  std::span<Marks> marks_;
  std::unordered_map<Vertex, Vertex> successors_;
  Array<TieEdit> endings_;
  Consequences drawn_;
};

}  // namespace

Consequences draw_consequences(std::span<const Finding> findings, const TieHistory& history,
                               std::span<Marks> marks) {
  Drawer drawer(findings, history, marks);
  for (const Finding& found : findings) drawer.follow(found);
  return drawer.finish();
}

}  // namespace shoal::confirm
