// Lasting ids for a partition. An update works on the vertices whose label changed and on their
// communities, and on nothing else.
#pragma once

#include "core/tracking/identity.hpp"

namespace shoal {

class PartitionIdentity final : public Identity {
 public:
  MembershipChanges update(const Executor& executor, const Graph& graph, const Algorithm& algorithm,
                           const Touched& touched, const GivenIds& given) override;
  std::vector<CommunityId> ids_of(Vertex v) const override;
  Array<Membership> membership(const Executor& executor) const override;
  void resume(const Executor& executor, const Cover& cover, Lineage lineage) override;
  const Lineage& lineage() const override { return lineage_; }

 private:
  CommunityId id_of(Vertex v) const {
    return v < labels_.size() && labels_[v] != kNone ? lineage_.by_label[labels_[v]].id : kNoCommunity;
  }

  Array<Label> labels_;  // by vertex, as of the last update
  Lineage lineage_;
};

}  // namespace shoal
