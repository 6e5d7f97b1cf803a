// The manual page and the shell completions, made from the commands' own descriptions.
#include <fmt/format.h>

#include "core/algorithms/registry.hpp"
#include "io/text/strings.hpp"
#include "run/version.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/output.hpp"

namespace shoal::cli {
namespace {

std::string roff(std::string_view text) {
  std::string out = "\\&";
  for (const char c : text) out += c == '-' ? "\\-" : std::string(1, c);
  return out;
}

std::string manual_page() {
  std::string page = fmt::format(
      ".TH SHOAL 1 \"\" \"shoal {}\"\n.SH NAME\nshoal \\- find the communities of a changing network and "
      "follow them through time\n"
      ".SH SYNOPSIS\n.B shoal\n.I command\n[\\fIoptions\\fR]\n.SH COMMANDS\n",
      kVersion);
  for (const Command& command : all_commands()) {
    page += fmt::format(".SS shoal {} {}\n{}.\n.TP\n.I {}\n{}\n", command.name, command.operand_name,
                        roff(command.summary), command.operand_name, roff(command.operand_help));
    for (const Flag& flag : command.flags)
      page +=
          fmt::format(".TP\n\\fB{}\\fR \\fI{}\\fR\n{}\n", roff(flag.name), flag.value_name, roff(flag.help));
    page += fmt::format(".PP\n.nf\n{}\n.fi\n", roff(command.examples));
  }
  return page +
         ".SH EXIT STATUS\n0 when done, 1 for bad input or a failed run, and 2 for bad usage.\n"
         ".SH ENVIRONMENT\n.TP\n.B TMPDIR\nWhere the rows of a large log wait for their step.\n"
         ".TP\n.B OMP_NUM_THREADS, OMP_THREAD_LIMIT, OMP_PLACES, OMP_PROC_BIND\n"
         "The default number of threads, the most, and where they run, as in OpenMP.\n";
}

std::string bash_completion() {
  std::string names;
  std::string cases;
  for (const Command& command : all_commands()) {
    names += command.name + " ";
    cases += fmt::format("    {}) words=\"--help", command.name);
    for (const Flag& flag : command.flags) cases += " " + flag.name;
    cases += "\" ;;\n";
  }
  std::string algorithms;
  for (const AlgorithmEntry& entry : algorithm_table()) algorithms += fmt::format("{} ", entry.name);
  return fmt::format(R"sh(_shoal() {{
  local current=${{COMP_WORDS[COMP_CWORD]}} words=
  case ${{COMP_WORDS[1]}} in
{}  esac
  [[ $current == -* ]] || words=
  ((COMP_CWORD == 1)) && words="{}help --help --version"
  [[ ${{COMP_WORDS[COMP_CWORD - 1]}} == --algorithm ]] && words="{}"
  COMPREPLY=($(compgen -W "$words" -- "$current"))
}}
complete -o default -F _shoal shoal
)sh",
                     cases, names, algorithms);
}

int run_manual(const Arguments& arguments) {
  const std::string& kind = arguments.operand("what to print: man or bash");
  if (kind != "man" && kind != "bash")
    throw OptionError(fmt::format("there is no manual as {}; choose man or bash", quote(kind)));
  print(kind == "man" ? manual_page() : bash_completion());
  return 0;
}

}  // namespace

Command manual_command() {
  return {"manual",  "Print the manual page or the shell completion",
          "KIND",    "man or bash",
          {},        "shoal manual man | man -l -\nsource <(shoal manual bash)",
          run_manual};
}

}  // namespace shoal::cli
