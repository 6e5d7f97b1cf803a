#include "tools/cli/suggestions.hpp"

#include <fmt/format.h>

#include "io/text/strings.hpp"
#include "shoal/errors.hpp"

namespace shoal::cli {
namespace {

std::string suggestion(std::string_view word, const std::vector<std::string>& known,
                       std::string_view prefix = "") {
  const std::string closest = closest_word(lower_case(word), known);
  return closest.empty() ? "" : fmt::format("; did you mean {}{}?", prefix, closest);
}

[[noreturn]] void refuse_flag(const std::string& name, const Command& command,
                              std::span<const Command> commands) {
  std::vector<std::string> known{"help"};
  for (const Flag& flag : command.flags) known.push_back(flag.name.substr(2));
  std::string advice =
      suggestion(name.substr(std::min(name.size(), name.find_first_not_of('-'))), known, "--");
  const auto other = std::ranges::find_if(
      commands, [&](const Command& any) { return std::ranges::count(any.flags, name, &Flag::name) > 0; });
  if (other != commands.end()) advice = fmt::format(", which is for `shoal {}`{}", other->name, advice);
  throw OptionError(fmt::format("{} has no flag {}{}", command.name, printable(name), advice));
}

}  // namespace

void check_spelling(std::span<const std::string> words, std::span<const Command> commands) {
  if (words.empty() || words[0].starts_with('-')) return;
  const auto command = std::ranges::find(commands, words[0], &Command::name);
  if (command == commands.end()) {
    std::vector<std::string> known{"help"};
    for (const Command& any : commands) known.push_back(any.name);
    throw OptionError(fmt::format("there is no command {}{}", quote(words[0]), suggestion(words[0], known)));
  }
  for (std::size_t i = 1; i < words.size() && words[i] != "--"; ++i) {
    const std::string& word = words[i];
    if (word == "--help" || word == "-h") return;
    if (!word.starts_with('-') || word.size() < 2 || (!is_letter(word[1]) && word[1] != '-')) continue;
    const bool is_short_out = word.starts_with("-o") && word != "-out" && word != "-overwrite";
    const std::string name = is_short_out ? "--out" : word.substr(0, word.find('='));
    const auto flag = std::ranges::find(command->flags, name, &Flag::name);
    if (flag == command->flags.end()) refuse_flag(name, *command, commands);
    if (!flag->value_name.empty() && (word == name || word == "-o")) ++i;
  }
}

}  // namespace shoal::cli
