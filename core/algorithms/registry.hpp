// The algorithms by name.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "core/algorithms/algorithm.hpp"

namespace shoal {

struct AlgorithmEntry {
  std::string_view name;
  // A static method looks at one graph only; as a tracker it starts again at each step.
  bool is_static;
  // The optional fields of MethodOptions that it takes, by their command-line names.
  std::string_view options;
  std::unique_ptr<Algorithm> (*make)(const Executor&, const MethodOptions&);

  bool takes(std::string_view flag) const {
    return (std::string(options) + ' ').find(std::string(flag) + ' ') != std::string::npos;
  }
};

std::span<const AlgorithmEntry> algorithm_table();

// A number that some algorithms take.
struct Parameter {
  std::string_view flag;
  std::optional<double> MethodOptions::*field;
  double least;
  double most;
  bool whole;
  std::string_view help;
};

std::span<const Parameter> parameter_table();

// Both throw OptionError for an unknown name, an option of another algorithm, or a value out of range.
const AlgorithmEntry& check_options(const MethodOptions& options);
std::unique_ptr<Algorithm> make_algorithm(const Executor& executor, const MethodOptions& options);

}  // namespace shoal
