#include "analysis/compare/comparison.hpp"

#include <fmt/format.h>

#include "analysis/score/score.hpp"
#include "core/metrics/agreement.hpp"

namespace shoal {
namespace {

// By name, because slots are handed on between steps.
Assignments assignments_of(const Executor& executor, const Cover& cover, const VertexTable& table) {
  Assignments named{Array<Name>(cover.labels.size()), cover.labels.copy(), cover.count};
  for_each_index(executor, cover.vertices(), [&](Vertex v) {
    for (std::size_t at = cover.starts[v]; at < cover.starts[v + 1]; ++at)
      named.vertices[at] = table.name_of(v);
  });
  return named;
}

}  // namespace

std::optional<double> MeasuredRun::mean(std::optional<double> Measures::*measure, std::size_t first) const {
  double total = 0;
  double count = 0;
  for (std::size_t step = first; step < steps.size(); ++step) {
    total += (steps[step].*measure).value_or(0);
    count += steps[step].*measure ? 1 : 0;
  }
  return count == 0 ? std::nullopt : std::optional(total / count);
}

MeasuredRun measure_run(const Executor& executor, RunOptions options, std::span<const Input> truths,
                        const CommunitiesFormat& truth_format, const ReadListener& listener) {
  MeasuredRun measured{options.method.algorithm, {}};
  Run run(executor, executor, std::move(options), false, listener);
  run.open();
  if (truths.size() > 1 && truths.size() != run.steps_left()) {
    throw InputError(
        fmt::format("there are {} truth files for {} steps; give one for each step, or one for all",
                    truths.size(), run.steps_left()));
  }
  const VertexTable& table = run.engine().vertices();
  Assignments truth;
  Assignments before;
  while (run.look() != Outlook::kDone) {
    const StepRecord record = run.advance();
    if (record.index < truths.size())
      truth = read_communities(truths[record.index].open({}), truth_format, run.engine().names());
    const Cover cover = run.engine().by_slot().cover();
    const Agreement with_truth = compare_covers(executor, cover, cover_in(executor, table, truth));
    const Agreement with_before = compare_covers(executor, cover, cover_in(executor, table, before));
    measured.steps.push_back(
        {record.update_seconds, static_cast<double>(record.step.communities), record.step.modularity,
         with_truth.nmi ? with_truth.nmi : with_truth.overlapping_nmi, with_truth.ari,
         with_before.ari ? with_before.ari : with_before.overlapping_nmi, record.step.quality});
    before = assignments_of(executor, cover, table);
  }
  if (measured.steps.empty()) throw InputError("there are no rows to track; check the input");
  if (!truths.empty() && !measured.mean(&Measures::nmi)) {
    throw InputError(fmt::format(
        "{}: the truth has no vertex in common with the network; check its ids, and --truth-format",
        truths[0].name));
  }
  return measured;
}

}  // namespace shoal
