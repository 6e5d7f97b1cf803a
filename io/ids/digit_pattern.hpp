// The regular expressions of dialling plans, over digits only: classes, groups, |, ?, {m,n} and $. A general
// library takes longer to start one match than a whole row may take to read.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace shoal {

class DigitPattern {
 public:
  // The pattern must be well formed, with at most two groups that capture. An empty one matches nothing.
  explicit DigitPattern(std::string_view pattern);

  struct Match {
    std::size_t length = 0;
    // From 1. Empty if the group has taken no part.
    std::array<std::string_view, 3> groups{};
  };
  // At the front of the digits. Earlier alternatives and longer repeats go first, as in Perl.
  std::optional<Match> match_front(std::string_view digits) const;
  bool matches(std::string_view digits) const;
  std::size_t last_group() const { return groups_; }

 private:
  enum class Kind : std::uint8_t { kDigit, kFork, kJump, kMark, kEnd, kDone };
  struct Instruction {
    Kind kind;
    // A bit for each digit that fits, the distance to the other way, or the number of a mark.
    std::uint16_t value;
  };
  using Program = std::vector<Instruction>;
  using Marks = std::array<std::size_t, 6>;

  Program compile_choice(std::string_view& pattern);
  Program compile_atom(std::string_view& pattern);
  bool run(std::size_t step, std::string_view digits, std::size_t at, bool is_whole, Marks& marks) const;

  Program program_;
  std::uint16_t groups_ = 0;
};

}  // namespace shoal
