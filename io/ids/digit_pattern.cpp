#include "io/ids/digit_pattern.hpp"

#include <utility>

#include "io/text/strings.hpp"

namespace shoal {
namespace {

constexpr std::uint16_t kAnyDigit = 0x3FF;

bool take_text(std::string_view& pattern, std::string_view text) {
  if (!pattern.starts_with(text)) return false;
  pattern.remove_prefix(text.size());
  return true;
}

int take_digit(std::string_view& pattern) { return std::exchange(pattern, pattern.substr(1))[0] - '0'; }

// The least and the most times.
std::pair<std::size_t, std::size_t> take_repeats(std::string_view& pattern) {
  const auto take_count = [&] {
    std::size_t count = 0;
    while (is_digit(pattern[0])) count = 10 * count + static_cast<std::size_t>(take_digit(pattern));
    return count;
  };
  if (take_text(pattern, "?")) return {0, 1};
  if (!take_text(pattern, "{")) return {1, 1};
  const std::size_t least = take_count();
  const std::size_t most = take_text(pattern, ",") ? take_count() : least;
  take_text(pattern, "}");
  return {least, most};
}

}  // namespace

DigitPattern::DigitPattern(std::string_view pattern) {
  program_ = pattern.empty() ? Program{{Kind::kDigit, 0}} : compile_choice(pattern);
  program_.push_back({Kind::kDone, 0});
}

DigitPattern::Program DigitPattern::compile_choice(std::string_view& pattern) {
  Program first;
  while (!pattern.empty() && pattern[0] != '|' && pattern[0] != ')') {
    const Program atom = compile_atom(pattern);
    const auto [least, most] = take_repeats(pattern);
    for (std::size_t copy = 0; copy < most; ++copy) {
      if (copy >= least)
        first.push_back({Kind::kFork, static_cast<std::uint16_t>((most - copy) * (atom.size() + 1))});
      first.insert(first.end(), atom.begin(), atom.end());
    }
  }
  if (!take_text(pattern, "|")) return first;
  const Program others = compile_choice(pattern);
  first.insert(first.begin(), {Kind::kFork, static_cast<std::uint16_t>(first.size() + 2)});
  first.push_back({Kind::kJump, static_cast<std::uint16_t>(others.size() + 1)});
  first.insert(first.end(), others.begin(), others.end());
  return first;
}

DigitPattern::Program DigitPattern::compile_atom(std::string_view& pattern) {
  if (take_text(pattern, "$")) return {{Kind::kEnd, 0}};
  if (take_text(pattern, "\\d")) return {{Kind::kDigit, kAnyDigit}};
  if (take_text(pattern, "(")) {
    const std::uint16_t group = take_text(pattern, "?:") ? 0 : ++groups_;
    Program inner = compile_choice(pattern);
    take_text(pattern, ")");
    if (group == 0) return inner;
    inner.insert(inner.begin(), {Kind::kMark, static_cast<std::uint16_t>(2 * group)});
    inner.push_back({Kind::kMark, static_cast<std::uint16_t>(2 * group + 1)});
    return inner;
  }
  if (!take_text(pattern, "[")) return {{Kind::kDigit, static_cast<std::uint16_t>(1 << take_digit(pattern))}};
  int digits = 0;
  while (!take_text(pattern, "]")) {
    const int low = take_digit(pattern);
    digits |= (2 << (take_text(pattern, "-") ? take_digit(pattern) : low)) - (1 << low);
  }
  return {{Kind::kDigit, static_cast<std::uint16_t>(digits)}};
}

// The first mark is where the match ends.
bool DigitPattern::run(std::size_t step, std::string_view digits, std::size_t at, bool is_whole,
                       Marks& marks) const {
  for (;; ++step) {
    const auto [kind, value] = program_[step];
    switch (kind) {
      case Kind::kDigit:
        if (at == digits.size() || (value >> (digits[at++] - '0') & 1) == 0) return false;
        break;
      case Kind::kFork:
        if (run(step + 1, digits, at, is_whole, marks)) return true;
        [[fallthrough]];
      case Kind::kJump:
        step += value - 1U;
        break;
      case Kind::kMark:
        if (!run(step + 1, digits, at, is_whole, marks)) return false;
        marks[value] = at;
        return true;
      case Kind::kEnd:
        if (at != digits.size()) return false;
        break;
      case Kind::kDone:
        marks[0] = at;
        return !is_whole || at == digits.size();
    }
  }
}

std::optional<DigitPattern::Match> DigitPattern::match_front(std::string_view digits) const {
  Marks marks{};
  if (!run(0, digits, 0, false, marks)) return std::nullopt;
  const auto group = [&](std::size_t mark) {
    return digits.substr(marks[mark], marks[mark + 1] - marks[mark]);
  };
  return Match{marks[0], {"", group(2), group(4)}};
}

bool DigitPattern::matches(std::string_view digits) const {
  Marks marks{};
  return run(0, digits, 0, true, marks);
}

}  // namespace shoal
