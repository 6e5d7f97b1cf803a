// Parses the command line, runs a command, and turns errors into messages and exit statuses.
#include <CLI/CLI.hpp>
#include <csignal>
#include <cstdio>

#include "io/text/strings.hpp"
#include "parallel/executor.hpp"
#include "run/version.hpp"
#include "shoal/errors.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/heap.hpp"
#include "tools/cli/memory_watch.hpp"
#include "tools/cli/suggestions.hpp"

namespace shoal::cli {
namespace {

constexpr int kFailed = 1;
constexpr int kBadUsage = 2;

// A signal handler can reach nothing but a static.
std::atomic<bool>& stop_flag() {
  static std::atomic<bool> flag = false;
  return flag;
}

void handle_signals() {
  struct sigaction action {};
  action.sa_handler = [](int) { stop_flag() = true; };
  // A second signal ends the process at once.
  action.sa_flags = static_cast<int>(SA_RESETHAND);
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  // A limit on file size is then an error like a full disk.
  (void)std::signal(SIGXFSZ, SIG_IGN);
}

std::string examples_text(const std::string& examples) {
  std::string text = "Examples:";
  for (const std::string& line : split(examples, '\n')) text += "\n  " + line;
  return text;
}

void declare(CLI::App& app, const Command& command, Arguments& arguments) {
  CLI::App* parser =
      app.add_subcommand(command.name, command.summary)->footer(examples_text(command.examples));
  if (!command.operand_name.empty())
    parser->add_option(command.operand_name, arguments.operands, command.operand_help)->type_name("");
  for (const Flag& flag : command.flags) {
    std::function<void(const std::vector<std::string>&)> keep = [&](const auto& values) {
      arguments.values[flag.name] = values;
    };
    CLI::Option* option = nullptr;
    if (flag.value_name.empty()) {
      option = parser->add_flag_callback(
          flag.name, [keep] { keep({"true"}); }, flag.help);
    } else if (flag.count != Flag::kOnce) {
      option = parser->add_option_function(flag.name, keep, flag.help)
                   ->allow_extra_args(flag.count == Flag::kList);
    } else {
      option = parser->add_option_function<std::string>(
          flag.name == "--out" ? "-o,--out" : flag.name, [keep](const std::string& value) { keep({value}); },
          flag.help);
    }
    option->group(flag.group)->type_name(flag.value_name);
  }
}

int report(const std::string& message, int status) {
  (void)std::fprintf(stderr, "shoal: %s\n", message.c_str());
  return status;
}

int run(std::vector<std::string> words) {
  const std::vector<Command> commands = all_commands();
  CLI::App app("Shoal finds the communities of a changing network and follows them through time.", "shoal");
  app.set_version_flag("--version", "shoal " + std::string(kVersion));
  app.footer(examples_text(commands.front().examples) + "\n\n`shoal help COMMAND` has a command's options.");
  app.require_subcommand(0, 1);
  Arguments arguments;
  arguments.stop = &stop_flag();
  for (const Command& command : commands) declare(app, command, arguments);

  if (!words.empty() && words[0] == "help") {
    words.erase(words.begin());
    if (!words.empty() && words[0] == "help") words.clear();
    words.emplace_back("--help");
  }
  const auto help_hint = [&] {
    const bool is_command = !words.empty() && std::ranges::count(commands, words[0], &Command::name) > 0;
    return "\nSee `shoal " + (is_command ? words[0] + " " : "") + "--help`.";
  };
  try {
    check_spelling(words, commands);
    // The parser takes them from the back.
    app.parse(std::vector(words.rbegin(), words.rend()));
    for (const Command& command : commands) {
      if (app.got_subcommand(command.name)) return command.run(arguments);
    }
    (void)std::fputs(app.help().c_str(), stderr);
    return kBadUsage;
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ParseError& error) {
    return report(error.what() + help_hint(), kBadUsage);
  } catch (const OptionError& error) {
    return report(error.what() + help_hint(), kBadUsage);
  }
}

}  // namespace
}  // namespace shoal::cli

int main(int count, char** words) {
  using namespace shoal::cli;
  try {
    handle_signals();
    keep_freed_pages(1);
    start_heap_on_huge_pages();
    const std::jthread watch = watch_memory(kFailed);
    return run({words + std::min(count, 1), words + count});
  } catch (const shoal::Interrupted&) {
    return report("stopped on request; nothing was changed", kFailed);
  } catch (const std::bad_alloc&) {
    (void)std::fprintf(stderr, "shoal: out of memory; %s\n", kOutOfMemoryAdvice);
    return kFailed;
  } catch (const std::exception& error) {
    return report(error.what(), kFailed);
  }
}
