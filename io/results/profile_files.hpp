// profiles.csv, and the dated tables beside it. Nothing in the folder changes until publish().
#pragma once

#include <optional>
#include <set>
#include <vector>

#include "io/bytes/draft_file.hpp"
#include "parallel/function_ref.hpp"

namespace shoal {

inline constexpr std::string_view kProfilesHeader =
    "vertex,community,size,contacts,weight,inner_share,rank,role,second_community,joined,last_seen,"
    "strength\n";

class ProfileFiles {
 public:
  using Rows = FunctionRef<void(DraftFile&)>;

  // The folder must be locked. With `keeps_drafts`, a run that fails leaves the dated ones, because a saved
  // state may count on them.
  ProfileFiles(std::filesystem::path folder, bool keeps_drafts);
  ProfileFiles(const ProfileFiles&) = delete;
  ProfileFiles& operator=(const ProfileFiles&) = delete;
  ~ProfileFiles() = default;
  // Whatever has not been published.
  void discard() noexcept;

  bool holds_tables() const { return !found_.empty(); }
  // A profiles.csv that Shoal did not write.
  bool holds_another_file() const;
  // A run was cut short.
  bool has_dated_drafts() const { return !left_over_.empty(); }

  // One of these comes first. The drafts up to that date are of steps that will not be taken again.
  void start();
  void resume(const std::string& last_closed_date);

  // A date is as in 2024-03-11. A dated table is on the disk at once, and the last one after sync().
  void write_dated(const std::string& date, Rows rows);
  void write_last(Rows rows);
  void sync();

  // The files that publish() will make, replace or remove.
  std::set<std::string> changing() const;
  void publish();

 private:
  std::filesystem::path folder_;
  bool keeps_drafts_;
  // By name: Shoal's tables in the folder, and the dated ones that have a draft from an earlier run.
  std::set<std::string> found_;
  std::set<std::string> left_over_;
  std::set<std::string> outdated_;
  std::set<std::string> drafted_;
  std::vector<std::filesystem::path> own_drafts_;
  std::optional<DraftFile> last_;
};

}  // namespace shoal
