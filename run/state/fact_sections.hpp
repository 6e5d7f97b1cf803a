// The facts as the sections of the present format. docs/state-format.md lists their fields.
#pragma once

#include <span>
#include <string_view>

#include "run/facts.hpp"

namespace shoal {

struct FactSection {
  std::string_view name;
  std::uint32_t version;
  void (*serialize)(Archive&, Facts&);
  // Null for a section that every state has.
  bool (*is_needed)(const Facts&) = nullptr;
};

std::span<const FactSection> fact_sections();

// The caches. The first is the graph behind a filter, which the second counts on where there is one.
// There is one of these for each cohort of the window, oldest first.
inline constexpr std::string_view kCohortSection = "cohort";

inline constexpr std::string_view kFilteredCache = "filtered";
inline constexpr std::string_view kMethodCache = "method";
inline constexpr std::string_view kCountsCache = "counts";

}  // namespace shoal
