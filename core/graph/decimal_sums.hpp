// People write weights as decimals, and expect 86400 + 0.1 - 86400 - 0.1 to leave no edge. So sums are
// brought back to the decimal that they stand for, before their rounding can pile up.
#pragma once

namespace shoal {

double add_weight(double weight, double added);

// Negative if there is not that much.
double take_weight(double weight, double taken);

}  // namespace shoal
