// Takes out of a file's rows those that earlier input has had, so that each counts once.
#pragma once

#include "io/input/reader.hpp"
#include "run/feeds/spool.hpp"
#include "run/ledger.hpp"

namespace shoal {

// By their pattern, or as --repeated-rows says.
enum class RepeatedRows : std::uint8_t { kJudge, kSkip, kCount };

// The rows that a ledger keeps marks for: a large night's, in 8 MB.
inline constexpr std::size_t kRememberedRows = std::size_t{1} << 20;

Array<RowMark> marks_of(const Executor& executor, const Names& names, std::span<const InputRow> rows);

class RepeatFinder {
 public:
  RepeatFinder(const Executor& executor, Reader& reader, Spool& spool, const Ledger& taken,
               RepeatedRows policy)
      : executor_(executor), reader_(reader), spool_(spool), seen_(taken.copy()), policy_(policy) {}

  // These two are for the file whose rows are the spool's from `first_run` on.

  // Returns the earlier rows that it corrects, which the caller must take back. Throws InputError if in
  // doubt.
  Array<RowMark> pass_over(const OpenInput& input, std::size_t first_run);
  // For the files that follow.
  void remember(std::size_t first_run);

  // False if it has not seen that row.
  bool forget(RowMark mark) { return seen_.remove(mark); }

 private:
  std::size_t pass_over_whole_hours(const OpenInput& input, std::size_t first_run, bool goes_on_repeating);

  Executor executor_;
  Reader& reader_;
  Spool& spool_;
  Ledger seen_;
  RepeatedRows policy_;
};

}  // namespace shoal
