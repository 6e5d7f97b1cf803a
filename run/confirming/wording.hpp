// The evidence for a confirmed change, in counts that a person can check against the log.
#pragma once

#include "io/results/step_record.hpp"
#include "run/confirming/day_scale.hpp"

namespace shoal {

// `scale` must be at the end of the step that has confirmed them.
std::vector<ConfirmedRow> put_into_words(std::span<const confirm::Confirmation> confirmed,
                                         const DayScale& scale);

}  // namespace shoal
