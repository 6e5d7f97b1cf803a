#include "analysis/report/report.hpp"

#include <fmt/format.h>

#include "parallel/topology.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/progress.hpp"
#include "tools/cli/run_flags.hpp"

namespace shoal::cli {
namespace {

int run_report(const Arguments& arguments) {
  const std::filesystem::path folder = arguments.operand("one result folder");
  const std::filesystem::path page = arguments.text("--out", folder / "report.html");
  write_report(make_executor().stoppable(arguments.stop), folder, page, attributes_from(arguments));
  Progress(arguments.has("--quiet")).say(fmt::format("the report is {}", page.string()));
  return 0;
}

}  // namespace

Command report_command() {
  return {"report",
          "Write an HTML report on a result folder",
          "FOLDER",
          "The --out of a run",
          {{"--out", "FILE", "Default: report.html in that folder"},
           attributes_flag(),
           {"--quiet", "", "Print errors only"}},
          "shoal report results",
          run_report};
}

}  // namespace shoal::cli
