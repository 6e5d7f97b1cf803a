#include "core/search/recombination.hpp"

#include <memory>
#include <mutex>
#include <vector>

#include "core/metrics/modularity.hpp"
#include "core/phases/constraints.hpp"
#include "core/phases/contraction.hpp"
#include "core/search/leiden.hpp"
#include "core/search/side_by_side.hpp"

namespace shoal {
namespace {

using Seconds = std::chrono::duration<double>;

struct Individual {
  Grouping partition;
  double merit;
};

using Parent = std::shared_ptr<const Individual>;

// Threads share it. A parent stays alive for its child after it has been replaced.
class Population {
 public:
  Population(Individual first, std::size_t capacity) : capacity_(capacity) {
    admit(std::move(first), nullptr);
  }

  // Nothing while there is still room for newcomers. Otherwise the fitter comes first.
  std::pair<Parent, Parent> choose(std::uint64_t lot) {
    const std::scoped_lock lock(mutex_);
    if (births_ < capacity_) return {};
    Parent a = members_[high_half(lot) % members_.size()];
    Parent b = members_[low_half(lot) % members_.size()];
    if (a->merit < b->merit) std::swap(a, b);
    return {a, b};
  }

  // A child takes the place of its fitter parent, which it resembles most, or else of the least fit. That
  // keeps the population varied, as does refusing a twin.
  void admit(Individual child, const Parent& parent) {
    const std::scoped_lock lock(mutex_);
    ++births_;
    if (std::ranges::any_of(members_, [&](const Parent& member) { return merit(member) == child.merit; }))
      return;
    auto place = std::ranges::find(members_, parent);
    const auto is_beaten = [&] { return place != members_.end() && merit(*place) < child.merit; };
    if (!is_beaten() && members_.size() < capacity_)
      return members_.push_back(std::make_shared<Individual>(std::move(child)));
    if (place == members_.end()) place = std::ranges::min_element(members_, {}, merit);
    if (is_beaten()) *place = std::make_shared<Individual>(std::move(child));
  }

  const Grouping& fittest() const { return std::ranges::max(members_, {}, merit)->partition; }

 private:
  static double merit(const Parent& member) { return member->merit; }

  std::mutex mutex_;
  std::size_t capacity_;
  std::size_t births_ = 0;
  std::vector<Parent> members_;
};

class Breeder {
 public:
  // `model` shows which vertices are fixed together.
  Breeder(PhaseContext& context, const Graph& graph, const Grouping& model)
      : context_(context), executor_(context.executor()), graph_(graph), model_(model) {}

  void add_to(Population& population) {
    const auto [fitter, other] = population.choose(context_.draw());
    if (!fitter) return population.admit(finish(cross(fresh(), fresh())), nullptr);
    // A fresh partition as the other parent is the mutation.
    const bool mutates = fitter == other || context_.draw() % 3 == 0;
    population.admit(
        finish(mutates ? cross(fitter->partition, fresh()) : cross(fitter->partition, other->partition)),
        fitter);
  }

 private:
  Grouping fresh() {
    Grouping found = loosened(executor_, graph_, model_);
    run_leiden_pass(context_, graph_, found, kFastPass);
    return found;
  }

  // The best of several passes on what the two agree on: one from the first parent, and the others from
  // nothing.
  Grouping cross(const Grouping& first, const Grouping& second) {
    const Contraction agreed(context_, graph_,
                             intersect(executor_, linked_only(executor_, graph_, first), second));
    const Grouping lifted = agreed.up(executor_, first);
    Individual best{{}, -std::numeric_limits<double>::infinity()};
    for (int attempt = 0; attempt < tuning::kCrossingAttempts; ++attempt) {
      Grouping found = attempt == 0 ? lifted.copy() : loosened(executor_, agreed.graph(), lifted);
      run_leiden_pass(context_, agreed.graph(), found, {.repeats = tuning::kRepeats});
      if (const double merit = merit_of(context_, agreed.graph(), found); merit > best.merit)
        best = {std::move(found), merit};
    }
    return agreed.down(executor_, best.partition);
  }

  Individual finish(Grouping child) {
    run_leiden_pass(context_, graph_, child, {.repeats = tuning::kRepeats});
    keep_guarantees(context_, graph_, child);
    const double merit = merit_of(context_, graph_, child);
    return {std::move(child), merit};
  }

  PhaseContext& context_;
  const Executor& executor_;
  const Graph& graph_;
  const Grouping& model_;
};

}  // namespace

double merit_of(const PhaseContext& context, const Graph& graph, const Grouping& partition) {
  if (const Objective* objective = context.objective())
    return measure_sets(context, graph, partition.of, partition.count)
        .merit(context.executor(), *objective, graph);
  return modularity_sums(context.executor(), graph, partition.of, partition.count)
      .modularity(graph.volume(), context.resolution());
}

void keep_recombining(PhaseContext& context, const Graph& graph, Grouping& communities,
                      std::chrono::steady_clock::time_point began) {
  if (graph.edge_count() == 0) return;
  const auto elapsed = [began] { return Seconds(std::chrono::steady_clock::now() - began).count(); };
  const double limit = context.time_limit();
  // The first search is the best guess at what a child costs.
  const double first_cost = elapsed();
  const std::size_t breeders =
      runs_side_by_side(context, graph) ? static_cast<std::size_t>(context.executor().threads()) : 1;
  const double children = static_cast<double>(breeders) * limit / std::max(first_cost, 1e-6);
  const double capacity = std::clamp(std::sqrt(children), 1.0, tuning::kLargestPopulation);
  Population population({communities.copy(), merit_of(context, graph, communities)},
                        static_cast<std::size_t>(capacity));
  run_side_by_side(context, graph, breeders, [&](PhaseContext& own, std::size_t /*breeder*/) {
    Breeder breeder(own, graph, communities);
    double cost = first_cost;
    for (double start = elapsed(); start + cost <= limit && !context.is_time_up(); start += cost) {
      breeder.add_to(population);
      cost = elapsed() - start;
    }
  });
  communities = population.fittest().copy();
}

}  // namespace shoal
