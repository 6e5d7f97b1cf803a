#include "analysis/score/score.hpp"

#include <fmt/format.h>

#include "tools/cli/commands.hpp"
#include "tools/cli/output.hpp"
#include "tools/cli/progress.hpp"
#include "tools/cli/run_flags.hpp"

namespace shoal::cli {
namespace {

int run_score(const Arguments& arguments) {
  ScoreRequest request{.graph = run_options_from(arguments, false), .directed = arguments.has("--directed")};
  request.graph.inputs = inputs_from(arguments.texts("--graph"));
  request.membership =
      communities_in(arguments.operand("one membership file"), {"", request.graph.read.verbatim_ids});
  if (arguments.has("--truth"))
    request.truth = communities_in(arguments.text("--truth"), truth_format_from(arguments));

  Progress progress(arguments.has("--quiet"));
  const Executor executor = make_executor(request.graph.machine).stoppable(arguments.stop);
  std::string json;
  Table table;
  for (const Score& score : score_communities(executor, request, progress.read_listener())) {
    const std::string shown = fmt::format("{:.{}f}", score.value, score.is_count ? 0 : 6);
    json += fmt::format("{}\"{}\": {}", json.empty() ? "" : ", ", score.name,
                        score.is_count ? shown : fmt::format("{:#}", score.value));
    table.push_back({score.name, shown});
  }
  progress.clear();
  print(arguments.has("--json") ? "{" + json + "}\n" : aligned(table));
  return 0;
}

}  // namespace

Command score_command() {
  Command command{
      "score",
      "Score communities against a graph or the truth",
      "MEMBERSHIP",
      "A membership.csv, or any file in the form of a truth",
      {{"--graph", "FILE", "For modularity, EQ, permanence, conductance and connectivity", "Options",
        Flag::kRepeated},
       {"--truth", "FILE", "For NMI, ARI and overlapping NMI"},
       truth_format_flag(),
       {"--objective", "NAME", "For the quality: modularity (default), cpm, directed or bipartite"},
       {"--circles", "", "The quality is that of --circles"},
       {"--bipartite", "", "Sources and targets are different things, even where their ids are the same"},
       {"--resolution", "NUMBER", "Of the objective (default 1)"},
       {"--directed", "", "Modularity with each edge pointing from its source to its target"},
       {"--json", "", "Print one JSON object"},
       {"--quiet", "", "Print only the scores and errors"}},
      "shoal score results/membership.csv --graph graph.txt --truth labels.txt --json",
      run_score};
  using enum OptionGroup;
  add_run_flags(command, {kColumns, kFiles, kFilter, kMachine});
  return command;
}

}  // namespace shoal::cli
