// The facts as the sections of the present format. run/state/README.md lists their fields.
#pragma once

#include <span>
#include <string_view>

#include "run/facts.hpp"

namespace shoal {

// What a section is about, which decides when it is loaded and whether the open step has one of its own.
enum class Subject : std::uint8_t { kInput, kOpenRows, kResults, kSteps };

struct FactSection {
  std::string_view name;
  std::uint32_t version;
  Subject subject;
  void (*serialize)(Archive&, Facts&);
  // The first fields of one that is loaded late, if they are needed before the input is read.
  void (*serialize_front)(Archive&, Facts&) = nullptr;
  // Null for a section that every state has.
  bool (*is_needed)(const Facts&) = nullptr;
  // Loads the version before, if there has been one.
  void (*read_former)(Archive&, Facts&) = nullptr;
};

std::span<const FactSection> fact_sections();

// There is one of these for each cohort of the window, oldest first.
inline constexpr std::string_view kCohortSection = "cohort";

// The caches. The first is the graph behind a filter, which the second counts on where there is one.
inline constexpr std::string_view kFilteredCache = "filtered";
inline constexpr std::string_view kMethodCache = "method";
inline constexpr std::string_view kCountsCache = "counts";

// In front of the names of sections that describe the end of the open step. All of those are caches.
inline constexpr std::string_view kOpenStepPrefix = "open.";

}  // namespace shoal
