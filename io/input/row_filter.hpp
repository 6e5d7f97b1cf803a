// Rows that are sound and yet do not count: those of excluded ids, and a call's record in a second person's
// file.
#pragma once

#include <map>
#include <tuple>

#include "io/table/read_options.hpp"
#include "io/table/rows.hpp"

namespace shoal {

class RowFilter {
 public:
  // Throws InputError if a list cannot be read.
  RowFilter(const ReadOptions& options, Names& names);

  // `is_personal` is for a file of one person's calls, whose blocks must come in order. Others may come from
  // several threads at once.
  void apply(RowBlock& block, bool is_table, bool is_personal);

  // Ascending.
  std::span<const Name> excluded() const { return excluded_; }

  // Those that were given one by one, and that no row has had.
  std::vector<std::string> unmet_ids() const;

 private:
  bool is_excluded(const InputRow& row);
  bool is_mirrored(const InputRow& row);

  Array<Name> excluded_;
  Array<std::uint8_t> met_;
  std::vector<std::pair<std::string, std::vector<Name>>> given_;
  // By caller, callee and time: records of the call going out, less those of it coming in.
  std::map<std::tuple<Name, Name, Micros>, std::int64_t> unanswered_;
};

}  // namespace shoal
