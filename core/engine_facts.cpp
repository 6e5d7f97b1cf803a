// An engine to and from plain data.
#include <algorithm>

#include "core/engine.hpp"

namespace shoal {
namespace {

// Every present vertex must be in a community, and no other.
Cover checked_cover(const Executor& executor, const Graph& graph, CommunityFacts& facts, bool may_overlap) {
  Array<std::uint32_t>& counts = facts.membership_counts;
  Archive::require(counts.size() <= graph.slots() && facts.entries.size() < kNone);
  counts.resize(graph.slots(), 0);
  Cover cover{Array<std::size_t>(counts.size() + 1), std::move(facts.memberships),
              static_cast<Label>(facts.entries.size())};
  cover.starts[counts.size()] = scan(
      executor, graph.slots(), [&](Vertex v) { return counts[v]; },
      [&](Vertex v, std::size_t start) { cover.starts[v] = start; });
  Archive::require(cover.starts.back() == cover.labels.size());
  for_each_index(executor, graph.slots(), [&](Vertex v) {
    const std::span<const Label> own = cover.of(v);
    Archive::require(own.empty() != graph.present(v) && (own.size() <= 1 || may_overlap) &&
                     std::ranges::is_sorted(own) && (own.empty() || own.back() < cover.count));
  });
  return cover;
}

Lineage checked_lineage(const Cover& cover, const CommunityFacts& facts) {
  Lineage lineage{Array<Community>(cover.count, Community{}), facts.next_id};
  for (const Label label : cover.labels) ++lineage.by_label[label].size;
  for (Label label = 0; label < cover.count; ++label) {
    Community& community = lineage.by_label[label];
    if (community.size == 0) continue;
    community = {facts.entries[label].id, community.size, facts.entries[label].noted_size};
    Archive::require(community.id < facts.next_id);
    ++lineage.living;
  }
  return lineage;
}

}  // namespace

EngineFacts Engine::facts() const {
  Cover members = cover();
  const Lineage& lineage = identity_->lineage();
  const auto entry = [&](Label label) {
    const Community community = label < lineage.by_label.size() ? lineage.by_label[label] : Community{};
    return CommunityFacts::Entry{community.id, community.noted_size};
  };
  const auto count = [&](Vertex v) {
    return static_cast<std::uint32_t>(members.starts[v + 1] - members.starts[v]);
  };
  return {{tabulate(executor_, members.count, entry), tabulate(executor_, members.vertices(), count),
           std::move(members.labels), lineage.next_id},
          modularity_,
          algorithm_->draws(),
          anomalies_.recent_churn().copy()};
}

void Engine::resume(Graph graph, EngineFacts facts) {
  take_graph(std::move(graph));
  const Cover members = checked_cover(executor_, graph_, facts.communities, may_overlap());
  identity_->resume(executor_, members, checked_lineage(members, facts.communities));
  algorithm_->resume(graph_, members, facts.draws);
  anomalies_ = AnomalyWatch(std::move(facts.recent_churn));
  modularity_ = facts.modularity;
}

void Engine::serialize_cache(Archive& archive) {
  if (!archive.is_loading()) return algorithm_->serialize_cache(archive);
  const Array<Label> labels = algorithm_->labels().copy();
  algorithm_->serialize_cache(archive);
  const auto is_label = [&](Label label) { return label == kNone || label < algorithm_->label_space(); };
  Archive::require(algorithm_->labels() == labels && std::ranges::all_of(labels, is_label));
}

}  // namespace shoal
