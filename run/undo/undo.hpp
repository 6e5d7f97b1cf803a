// Taking back the last run with a state, whether it has finished or not.
#pragma once

#include <set>
#include "io/results/result_folder.hpp"
#include "run/undo/journal.hpp"

namespace shoal {

// A run's part in that. The state must be locked for as long as this lives.
class UndoKeeper {
 public:
  // First completes an undo that was cut short.
  UndoKeeper(StateFile& state, std::filesystem::path out);
  UndoKeeper(const UndoKeeper&) = delete;
  UndoKeeper& operator=(const UndoKeeper&) = delete;
  // A run that was refused before begin() has not been the last run.
  ~UndoKeeper();

  // One that was told to stop has been, like one that was killed.
  void note_interruption() { keeps_mark_ = true; }

  // Before the state or any finished file changes. Later calls do nothing. `is_idle` if all rows came again.
  void begin(const ResultFolder* results, bool is_idle);
  // After begin(): more files of the result folder that the run is about to make, replace or remove.
  void keep_too(const std::set<std::string>& names);
  void finish();

 private:
  bool carries_on(bool is_idle);
  void keep_result(const std::string& name, Fingerprint kept);

  StateFile& state_;
  std::filesystem::path out_;
  JournalFolder folder_;
  std::optional<Journal> journal_;
  std::future<void> freeing_;
  bool keeps_mark_ = false;
  bool has_begun_ = false;
};

enum class Undone : std::uint8_t {
  kRun,
  kFirstRun,
  // These two had changed nothing. After the second, the run before it can still be taken back.
  kEarlyInterruption,
  kIdleRun,
};

// Throws InputError if there is nothing to take back, or the files are not those that the run left.
Undone undo_last_run(const Executor& executor, const std::filesystem::path& state,
                     const std::filesystem::path& out);

}  // namespace shoal
