#include "core/incremental/kept_standings.hpp"

#include <numeric>

#include "parallel/sort.hpp"

namespace shoal {
namespace {

constexpr Label kLabelsInBlock = 32;

}  // namespace

KeptStandings::KeptStandings(const PhaseContext& context, const Volumes& volumes)
    : objective_(context.objective()), min_size_(context.min_size()) {
  follow_all(context.executor(), volumes);
}

void KeptStandings::follow_all(const Executor& executor, const Volumes& volumes) {
  follow(executor, volumes, tabulate(executor, volumes.size(), [](Label label) { return label; }));
}

void KeptStandings::follow(const Executor& executor, const Volumes& volumes, std::span<const Label> changed) {
  block_terms_.resize(volumes.size() / kLabelsInBlock + 1, 0);
  for_each_index(executor, changed.size(), kMediumGrain, [&](std::size_t i) {
    const Label block = changed[i] / kLabelsInBlock;
    if (i > 0 && changed[i - 1] / kLabelsInBlock == block) return;
    double terms = 0;
    for (Label label = block * kLabelsInBlock; label < std::min((block + 1) * kLabelsInBlock, volumes.size());
         ++label)
      terms += objective_->term(volumes.totals(label));
    block_terms_[block] = terms;
  });
  if (min_size_ == 1) return;
  append(executor, too_small_, changed);
  too_small_ = filter<Label>(executor, too_small_, [&](Label label) {
    const Totals totals = volumes.totals(label);
    return totals.size < min_size_ && totals.inner < totals.volume;
  });
  sort_unique(executor, too_small_);
}

double KeptStandings::quality(const GraphTotals& graph) const {
  const double terms = std::accumulate(block_terms_.begin(), block_terms_.end(), 0.0);
  return objective_->quality(graph, graph.volume == 0 ? 0 : objective_->merit(graph, terms));
}

}  // namespace shoal
