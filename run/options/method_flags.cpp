#include "run/options/method_flags.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>

#include "io/text/strings.hpp"
#include "shoal/errors.hpp"

namespace shoal {
namespace {

constexpr std::array kNumberFlags{
    NumberFlag{"--resolution", kResolution, &MethodOptions::resolution, 1e-9, 1e6, false,
               "Higher gives smaller communities (default 1)"},
    NumberFlag{"--max-size", kObjective, &MethodOptions::max_size, 1, 0x1p31, true,
               "shoal and leiden: no community has more vertices"},
    NumberFlag{"--min-size", kObjective, &MethodOptions::min_size, 1, 0x1p31, true,
               "shoal and leiden: a smaller community joins its best neighbour"},
    NumberFlag{"--leaf-size", kObjective, &MethodOptions::leaf_size, 1, 0x1p31, true,
               "With --nested, a community of more vertices is divided (default 10)"},
    NumberFlag{"--restart-below", kRestartBelow, &MethodOptions::restart_below, -1, 1, false,
               "dynamo: detect afresh when modularity falls below this"},
    NumberFlag{"--iterations", kIterations, &MethodOptions::iterations, 1, 1000, true,
               "slm and dslm: the most iterations (default 3)"},
    NumberFlag{"--target-modularity", kTargetModularity, &MethodOptions::target_modularity, -1, 1, false,
               "slm and dslm: stop on reaching this (dSLMEVS)"},
    NumberFlag{"--epsilon", kEpsilon, &MethodOptions::epsilon, 1e-6, 1, false,
               "ocdedc and dcdem: the least similarity of two edges that are alike"},
    NumberFlag{"--core-edges", kCoreEdges, &MethodOptions::core_edges, 1, 1000, true,
               "ocdedc and dcdem: like edges that make an edge a core, the paper's u (default 4)"},
    NumberFlag{"--beta", kBeta, &MethodOptions::beta, 0, 1, false,
               "dcdem: the weight of the last step's communities (default 0.5)"},
    NumberFlag{"--theta", kTheta, &MethodOptions::theta, 0, 1, false,
               "dcdem: the share of communities that may take in smaller ones (default 0.05)"},
};

void check_applies(const AlgorithmEntry& entry, std::string_view flag, Parameter parameter) {
  if (entry.takes(parameter)) return;
  throw OptionError(
      fmt::format("{} does not apply to {}; it is for {}", flag, entry.name, algorithm_names(parameter)));
}

void check_range(const NumberFlag& number, double value) {
  if (value >= number.least && value <= number.most && (!number.whole || value == std::floor(value))) return;
  throw OptionError(fmt::format("{} must be a {}number from {} to {}, not {}", number.flag,
                                number.whole ? "whole " : "", number.least, number.most, value));
}

void check_objective(const AlgorithmEntry& entry, const MethodOptions& options) {
  const std::string& name = options.objective;
  if (!name.empty() && !is_objective(name))
    throw OptionError(
        fmt::format("there is no objective {}; choose from {}", quote(name), objective_names()));
  if (!name.empty())
    check_applies(entry, "--objective " + name, name == "modularity" ? kResolution : kObjective);
  if (options.circles) check_applies(entry, "--circles", kObjective);
  if (options.bipartite) check_applies(entry, "--bipartite", kObjective);
  if (options.fixes_vertices) check_applies(entry, "--fixed", kObjective);
  if (options.circles && (!name.empty() || options.bipartite || options.resolution)) {
    throw OptionError(
        "--circles is an objective of its own, and has no parameter; leave out --objective, "
        "--bipartite and --resolution");
  }
  if (options.bipartite && options.objective_name() != "bipartite")
    throw OptionError(fmt::format("--bipartite implies its own objective; leave out --objective {}", name));
  if (options.is_nested) check_applies(entry, "--nested", kObjective);
  if (options.leaf_size && !options.is_nested) throw OptionError("--leaf-size is for a tree; add --nested");
  if (options.is_nested && options.is_directed())
    throw OptionError(
        fmt::format("--nested works with modularity, cpm or --circles, and not with the objective {}; leave "
                    "out one of them",
                    options.objective_name()));
  if (options.max_size && options.min_size > options.max_size)
    throw OptionError("--min-size is above --max-size; lower it");
}

}  // namespace

std::span<const NumberFlag> number_flags() { return kNumberFlags; }

std::optional<Parameter> parameter_of(std::string_view flag) {
  if (flag == "--initial") return kInitial;
  if (flag == "--confirm") return kConfirm;
  if (flag == "--levels") return kLevels;
  if (flag == "--effort" || flag == "--time-limit") return kEffort;
  if (flag == "--objective") return kResolution;
  if (flag == "--circles" || flag == "--bipartite" || flag == "--nested") return kObjective;
  const auto* number = std::ranges::find(kNumberFlags, flag, &NumberFlag::flag);
  return number == kNumberFlags.end() ? std::nullopt : std::optional(number->parameter);
}

const AlgorithmEntry& check_options(const MethodOptions& options) {
  const AlgorithmEntry& entry = find_algorithm(options.algorithm);
  if (options.confirms) check_applies(entry, "--confirm", kConfirm);
  if (options.effort) check_applies(entry, "--effort", kEffort);
  if (options.time_limit && !entry.takes(kEffort))
    throw OptionError(
        fmt::format("--time-limit does not apply to {}; it is for `detect` with leiden", entry.name));
  if (options.time_limit && options.deterministic) {
    throw OptionError(
        "what --time-limit finds depends on the machine's speed, so it cannot be --deterministic; use "
        "--effort best");
  }
  for (const NumberFlag& number : kNumberFlags) {
    const std::optional<double>& value = options.*number.field;
    if (!value) continue;
    check_applies(entry, number.flag, number.parameter);
    check_range(number, *value);
  }
  check_objective(entry, options);
  return entry;
}

MethodOptions narrowed_to(const AlgorithmEntry& algorithm, MethodOptions options) {
  options.algorithm = algorithm.name;
  for (const NumberFlag& number : kNumberFlags) {
    // Methods that follow different objectives or limits are no comparison, so those are refused.
    if (!algorithm.takes(number.parameter) && number.parameter != kObjective) (options.*number.field).reset();
  }
  if (!algorithm.takes(kEffort)) options.effort.reset();
  return options;
}

}  // namespace shoal
