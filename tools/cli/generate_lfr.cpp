#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "core/generators/lfr.hpp"
#include "parallel/executor.hpp"
#include "shoal/errors.hpp"
#include "tools/cli/generate.hpp"
#include "tools/cli/output.hpp"

namespace shoal::cli {
namespace {

constexpr std::array<std::string_view, 4> kEvolutions{"switch", "birth-death", "expand-contract",
                                                      "merge-split"};

LfrOptions lfr_options_from(const Arguments& arguments) {
  LfrOptions options;
  options.vertices = count_from(arguments, "--vertices", options.vertices, 10);
  options.degree = arguments.number("--degree", options.degree, 2, 1e4);
  options.max_degree =
      count_from(arguments, "--max-degree", static_cast<std::uint32_t>(2 * options.degree), 2);
  options.mixing = arguments.number("--mixing", options.mixing, 0, 1);
  options.min_community = count_from(arguments, "--min-community", options.min_community, 4);
  options.max_community = count_from(arguments, "--max-community", 3 * options.min_community, 4);
  options.overlapping = count_from(arguments, "--overlapping", 0, 0);
  options.memberships =
      static_cast<std::uint32_t>(arguments.whole("--memberships", options.memberships, 2, 16));
  options.rate = arguments.number("--rate", options.rate, 0, 1);
  options.gains = count_from(arguments, "--gains", options.gains, 0);
  options.losses = count_from(arguments, "--losses", options.losses, 0);
  options.seed = seed_from(arguments);
  const auto* evolution = std::ranges::find(kEvolutions, arguments.text("--events", "switch"));
  if (evolution == kEvolutions.end())
    throw OptionError(fmt::format("--events needs one of {}", fmt::join(kEvolutions, ", ")));
  options.evolution = static_cast<Evolution>(evolution - kEvolutions.begin());
  return options;
}

void write_lfr_step(const DynamicLfr& benchmark, const std::filesystem::path& folder,
                    const std::string& name) {
  Output edges(folder / "edges" / name);
  Output truth(folder / "truth" / name);
  truth.write("vertex community\n");
  for (Vertex v = 0; v < benchmark.neighbours().size(); ++v) {
    for (const Vertex u : benchmark.neighbours()[v]) {
      if (v < u) edges.write(fmt::format("{} {}\n", v, u));
    }
    for (const Label community : benchmark.communities().of(v))
      truth.write(fmt::format("{} {}\n", v, community));
  }
  edges.finish();
  truth.finish();
}

}  // namespace

void generate_lfr(const Arguments& arguments) {
  const std::size_t steps = arguments.whole("--steps", 10, 1, 10000);
  const std::filesystem::path folder = arguments.text("--out", "lfr");
  DynamicLfr benchmark(lfr_options_from(arguments));
  for (const char* part : {"edges", "truth"}) {
    refuse_to_replace(folder / part, arguments.has("--overwrite"));
    // Steps of a longer, earlier benchmark would be taken for this one's.
    std::error_code ignored;
    for (const auto& entry : std::filesystem::directory_iterator(folder / part, ignored)) {
      const std::string name = entry.path().filename();
      if (name.starts_with("step") && name.ends_with(".txt")) std::filesystem::remove(entry.path(), ignored);
    }
  }
  Table events{{"step", "event", "community", "other"}};
  for (std::size_t step = 0; step < steps; ++step) {
    Executor().stoppable(arguments.stop).check_stop();
    for (const PlantedEvent& event : step == 0 ? std::vector<PlantedEvent>() : benchmark.advance()) {
      events.push_back({std::to_string(step), event.kind, std::to_string(event.community),
                        event.other == kNone ? "" : std::to_string(event.other)});
    }
    write_lfr_step(benchmark, folder, fmt::format("step{:04}.txt", step));
  }
  write_file(folder / "events.csv", as_csv(events));
}

}  // namespace shoal::cli
