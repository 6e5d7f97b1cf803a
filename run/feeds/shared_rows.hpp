// Whether the rows that a file shares with earlier input are the same events again.
//
// Two calls can be equal in all that is read of them, above all where times are coarse. So a few equal rows
// prove nothing. What does is their pattern: all the rows of a stretch of time, or the earlier file's last
// rows in order.
#pragma once

#include <span>

#include "run/ledger.hpp"

namespace shoal {

enum class Verdict : std::uint8_t { kNew, kEqualByChance, kSentAgain, kCorrected, kInDoubt };

struct SharedRows {
  Verdict verdict = Verdict::kNew;
  // For each of the rows, whether the ledger has it too.
  Array<std::uint8_t> is_equal;
  std::size_t equal_rows = 0;
  // With kCorrected: the earlier rows that the file has otherwise.
  Array<RowMark> replaced;
  // Signs of a correction that cannot be carried out: a file that comes again lacks a few of the earlier rows
  // of its time, or a file has all their times and none of their values.
  std::size_t lacking_rows = 0;
  bool has_same_times = false;
};

// `rows` are those of a file that lie between the ledger's horizon and its latest time, by time and then by
// line. `has_others` if the file has more, and `last_time` is that of its last row or any later than the
// ledger's.
SharedRows find_shared_rows(const Ledger& ledger, std::span<const RowMark> rows, bool has_others,
                            Micros last_time);

}  // namespace shoal
