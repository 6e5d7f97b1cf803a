// An engine to and from plain data.
#include <algorithm>

#include "core/engine.hpp"
#include "core/phases/volumes.hpp"

namespace shoal {
namespace {

// Every present vertex must be in a community, and no other.
Cover checked_cover(const Executor& executor, const Graph& graph, CommunityFacts& facts, bool may_overlap) {
  Array<std::uint32_t>& counts = facts.membership_counts;
  Archive::require(counts.size() <= graph.slots() && facts.entries.size() < kNone);
  counts.resize(graph.slots(), 0);
  Cover cover{to_be_filled<std::size_t>(executor, counts.size() + 1), std::move(facts.memberships),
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

Lineage checked_lineage(const Executor& executor, const Cover& cover, const CommunityFacts& facts) {
  const Array<Ticks> sizes = sum_by_label(executor, cover.labels, cover.count, [](Vertex) { return 1; });
  const auto community = [&](Label label) {
    if (sizes[label] == 0) return Community{};
    Archive::require(facts.entries[label].id < facts.next_id);
    return Community{facts.entries[label].id, static_cast<std::uint32_t>(sizes[label]),
                     facts.entries[label].noted_size};
  };
  return {tabulate(executor, cover.count, community), facts.next_id,
          sum(executor, cover.count, [&](Label label) -> std::size_t { return sizes[label] > 0 ? 1 : 0; })};
}

}  // namespace

EngineFacts SlotEngine::facts() const {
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
          anomalies_.recent_churn().copy(),
          hierarchy_ ? std::optional(hierarchy_->facts()) : std::nullopt};
}

void SlotEngine::resume(Graph graph, EngineFacts facts) {
  take_graph(std::move(graph));
  const Cover members = checked_cover(executor_, graph_, facts.communities, may_overlap());
  identity_->resume(executor_, members, checked_lineage(executor_, members, facts.communities));
  algorithm_->resume(graph_, members, facts.draws);
  anomalies_ = AnomalyWatch(std::move(facts.recent_churn));
  modularity_ = facts.modularity;
  if (hierarchy_.has_value() != facts.tree.has_value()) throw Archive::Unsound();
  if (hierarchy_ && facts.tree)
    hierarchy_->resume(graph_, std::move(*facts.tree), identity_->membership(executor_));
}

void SlotEngine::serialize_cache(Archive& archive) {
  if (!archive.is_loading()) return algorithm_->serialize_cache(archive);
  const Array<Label> labels = copy_of(executor_, algorithm_->labels());
  algorithm_->serialize_cache(archive);
  const Array<Label>& loaded = algorithm_->labels();
  Archive::require(loaded.size() == labels.size());
  for_each_index(executor_, labels.size(), [&, space = algorithm_->label_space()](std::size_t v) {
    Archive::require(loaded[v] == labels[v] && (labels[v] == kNone || labels[v] < space));
  });
}

}  // namespace shoal
