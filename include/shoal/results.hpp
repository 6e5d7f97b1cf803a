// What a step reports.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <string_view>
#include <vector>

namespace shoal {

// Any number that the caller likes.
using VertexId = std::uint64_t;

// Lasts as long as its community, and is never used again.
using CommunityId = std::uint64_t;

inline constexpr CommunityId kNoCommunity = std::numeric_limits<CommunityId>::max();

struct Assignment {
  VertexId vertex;
  // Among moves, kNoCommunity says that the vertex has left.
  CommunityId community;

  bool operator==(const Assignment&) const = default;
};

enum class EventKind : std::uint8_t { kBirth, kDeath, kMerge, kSplit, kGrow, kShrink };

constexpr std::string_view name_of(EventKind kind) {
  switch (kind) {
    case EventKind::kBirth:
      return "birth";
    case EventKind::kDeath:
      return "death";
    case EventKind::kMerge:
      return "merge";
    case EventKind::kSplit:
      return "split";
    case EventKind::kGrow:
      return "grow";
    case EventKind::kShrink:
      return "shrink";
  }
  return "";
}

struct Event {
  EventKind kind;
  // Lives on after the step, except in a death.
  CommunityId community;
  // The one that `community` took in or split off from, or else kNoCommunity.
  CommunityId other;
  // Of `community` after the step, or before its death.
  std::uint64_t size;

  bool operator==(const Event&) const = default;
};

enum class ChangeKind : std::uint8_t { kMerge, kSplit, kMove, kRenumbered, kSilent };

constexpr std::string_view name_of(ChangeKind kind) {
  switch (kind) {
    case ChangeKind::kMerge:
      return "merge";
    case ChangeKind::kSplit:
      return "split";
    case ChangeKind::kMove:
      return "move";
    case ChangeKind::kRenumbered:
      return "renumbered";
    case ChangeKind::kSilent:
      return "silent";
  }
  return "";
}

// A community among nested ones.
struct TreeNode {
  CommunityId community;
  // kNoCommunity at level 0, which is the top.
  CommunityId parent;
  std::uint32_t level;
  std::uint32_t size;

  bool operator==(const TreeNode&) const = default;
};

// The part that a vertex plays in its community. docs/profiles.md has the rules.
enum class MemberRole : std::uint8_t { kCentre, kMember, kFringe, kBridge, kService };

constexpr std::string_view name_of(MemberRole role) {
  switch (role) {
    case MemberRole::kCentre:
      return "centre";
    case MemberRole::kMember:
      return "member";
    case MemberRole::kFringe:
      return "fringe";
    case MemberRole::kBridge:
      return "bridge";
    case MemberRole::kService:
      return "service";
  }
  return "";
}

struct StepResult {
  // Counted from 0.
  std::size_t step = 0;
  std::size_t vertices = 0;
  std::size_t edges = 0;
  // Edges that were added, removed or reweighted, net.
  std::size_t changes = 0;
  std::size_t communities = 0;
  double modularity = 0;
  // For step 0, of the static detection alone.
  double update_seconds = 0;
  // The graph changed far more than it lately has.
  bool abnormal = false;
  // Only what changed. Where communities overlap, a vertex that moves is listed with all of its own.
  std::vector<Assignment> moves;
  std::vector<Event> events;
  // The value of the objective.
  double quality = 0;
  // For each move, the community that the vertex was in, or kNoCommunity. Of several, the lowest.
  std::vector<CommunityId> previous = {};
  // For each event, the size that its `other` had before the step, or 0.
  std::vector<std::uint64_t> other_sizes = {};
  // Ascending, and of all levels: the communities that have begun, or whose members or inner edges have
  // changed; and those that have ended.
  std::vector<CommunityId> dirty = {};
  std::vector<CommunityId> ended = {};
};

}  // namespace shoal
