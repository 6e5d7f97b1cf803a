// What it takes to go back to before the last run, kept in a hidden folder beside the state.
//
// It costs next to nothing. A file that the run replaces lives on there under a second name. Of one that the
// run changes in place, only the provisional end is copied. A state that is changed in place keeps its old
// parts within.
#pragma once

#include <map>
#include <optional>

#include "io/state/state_file.hpp"

namespace shoal {

struct Journal {
  enum class Stage : std::uint8_t { kRunning, kFinished, kUndoing };

  struct Result {
    bool existed = false;
    // The front of the file that stays in place. Empty if the journal's copy is the whole file.
    Fingerprint kept;
  };

  Stage stage = Stage::kRunning;
  // Since then a run has ended, or been cut short, that took in nothing new.
  bool has_idle_run = false;
  // Zeros for no state.
  Root before{};
  Root after{};
  // The result folder, from the root and from the state's folder. Empty if the run had none.
  std::filesystem::path out;
  std::filesystem::path relative_out;
  std::map<std::string, Result> results;
};

class JournalFolder {
 public:
  explicit JournalFolder(const std::filesystem::path& state);

  // It is as private as the state.
  void make() const;

  // Throws InputError if it is damaged.
  std::optional<Journal> read() const;
  void write(const Journal& journal) const;

  // Removes the journal first, and then all that it needed. The mark stays. Returns the large files, whose
  // room the disk takes back when they are closed.
  std::vector<File> clear() const;
  void remove_if_empty() const noexcept;

  void set_out(Journal& journal, const std::filesystem::path& out) const;
  bool is_about(const Journal& journal, const std::filesystem::path& out) const;
  // Where the journal's results are now, if they have been moved together with the state.
  std::filesystem::path out_of(const Journal& journal) const;

  std::filesystem::path copy_of(const std::string& name) const { return folder_ / name; }
  std::filesystem::path copy_of_state() const { return folder_ / "state"; }

  // An empty file that says that a run has begun, and has changed nothing yet.
  const std::filesystem::path& mark() const { return mark_; }

 private:
  std::filesystem::path state_;
  std::filesystem::path folder_;
  std::filesystem::path mark_;
};

}  // namespace shoal
