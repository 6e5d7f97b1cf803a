// Lasting ids for communities that overlap, by the same rules as for a partition.
#pragma once

#include "core/tracking/identity.hpp"

namespace shoal {

class CoverIdentity final : public Identity {
 public:
  MembershipChanges update(const Executor& executor, const Graph& graph, const Algorithm& algorithm,
                           const Touched& touched, const GivenIds& given) override;
  std::vector<CommunityId> ids_of(Vertex v) const override;
  Array<Membership> membership(const Executor& executor) const override;
  void resume(const Executor& executor, const Cover& cover, Lineage lineage) override;
  const Lineage& lineage() const override { return lineage_; }

 private:
  Cover cover_;
  Lineage lineage_;  // all its labels are in use
};

}  // namespace shoal
