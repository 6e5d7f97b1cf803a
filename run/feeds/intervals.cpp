#include "run/feeds/intervals.hpp"

#include <map>

namespace shoal {

// An edge gets the sum of the rows that are left, since taking fractions away would leave a remnant.
Array<InputRow> Intervals::advance(std::span<const InputRow> beginning, Micros start) {
  const auto ends_of = [&](const InputRow& row) {
    return has_direction_ || row.source < row.target ? std::pair(row.source, row.target)
                                                     : std::pair(row.target, row.source);
  };
  Array<InputRow> changes;
  std::map<std::pair<Name, Name>, std::size_t> change_of;
  std::size_t kept = 0;
  for (const InputRow& row : lasting_) {
    if (row.until >= start) {
      lasting_[kept++] = row;
    } else if (change_of.try_emplace(ends_of(row), changes.size()).second) {
      changes.push_back(make_row(Op::kSetWeight, row.source, row.target, 0));
    }
  }
  lasting_.resize(kept);
  for (std::size_t i = 0; i < kept && !changes.empty(); ++i) {
    if (const auto change = change_of.find(ends_of(lasting_[i])); change != change_of.end())
      changes[change->second].weight += lasting_[i].weight;
  }
  lasting_.append(beginning);
  changes.append(beginning);
  return changes;
}

}  // namespace shoal
