#include "core/algorithms/registry.hpp"

#include <fmt/format.h>

#include <array>

#include "core/algorithms/batch_louvain.hpp"
#include "core/algorithms/dcdem.hpp"
#include "core/algorithms/dynamo.hpp"
#include "core/algorithms/dyperm.hpp"
#include "core/algorithms/fcddcn.hpp"
#include "core/algorithms/gremod.hpp"
#include "core/algorithms/incremental_leiden.hpp"
#include "core/algorithms/lbtr.hpp"
#include "core/algorithms/maxperm.hpp"
#include "core/algorithms/qca.hpp"
#include "core/algorithms/recompute.hpp"
#include "core/algorithms/slm.hpp"
#include "core/search/leiden.hpp"
#include "shoal/errors.hpp"

namespace shoal {
namespace {

template <class Method, auto... Arguments>
std::unique_ptr<Algorithm> make(const Executor& executor, const MethodOptions& options) {
  return std::make_unique<Method>(executor, options, Arguments...);
}

constexpr unsigned kOfModularity = kResolution | kInitial | kLevels;
constexpr unsigned kOfSlm = kOfModularity | kIterations | kTargetModularity;

constexpr std::array kAlgorithms{
    AlgorithmEntry{"shoal", false, kOfModularity | kEffort | kObjective | kConfirm, make<IncrementalLeiden>},
    AlgorithmEntry{"dynamo", false, kOfModularity | kRestartBelow, make<Dynamo>},
    AlgorithmEntry{"dslm", false, kOfSlm, make<Slm, true>},
    AlgorithmEntry{"gremod", false, kOfModularity, make<GreMod>},
    AlgorithmEntry{"dyperm", false, kInitial, make<DyPerm>},
    AlgorithmEntry{"dcdem", false, kEpsilon | kCoreEdges | kBeta | kTheta, make<Dcdem, true>},
    AlgorithmEntry{"batch", false, kOfModularity, make<BatchLouvain>},
    AlgorithmEntry{"qca", false, kOfModularity, make<Qca>},
    AlgorithmEntry{"lbtr-lr", false, kOfModularity, make<Lbtr, Loss::kLogistic>},
    AlgorithmEntry{"lbtr-svm", false, kOfModularity, make<Lbtr, Loss::kSquaredHinge>},
    AlgorithmEntry{"fcddcn", false, kResolution | kLevels, make<Fcddcn>},
    AlgorithmEntry{"leiden", true, kOfModularity | kEffort | kObjective, make<Recompute, run_leiden>},
    AlgorithmEntry{"louvain", true, kOfModularity, make<Recompute, run_louvain>},
    AlgorithmEntry{"slm", true, kOfSlm, make<Slm, false>},
    AlgorithmEntry{"cnm", true, kOfModularity, make<Recompute, run_cnm>},
    AlgorithmEntry{"maxperm", true, kInitial, make<Recompute, run_maxperm>},
    AlgorithmEntry{"ocdedc", true, kEpsilon | kCoreEdges, make<Dcdem, false>},
};

}  // namespace

std::span<const AlgorithmEntry> algorithm_table() { return kAlgorithms; }

const AlgorithmEntry& find_algorithm(std::string_view name) {
  const auto* entry = std::ranges::find(kAlgorithms, name, &AlgorithmEntry::name);
  if (entry != kAlgorithms.end()) return *entry;
  throw OptionError(fmt::format("there is no algorithm '{}'; choose from {}", name, algorithm_names()));
}

std::string algorithm_names(unsigned parameters) {
  std::string names;
  for (const AlgorithmEntry& entry : kAlgorithms) {
    if ((entry.parameters & parameters) == parameters)
      names.append(names.empty() ? "" : ", ").append(entry.name);
  }
  return names;
}

}  // namespace shoal
