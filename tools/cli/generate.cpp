#include "tools/cli/generate.hpp"

#include <fmt/format.h>

#include "io/text/strings.hpp"
#include "shoal/errors.hpp"
#include "tools/cli/commands.hpp"

namespace shoal::cli {
namespace {

constexpr std::string_view kLfrGroup = "lfr";
constexpr std::string_view kCallsGroup = "calls";

int run_generate(const Arguments& arguments) {
  const std::string& kind = arguments.operand("what to generate: lfr or calls");
  if (kind != kLfrGroup && kind != kCallsGroup)
    throw OptionError(fmt::format("cannot generate {}; choose lfr or calls", quote(kind)));
  for (const Flag& flag : generate_command().flags) {
    if (arguments.has(flag.name) && flag.group != kind && flag.group != Flag().group) {
      throw OptionError(fmt::format("{} is for `generate {}`", flag.name, flag.group));
    }
  }
  (kind == kLfrGroup ? generate_lfr : generate_calls)(arguments);
  return 0;
}

}  // namespace

Command generate_command() {
  const std::string lfr(kLfrGroup);
  const std::string calls(kCallsGroup);
  return {"generate",
          "Write a benchmark with known communities, or made-up call records",
          "KIND",
          "lfr or calls",
          {{"--out", "PATH", "A folder for lfr (default: lfr); a file for calls (default: standard output)"},
           {"--overwrite", "", "Replace what is already there"},
           {"--seed", "N", "Default 1"},
           {"--vertices", "N", "Default 1000", lfr},
           {"--steps", "N", "Default 10", lfr},
           {"--degree", "NUMBER", "Mean degree (default 15)", lfr},
           {"--max-degree", "N", "Default: twice the mean", lfr},
           {"--mixing", "SHARE", "Of edges that leave their community (default 0.2)", lfr},
           {"--min-community", "N", "Default 20", lfr},
           {"--max-community", "N", "Default: three times the least", lfr},
           {"--overlapping", "N", "Vertices in several communities (default 0)", lfr},
           {"--memberships", "N", "Communities of each of those (default 2)", lfr},
           {"--events", "KIND", "switch (default), birth-death, expand-contract or merge-split", lfr},
           {"--rate", "SHARE",
            "Of vertices that switch, or by which a community expands or contracts (default 0.1)", lfr},
           {"--gains", "N", "Births, expansions or merges a step (default 2)", lfr},
           {"--losses", "N", "Deaths, contractions or splits a step (default 2)", lfr},
           {"--people", "N", "Default 1000", calls},
           {"--rows", "N", "Default 20000", calls},
           {"--days", "N", "Default 30", calls},
           {"--start", "DATE", "Default 2024-03-01", calls},
           {"--truth", "FILE", "Also write each person's district at the end", calls},
           {"--truth-circles", "FILE", "Also write each person's circle at the end", calls},
           {"--threads", "N", "Default: OMP_NUM_THREADS, or all that this process may use", calls}},
          "shoal generate lfr --vertices 5000 --events merge-split --out lfr\n"
          "shoal generate calls --people 100000 --rows 5000000 --days 30 --out calls.csv",
          run_generate};
}

}  // namespace shoal::cli
