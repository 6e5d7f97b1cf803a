#include "analysis/questions/questions.hpp"
#include "io/text/numbers.hpp"
#include "io/text/strings.hpp"
#include "parallel/topology.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/output.hpp"
#include "tools/cli/run_flags.hpp"

namespace shoal::cli {
namespace {

int run_show(const Arguments& arguments) {
  if (arguments.operands.size() > 1)
    throw OptionError("name one result folder; an id goes after --vertex, and a community after --community");
  const std::filesystem::path folder = arguments.operand("one result folder");
  Question question{.vertex = arguments.given("--vertex"),
                    .new_groups = arguments.has("--new-groups"),
                    .at = arguments.given("--at"),
                    .since = arguments.given("--since"),
                    .attributes = attributes_from(arguments)};
  if (const std::optional<std::string> id = arguments.given("--community")) {
    question.community = parse_digits(*id);
    if (!question.community)
      throw OptionError("--community needs the number of a community, not " + quote(*id));
  }
  if (arguments.has("--top")) question.top = arguments.whole("--top", 0, 1, std::size_t{1} << 32);
  const Answer found = answer(make_executor().stoppable(arguments.stop), folder, question);
  print(arguments.has("--json") ? found.json : found.text);
  return 0;
}

}  // namespace

Command show_command() {
  return {
      "show",
      "Ask the results what changed, about a vertex or a community, or which groups are new",
      "FOLDER",
      "The --out of a run",
      {{"--vertex", "ID", "Its community and those above, who is in that, and where it has been",
        "Questions (default: what changed)"},
       {"--community", "N", "Its members, key members, parts, joiners, leavers and ancestry",
        "Questions (default: what changed)"},
       {"--new-groups", "", "Tight groups whose members were not together before",
        "Questions (default: what changed)"},
       {"--at", "WHEN", "A date or a step (default: the last)"},
       {"--since", "WHEN", "A date or a step (default: that one step, or for new groups seven)"},
       {"--top", "N",
        "How many changes, events or groups to list (default: a screenful, or 100 with --json)"},
       attributes_flag(),
       {"--json", "", "The answer as JSON, with every member"}},
      "shoal show results\nshoal show results --since 2024-03-25\nshoal show results --vertex +999636126173\n"
      "shoal show results --community 3 --at 2024-03-20\nshoal show results --new-groups --since 2024-03-25 "
      "--top 5",
      run_show};
}

}  // namespace shoal::cli
