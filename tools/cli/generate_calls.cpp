#include <fmt/compile.h>
#include <fmt/format.h>

#include "core/generators/calls.hpp"
#include "io/time/calendar_text.hpp"
#include "parallel/loops.hpp"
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
  std::vector<std::string> dates;
  for (std::uint32_t day = 0; day <= options.days; ++day)
    dates.push_back(Zone().format(*start->wall_time() + day * kDay).substr(0, 10));

  const CallModel model(options);
  const Executor executor =
      make_executor(static_cast<int>(arguments.whole("--threads", 0, 1, 4096))).stoppable(arguments.stop);
  const std::string path = arguments.text("--out", "-");
  refuse_to_replace(path, arguments.has("--overwrite"));
  Output output(path);
  output.write("caller,callee,timestamp,duration\n");
  const std::size_t round = 16 * kLightGrain * static_cast<std::size_t>(executor.threads());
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
    output.write({text.data(), text.size()});
  }
  output.finish();
}

}  // namespace shoal::cli
