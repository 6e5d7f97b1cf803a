#include "core/incremental/follower.hpp"

#include "parallel/sort.hpp"

namespace shoal {

Follower::Follower(const Executor& executor, KeptPartition& kept, const Graph& graph, Vertex slots)
    : executor_(executor), kept_(kept), graph_(graph), scale_(graph.scale()), locals_(executor) {
  kept.make_room(std::max(slots, graph.slots()));
}

// Without a branch: each change writes its vertex's account so far, and a new vertex moves on to the next.
void Follower::add_up(std::span<const TickDelta> changes, Local& local) const {
  const Label* labels = kept_.labels_.data();
  // The sources of a dense batch come in order, and the processor fetches them by itself.
  const bool is_sparse =
      !changes.empty() && changes.back().source - changes.front().source > 4 * changes.size();
  const std::size_t ahead = is_sparse ? 12 : 32;
  const auto prefetch = [&](const TickDelta& change) {
    prefetch_line(labels + change.target);
    if (!is_sparse) return;
    prefetch_line(labels + change.source);
    kept_.forest_.prefetch(change.source * static_cast<Vertex>(change.is_removal));
  };
  std::ranges::for_each(changes.first(std::min(ahead, changes.size())), prefetch);
  local.accounts.resize(changes.size());
  Account* accounts = local.accounts.data();
  std::size_t count = 0;
  Account sums{kNone, 0, 0, 0, 0, 0, 0};
  Ticks inner = 0;
  for (std::size_t i = 0; i < changes.size(); ++i) {
    prefetch(changes[std::min(i + ahead, changes.size() - 1)]);
    const auto [v, target, gained, is_removal] = changes[i];
    const Ticks goes_on = -static_cast<Ticks>(v == sums.vertex);
    const Ticks loop = -static_cast<Ticks>(v == target);
    const Ticks inside =
        gained &
        (loop | -(static_cast<Ticks>(labels[target] == labels[v]) & static_cast<Ticks>(labels[v] != kNone)));
    const Ticks outside = gained - inside;
    const Ticks lost_inside = -inside & (inside >> 63);
    count += static_cast<std::size_t>(goes_on + 1);
    sums = {v,
            (sums.lost_parents & static_cast<std::uint32_t>(goes_on)) |
                (static_cast<std::uint32_t>(target ==
                                            kept_.forest_.parent_of(v * static_cast<Vertex>(is_removal))) &
                 static_cast<std::uint32_t>(is_removal)),
            (sums.gained & goes_on) + gained,
            (sums.inside & goes_on) + inside,
            (sums.in_favour & goes_on) + ((inside + lost_inside) & ~loop),
            (sums.against & goes_on) + lost_inside + (outside & ~(outside >> 63)),
            (sums.churn & goes_on) + std::abs(gained)};
    accounts[count - 1] = sums;
    inner += inside;
  }
  local.accounts.resize(count);
  local.inner += inner;
}

void Follower::take(std::span<const TickDelta> changes, int worker) {
  Local& local = locals_[worker];
  add_up(changes, local);
  std::size_t active = local.active.size();
  std::size_t orphans = local.orphans.size();
  local.active.resize(active + local.accounts.size());
  local.orphans.resize(orphans + local.accounts.size());
  for (std::size_t i = 0; i < local.accounts.size(); ++i) {
    kept_.active_.prefetch(local.accounts[std::min(i + 12, local.accounts.size() - 1)].vertex);
    const Account& account = local.accounts[i];
    const Vertex v = account.vertex;
    const Label label = kept_.labels_[v];
    if ((label != kNone) != graph_.present(v)) local.comers_and_goers.push_back(v);
    if (label == kNone) {
      if (account.inside != 0) local.loops.push_back(account);
      continue;
    }
    local.tally.add(kept_.label_sums(), label, account.gained, account.inside, account.churn);
    local.orphans[orphans] = local.active[active] = v;
    orphans += account.lost_parents;
    active += static_cast<std::size_t>(kept_.active_.runs_out(v, account.in_favour, account.against)) &
              static_cast<std::size_t>(graph_.row_size(v) > 0);
  }
  local.active.resize(active);
  local.orphans.resize(orphans);
}

Array<Label> Follower::finish(std::span<const Vertex> leaning) {
  Array<Label> churned = finish_tallies(executor_, locals_, &Local::tally, kept_.label_sums());
  Array<Vertex> comers_and_goers = join(executor_, locals_, &Local::comers_and_goers);
  const Array<Account> loops = join(executor_, locals_, &Local::loops);
  kept_.active_.activate(join(executor_, locals_, &Local::active));
  append(executor_, kept_.orphans_, join(executor_, locals_, &Local::orphans));
  locals_.for_each([&](Local& local) { kept_.sums_.inner += std::exchange(local, {}).inner; });
  const int shift = graph_.scale().exponent() - scale_.exponent();
  sort_unique(executor_, churned);
  append(executor_, kept_.affected_, churned);
  sort_unique(executor_, comers_and_goers);
  kept_.admit_and_dismiss(executor_, graph_, comers_and_goers);
  for (const Account& loop : loops) kept_.inner_[kept_.labels_[loop.vertex]] += loop.inside;
  if (shift != 0) kept_.rescale(executor_, graph_, shift);
  if (kept_.masses_) {
    kept_.masses_->follow_skews(executor_, graph_, kept_.labels_, leaning, kept_.volumes_);
    const auto stay = filter(executor_, leaning, [&](Vertex v) { return graph_.present(v); });
    append(executor_, kept_.affected_, compose(executor_, stay, kept_.labels_));
    sort_unique(executor_, kept_.affected_);
    kept_.set_masses_right(executor_);
    kept_.gather_fixed_newcomers(executor_, graph_);
  }
  // Newcomers that gather among themselves have yet to be looked at as groups, however many they are.
  append(
      executor_, churned,
      collect<Label>(executor_, comers_and_goers.size(), kMediumGrain, [&](Range range, Array<Label>& out) {
        for (const Vertex v : std::span(comers_and_goers).subspan(range.begin, range.end - range.begin)) {
          if (kept_.labels_[v] == kNone) continue;
          out.push_back(kept_.labels_[v]);
          // Only fixed newcomers can share a label.
          atomics::raise_to(kept_.churn_[kept_.labels_[v]], graph_.degree(v));
        }
      }));
  return churned;
}

}  // namespace shoal
