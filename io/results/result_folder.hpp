// The files of a run. Nothing in the folder changes until publish(). docs/results.md describes them.
#pragma once

#include <array>
#include <filesystem>
#include <map>
#include <optional>

#include "io/bytes/draft_file.hpp"
#include "io/bytes/lock.hpp"
#include "io/bytes/spill.hpp"
#include "io/results/lines.hpp"
#include "io/results/profile_files.hpp"

namespace shoal {

// Keeps other runs out of a folder for as long as the result is open. Throws OutputError if one is in.
Lock lock_result_folder(const std::filesystem::path& folder);

class ResultFolder {
 public:
  // How far each of the files that grow from step to step has come.
  using Progress = std::array<Fingerprint, 7>;

  // A folder keeps the columns that it began with. Edition 2 added some, and communities.csv and the index.
  // Edition 3 added the time of a move, and a hub's inner neighbours.
  static constexpr std::uint8_t kEdition = 3;

  struct Options {
    bool guards_ids = true;
    // A run that fails leaves its drafts, because a saved state may count on them.
    bool keeps_drafts = false;
    bool lists_confirmed = false;
    bool has_tree = false;
  };

  // Makes the folder and keeps other runs out of it.
  ResultFolder(const Executor& executor, std::filesystem::path folder, Options options);
  ResultFolder(const ResultFolder&) = delete;
  ResultFolder& operator=(const ResultFolder&) = delete;
  ~ResultFolder();

  ProfileFiles& profiles() { return profiles_; }
  bool is_just_made() const { return made_folder_; }
  bool holds_results() const;

  // The name of each file that a run may change, and how much of it publish() will leave in place.
  std::map<std::string, Fingerprint> kept_parts() const;

  void start();
  // Whether the folder still has what was written then. If so, resume() goes on from there.
  bool holds(const Progress& progress, std::uint8_t edition) const;
  void resume(const Progress& progress, std::uint8_t edition);
  std::uint8_t edition() const { return edition_; }

  // With `lists_everyone`, moves.csv gets the whole membership, as for a first step.
  void add_step(const StepRecord& record, const SlotEngine& engine, VertexNames ids, bool lists_everyone);
  // The same for a run of one step, whose weights are then counted only once.
  void add_only_step(const StepRecord& record, const SlotEngine& engine, VertexNames ids);
  void add_rejected(const Spill& lines);
  Progress progress();

  // Writes the files that describe the end.
  void finish(const SlotEngine& engine, VertexNames ids, bool levels, bool lists_rejected);
  // Puts everything so far on the disk.
  void sync();
  // And the drafts' names. A state must not count on a draft before this.
  void sync_names();
  void write_account(std::string_view run_json);
  void publish();

 private:
  IndexedRows add_moves(std::size_t step, std::string_view time, const MembershipChanges& changes,
                        VertexNames ids);
  IndexedRows add_events(std::size_t step, std::string_view time, const MembershipChanges& changes);
  IndexedRows add_communities(std::size_t step, std::string_view time,
                              std::span<const ChangedCommunity> changed);
  void add_confirmed(const StepRecord& record, std::string_view time, VertexNames ids);
  void start_confirmed();
  Array<ChangedCommunity> changed_communities(const SlotEngine& engine, const MembershipChanges& changes,
                                              bool lists_everyone) const;
  void write_membership(const SlotEngine& engine, VertexNames ids, bool levels);
  void write_ties(const Ties& ties, VertexNames ids);
  void write_tree(std::span<const TreeNode> nodes);
  void write_hubs(std::span<const Hub> hubs, VertexNames ids);

  // In the order of Progress.
  std::array<DraftFile*, 7> growing() {
    return {&moves_, &steps_, &events_, &rejected_, &communities_, &index_, &confirmed_};
  }
  // Those that describe the end.
  std::array<DraftFile*, 6> closing() { return {&membership_, &hubs_, &ties_, &member_ties_, &tree_, &run_}; }
  bool is_in_use(const DraftFile* file) const;

  Executor executor_;
  std::filesystem::path folder_;
  bool guards_ids_;
  bool keeps_drafts_;
  bool lists_confirmed_;
  bool has_tree_;
  bool made_folder_;
  bool lists_rejected_ = false;
  bool is_new_ = false;
  bool is_finished_ = false;
  bool has_index_ = true;
  std::uint8_t edition_ = kEdition;
  // Found by add_only_step().
  std::optional<Ties> ties_at_end_;
  std::optional<Lock> lock_;
  ProfileFiles profiles_;
  DraftFile moves_;
  DraftFile steps_;
  DraftFile events_;
  DraftFile rejected_;
  DraftFile communities_;
  DraftFile index_;
  DraftFile confirmed_;
  DraftFile membership_;
  DraftFile hubs_;
  DraftFile ties_;
  DraftFile member_ties_;
  DraftFile tree_;
  DraftFile run_;
};

}  // namespace shoal
