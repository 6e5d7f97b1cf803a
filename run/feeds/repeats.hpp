// Takes out of a file's rows those that earlier input has had, so that each counts once.
#pragma once

#include "io/input/reader.hpp"
#include "run/feeds/mark_set.hpp"
#include "run/feeds/spool.hpp"

namespace shoal {

// By their pattern, or as --repeated-rows says.
enum class RepeatedRows : std::uint8_t { kJudge, kSkip, kCount };

// The rows may be in any order.
void remember_rows(const Executor& executor, const Names& names, std::span<const InputRow> rows,
                   Ledger& ledger);

// Most files come after all earlier rows, or share none of them. So the earlier files of a run enter the
// ledger only when one has to be compared with them.
class RepeatFinder {
 public:
  RepeatFinder(const Executor& executor, Reader& reader, Spool& spool, const Ledger& taken,
               RepeatedRows policy)
      : executor_(executor),
        reader_(reader),
        spool_(spool),
        seen_(taken),
        policy_(policy),
        latest_(taken.empty() ? INT64_MIN : taken.latest()) {}

  // These two are for the file whose rows are the spool's from `first_run` on.

  // Returns the earlier rows that it corrects, which the caller must take back. Throws InputError if in
  // doubt. With `is_new`, its rows are only noted for the files that follow.
  Array<RowMark> pass_over(const OpenInput& input, std::size_t first_run, bool is_new);

  // False if no earlier file has had that row.
  bool forget(RowMark mark, std::size_t first_run);

  // Calls change(), which moves or takes out rows of any file, and adds none.
  void while_changing_spool(FunctionRef<void()> change);

 private:
  void remember_up_to(std::size_t last_run);
  void for_each_batch(std::size_t first_run, std::size_t last_run,
                      FunctionRef<void(std::span<const InputRow>)> visit) const;
  bool is_plainly_new(std::size_t first_run);
  Array<RowMark> compare(const OpenInput& input, std::size_t first_run);
  std::size_t pass_over_whole_hours(const OpenInput& input, std::size_t first_run, bool goes_on_repeating);
  void drop_recent();

  Executor executor_;
  Reader& reader_;
  Spool& spool_;
  // The state's rows, and those of the spool's first runs.
  Ledger seen_;
  std::size_t remembered_runs_ = 0;
  RepeatedRows policy_;
  // Of all earlier rows.
  Micros latest_;
  // All earlier rows from that time on.
  MarkSet recent_;
  Micros recent_from_ = INT64_MAX;
};

}  // namespace shoal
