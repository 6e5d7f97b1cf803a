// One method's run, measured step by step so that it can be set beside another's.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "io/text/csv.hpp"
#include "run/run.hpp"

namespace shoal {

struct Measures {
  std::optional<double> seconds;
  std::optional<double> communities;
  std::optional<double> modularity;
  // Against the truth. Where communities overlap, `nmi` is the overlapping NMI and there is no ARI.
  std::optional<double> nmi;
  std::optional<double> ari;
  // ARI with the step before, or again the overlapping NMI.
  std::optional<double> stability;
  std::optional<double> quality;
};

struct MeasuredRun {
  std::string algorithm;
  std::vector<Measures> steps;

  // The mean over the steps from `first` on that have this measure.
  std::optional<double> mean(std::optional<double> Measures::*measure, std::size_t first = 0) const;
};

// `truths` has one file for all steps, one for each step, or none.
MeasuredRun measure_run(const Executor& executor, RunOptions options, std::span<const Input> truths,
                        const CommunitiesFormat& truth_format, const ReadListener& listener = {});

// Writes compare.csv, compare_steps.csv and compare.html, and returns the table of the first.
Table write_comparison(const std::filesystem::path& folder, const std::string& input,
                       const std::vector<MeasuredRun>& runs);

}  // namespace shoal
