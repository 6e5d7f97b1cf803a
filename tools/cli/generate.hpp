// The kinds of `shoal generate`.
#pragma once

#include "tools/cli/command.hpp"

namespace shoal::cli {

void generate_lfr(const Arguments& arguments);
void generate_calls(const Arguments& arguments);

inline constexpr std::size_t kMostPeople = 1'000'000'000;

inline std::uint32_t count_from(const Arguments& arguments, const std::string& flag, std::uint32_t otherwise,
                                std::size_t least) {
  return static_cast<std::uint32_t>(arguments.whole(flag, otherwise, least, kMostPeople));
}

inline std::uint64_t seed_from(const Arguments& arguments) {
  return arguments.whole("--seed", 1, 0, std::size_t{1} << 53);
}

}  // namespace shoal::cli
