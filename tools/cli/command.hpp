// What a command of the shoal program is made of. It says what it takes, and main.cpp does the parsing,
// so the help text, the manual page and the shell completion come from one description.
#pragma once

#include <atomic>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace shoal::cli {

struct Flag {
  std::string name;
  // Empty for a switch.
  std::string value_name;
  std::string help;
  std::string group = "Options";
  // Given again for each value, or followed by any number of them.
  enum Count : std::uint8_t { kOnce, kRepeated, kList } count = kOnce;
};

// What was given on the command line.
struct Arguments {
  std::vector<std::string> operands;
  std::map<std::string, std::vector<std::string>> values;
  // Set by SIGINT and SIGTERM.
  const std::atomic<bool>* stop = nullptr;

  bool has(const std::string& flag) const { return values.contains(flag); }
  // Throws OptionError unless there is exactly one.
  const std::string& operand(std::string_view what) const;
  std::string text(const std::string& flag, const std::string& otherwise = "") const;
  std::optional<std::string> given(const std::string& flag) const {
    return has(flag) ? std::optional(text(flag)) : std::nullopt;
  }
  std::vector<std::string> texts(const std::string& flag) const;

  // Throws OptionError for a value that is not such a number.
  double number(const std::string& flag, double otherwise, double least, double most) const;
  std::size_t whole(const std::string& flag, std::size_t otherwise, std::size_t least,
                    std::size_t most) const;
};

struct Command {
  std::string name;
  std::string summary;
  // Empty if it takes no operands.
  std::string operand_name;
  std::string operand_help;
  std::vector<Flag> flags;
  std::string examples;
  // Returns the exit status.
  int (*run)(const Arguments&);
};

}  // namespace shoal::cli
