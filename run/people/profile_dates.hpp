// Which steps of a log get a dated table of profiles.
#pragma once

#include <optional>
#include <string>

#include "io/time/period.hpp"

namespace shoal {

// A table's date is the start of a period, and it is of the last step that ends by then. So with days and
// weeks, Monday's table is of Sunday's step.
inline std::optional<std::string> date_of_table_after(Micros step_start, const Period& steps,
                                                      const Period& tables, Zone zone) {
  const Micros end = steps.step_end(step_start, zone);
  const Micros due = tables.step_end(tables.step_start(end - 1, zone), zone);
  if (steps.step_end(end, zone) <= due) return std::nullopt;
  return zone.format(due).substr(0, 10);
}

// The latest date that the table of a step before this one can have.
inline std::string last_date_of_table_before(Micros step_start, const Period& steps, Zone zone) {
  return zone.format(steps.step_end(step_start, zone) - 1).substr(0, 10);
}

}  // namespace shoal
