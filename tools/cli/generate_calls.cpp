#include <fmt/format.h>

#include "analysis/generate/generated_files.hpp"
#include "io/time/calendar_text.hpp"
#include "parallel/topology.hpp"
#include "shoal/errors.hpp"
#include "tools/cli/generate.hpp"
#include "tools/cli/output.hpp"

namespace shoal::cli {

void generate_calls(const Arguments& arguments) {
  CallOptions options;
  options.people = count_from(arguments, "--people", options.people, 20);
  options.calls = arguments.whole("--rows", options.calls, 1, std::size_t{1} << 44);
  options.days = static_cast<std::uint32_t>(arguments.whole("--days", options.days, 1, 36500));
  options.seed = seed_from(arguments);
  const std::optional<CalendarTime> start = parse_calendar_time(arguments.text("--start", "2024-03-01"));
  if (!start || start->order_is_open || !start->wall_time() || start->clock != 0)
    throw OptionError("--start needs a date such as 2024-03-01");
  const Executor executor =
      make_executor({static_cast<int>(arguments.whole("--threads", 0, 1, kMostThreads))})
          .stoppable(arguments.stop);
  const std::string path = arguments.text("--out", "-");
  std::vector<std::string> paths{path};
  for (const char* flag : {"--truth", "--truth-circles"}) {
    if (!arguments.has(flag)) continue;
    if (std::ranges::count(paths, arguments.text(flag)) > 0)
      throw OptionError(std::string(flag) + " needs a file of its own");
    paths.push_back(arguments.text(flag));
  }
  for (const std::string& each : paths) refuse_to_replace(each, arguments.has("--overwrite"));
  Output output(path);
  write_calls(executor, options, *start->wall_time(), [&](std::string_view text) { output.write(text); });
  for (const std::string flag : {"--truth", "--truth-circles"}) {
    if (!arguments.has(flag)) continue;
    Output truth(arguments.text(flag));
    write_call_truth(options, flag != "--truth", [&](std::string_view text) { truth.write(text); });
    truth.finish();
  }
  output.finish();
}

}  // namespace shoal::cli
