#include "analysis/generate/generated_files.hpp"

#include <fmt/compile.h>

#include "io/bytes/paths.hpp"
#include "io/text/csv.hpp"
#include "parallel/loops.hpp"

namespace shoal {
namespace {

void write_lfr_step(const DynamicLfr& benchmark, const std::filesystem::path& folder,
                    const std::string& name) {
  std::string edges;
  std::string truth = "vertex community\n";
  for (Vertex v = 0; v < benchmark.neighbours().size(); ++v) {
    for (const Vertex u : benchmark.neighbours()[v]) {
      if (v < u) edges += fmt::format("{} {}\n", v, u);
    }
    for (const Label community : benchmark.communities().of(v)) truth += fmt::format("{} {}\n", v, community);
  }
  write_file(folder / "edges" / name, edges);
  write_file(folder / "truth" / name, truth);
}

// Steps of a longer, earlier benchmark would be taken for this one's.
void remove_steps(const std::filesystem::path& folder) {
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(folder, ignored)) {
    const std::string name = entry.path().filename();
    if (name.starts_with("step") && name.ends_with(".txt")) std::filesystem::remove(entry.path(), ignored);
  }
}

}  // namespace

void write_calls(const Executor& executor, const CallOptions& options, Micros start, const TextSink& write) {
  std::vector<std::string> dates;
  for (std::uint32_t day = 0; day <= options.days; ++day)
    dates.push_back(Zone().format(start + day * kDay).substr(0, 10));
  const CallModel model(options);
  write("caller,callee,timestamp,duration\n");
  const std::size_t round = 16 * executor.grain(kLightGrain) * static_cast<std::size_t>(executor.threads());
  for (std::size_t first = 0; first < options.calls; first += round) {
    const auto text = collect<char>(
        executor, std::min(round, options.calls - first), kLightGrain, [&](Range range, Array<char>& out) {
          std::array<char, 96> line{};
          for (std::size_t i = range.begin; i < range.end; ++i) {
            const Call call = model.call(first + i);
            // No country has the code 999.
            const char* end =
                fmt::format_to(line.data(), FMT_COMPILE("+999{:09},+999{:09},{}T{:02}:{:02}:{:02}Z,{}\n"),
                               model.subscriber_number(call.caller), model.subscriber_number(call.callee),
                               dates[static_cast<std::size_t>(call.second / 86400)], call.second / 3600 % 24,
                               call.second / 60 % 60, call.second % 60, call.duration);
            out.append({line.cbegin(), end});
          }
        });
    write({text.data(), text.size()});
  }
}

void write_call_truth(const CallOptions& options, bool of_circles, const TextSink& write) {
  const CallModel model(options);
  std::string text = "vertex,community\n";
  for (Vertex person = 0; person < options.people; ++person) {
    const Vertex first = of_circles ? model.last_circle_of(person) : model.last_area_of(person);
    if (first != kNone) text += fmt::format("+999{:09},{}\n", model.subscriber_number(person), first);
    if (person % kLightGrain == 0) write(std::exchange(text, {}));
  }
  write(text);
}

void write_lfr(const Executor& executor, const LfrOptions& options, std::size_t steps,
               const std::filesystem::path& folder) {
  DynamicLfr benchmark(options);
  for (const char* part : {"edges", "truth"}) {
    make_folder(folder / part);
    remove_steps(folder / part);
  }
  Table events{{"step", "event", "community", "other"}};
  for (std::size_t step = 0; step < steps; ++step) {
    executor.check_stop();
    for (const PlantedEvent& event : step == 0 ? std::vector<PlantedEvent>() : benchmark.advance()) {
      events.push_back({std::to_string(step), event.kind, std::to_string(event.community),
                        event.other == kNone ? "" : std::to_string(event.other)});
    }
    write_lfr_step(benchmark, folder, fmt::format("step{:04}.txt", step));
  }
  write_file(folder / "events.csv", as_csv(events));
}

}  // namespace shoal
