// The tables and charts of `shoal bench`.
#include <fmt/format.h>

#include <map>

#include "analysis/report/page.hpp"
#include "analysis/scaling/scaling.hpp"
#include "io/bytes/paths.hpp"

namespace shoal {
namespace {

Table tabulate_points(const std::vector<ScalingPoint>& points, bool totals_only) {
  Table table{
      {"scaling", "stage", "phase", "threads", "edges", "seconds", "speedup", "efficiency", "serial_share"}};
  for (const auto& [scaling, threads, edges, timing, speedup] : points) {
    if (totals_only && timing.phase != "total") continue;
    table.push_back({scaling, timing.stage, timing.phase, std::to_string(threads), std::to_string(edges),
                     fmt::format("{:.6f}", timing.times.seconds), fmt::format("{:.3f}", speedup),
                     fmt::format("{:.3f}", speedup / threads),
                     fmt::format("{:.4f}", timing.times.serial_seconds / timing.times.seconds)});
  }
  return table;
}

nlohmann::json charts_of(const std::vector<ScalingPoint>& points) {
  const int most = points.back().threads;
  std::map<std::string, std::map<std::string, nlohmann::json>> lines;
  for (const ScalingPoint& point : points) {
    lines[fmt::format("Speed-up of {}, {} scaling", point.timing.stage, point.scaling)][point.timing.phase]
        .push_back({point.threads, point.speedup});
  }
  nlohmann::json charts = nlohmann::json::array();
  for (auto& [title, phases] : lines) {
    nlohmann::json series = nlohmann::json::array();
    series.push_back({{"name", "total"}, {"points", phases.extract("total").mapped()}});
    for (const auto& [phase, line] : phases) series.push_back({{"name", phase}, {"points", line}});
    series.push_back({{"name", "ideal"}, {"guide", true}, {"points", {{1, 1}, {most, most}}}});
    charts.push_back({{"title", title}, {"xLabel", "threads"}, {"series", series}});
  }
  return charts;
}

}  // namespace

Table tabulate_projections(std::span<const Projection> projections) {
  Table table{{"job", "cores", "work_seconds", "serial_seconds", "loops", "barrier_microseconds",
               "one_thread_seconds", "projected_seconds", "projected_speedup", "disk_seconds"}};
  const auto seconds = [](double value) { return fmt::format("{:.4f}", value); };
  for (const Projection& one : projections) {
    table.push_back({one.job, std::to_string(one.cores), seconds(one.span.work), seconds(one.span.serial),
                     std::to_string(one.span.loops), fmt::format("{:g}", 1e6 * one.barrier_seconds),
                     seconds(one.one_thread_seconds()), seconds(one.span.projected),
                     fmt::format("{:.1f}", one.speedup()), seconds(one.waiting_seconds)});
  }
  return table;
}

Table write_scaling(const std::filesystem::path& folder, const std::vector<ScalingPoint>& points,
                    std::span<const Projection> projections) {
  Table totals = tabulate_points(points, true);
  if (projections.empty()) {
    remove_if_there(folder / "projection.csv");
  } else {
    write_file(folder / "projection.csv", as_csv(tabulate_projections(projections)));
  }
  write_page(
      folder / "scaling.html", Page::kFigures,
      {{"title", "Scaling"},
       {"introduction",
        "Strong scaling keeps the graph as it is. Weak scaling gives each thread one copy of it and one "
        "batch's worth of changes. The serial share is the part of the time spent outside parallel loops."},
       {"table", totals},
       {"charts", charts_of(points)}});
  write_file(folder / "scaling.csv", as_csv(tabulate_points(points, false)));
  return totals;
}

}  // namespace shoal
