// The tables and charts of `shoal compare`.
#include <fmt/format.h>

#include "analysis/compare/comparison.hpp"
#include "analysis/report/page.hpp"
#include "io/bytes/paths.hpp"

namespace shoal {
namespace {

struct Measure {
  std::string_view column;
  std::string_view title;
  std::optional<double> Measures::*field;
  int decimals;
};

constexpr std::array kMeasures{
    Measure{"update_seconds", "Seconds a step", &Measures::seconds, 6},
    Measure{"modularity", "Modularity", &Measures::modularity, 6},
    Measure{"nmi", "NMI with the truth", &Measures::nmi, 6},
    Measure{"ari", "Adjusted Rand index with the truth", &Measures::ari, 6},
    Measure{"stability", "Agreement with the step before", &Measures::stability, 6},
    Measure{"communities", "Communities", &Measures::communities, 1},
};

std::string cell(std::optional<double> value, int decimals) {
  return value ? fmt::format("{:.{}f}", *value, decimals) : "";
}

// The first step is a static detection for every method, so its time stands apart.
Table summarise(const std::vector<MeasuredRun>& runs) {
  Table table{{"algorithm", "first_seconds"}};
  for (const Measure& measure : kMeasures) table[0].emplace_back(measure.column);
  table[0].insert(table[0].end(), {"last_modularity", "quality"});
  for (const MeasuredRun& run : runs) {
    table.push_back({run.algorithm, cell(run.steps[0].seconds, 6)});
    for (const Measure& measure : kMeasures) {
      table.back().push_back(
          cell(run.mean(measure.field, measure.field == &Measures::seconds ? 1 : 0), measure.decimals));
    }
    table.back().push_back(cell(run.steps.back().modularity, 6));
    table.back().push_back(cell(run.mean(&Measures::quality, 0), 6));
  }
  return table;
}

Table list_steps(const std::vector<MeasuredRun>& runs) {
  Table table{{"algorithm", "step"}};
  for (const Measure& measure : kMeasures) table[0].emplace_back(measure.column);
  table[0].emplace_back("quality");
  for (const MeasuredRun& run : runs) {
    for (std::size_t step = 0; step < run.steps.size(); ++step) {
      table.push_back({run.algorithm, std::to_string(step)});
      for (const Measure& measure : kMeasures)
        table.back().push_back(cell(run.steps[step].*measure.field, measure.decimals));
      table.back().push_back(cell(run.steps[step].quality, 6));
    }
  }
  return table;
}

nlohmann::json chart(const std::vector<MeasuredRun>& runs, const Measure& measure) {
  nlohmann::json series = nlohmann::json::array();
  for (const MeasuredRun& run : runs) {
    nlohmann::json points = nlohmann::json::array();
    for (std::size_t step = 0; step < run.steps.size(); step += run.steps.size() / 1000 + 1) {
      if (const std::optional<double> value = run.steps[step].*measure.field)
        points.push_back({step, *value});
    }
    series.push_back({{"name", run.algorithm}, {"points", points}});
  }
  const bool is_wide = measure.field == &Measures::seconds || measure.field == &Measures::communities;
  return {{"title", measure.title}, {"xLabel", "step"}, {"log", is_wide}, {"series", series}};
}

}  // namespace

Table write_comparison(const std::filesystem::path& folder, const std::string& input,
                       const std::vector<MeasuredRun>& runs) {
  Table summary = summarise(runs);
  nlohmann::json charts = nlohmann::json::array();
  for (const Measure& measure : kMeasures) charts.push_back(chart(runs, measure));
  write_page(
      folder / "compare.html", Page::kFigures,
      {{"title", "Methods compared"},
       {"introduction",
        fmt::format(
            "On {}. The table has means over {} steps; update_seconds leaves out the first. "
            "Where communities overlap, modularity is EQ, and NMI and stability are the overlapping NMI.",
            input, runs[0].steps.size())},
       {"table", summary},
       {"charts", charts}});
  write_file(folder / "compare_steps.csv", as_csv(list_steps(runs)));
  write_file(folder / "compare.csv", as_csv(summary));
  return summary;
}

}  // namespace shoal
