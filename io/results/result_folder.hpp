// The files of a run. Nothing in the folder changes until publish(). docs/results.md describes them.
#pragma once

#include <array>
#include <filesystem>
#include <map>

#include "io/bytes/draft_file.hpp"
#include "io/bytes/spill.hpp"
#include "io/results/step_record.hpp"

namespace shoal {

// Keeps other runs out of a folder for as long as the result is open. Throws OutputError if one is in.
File lock_result_folder(const std::filesystem::path& folder);

class ResultFolder {
 public:
  // How far each of the files that grow from step to step has come.
  using Progress = std::array<Fingerprint, 4>;

  // A folder keeps the columns that it began with. Edition 2 added `quality` to steps.csv.
  static constexpr std::uint8_t kEdition = 2;

  // Makes the folder and keeps other runs out of it. With `keeps_drafts`, a run that fails leaves its
  // drafts, because a saved state may count on them.
  ResultFolder(const Executor& executor, std::filesystem::path folder, bool guards_ids, bool keeps_drafts);
  ResultFolder(const ResultFolder&) = delete;
  ResultFolder& operator=(const ResultFolder&) = delete;
  ~ResultFolder();

  bool holds_results() const;

  // The name of each file that a run may change, and how much of it publish() will leave in place.
  std::map<std::string, Fingerprint> kept_parts() const;

  void start();
  // False if the folder does not hold what was written then.
  bool resume(const Progress& progress, std::uint8_t edition);
  std::uint8_t edition() const { return edition_; }

  // With `lists_everyone`, moves.csv gets the whole membership, as for a first step.
  void add_step(const StepRecord& record, const Engine& engine, VertexNames ids, bool lists_everyone);
  void add_rejected(const Spill& lines);
  Progress sync();

  // Writes the files that describe the end, and puts everything on the disk.
  void finish(const Engine& engine, VertexNames ids, bool levels, bool lists_rejected);
  void write_account(std::string_view run_json);
  void publish();

 private:
  template <class Line>
  void add_lines(DraftFile& file, std::size_t count, const Line& line);
  void append_vertex(std::string& out, VertexNames ids, Vertex v) const;
  std::array<DraftFile*, 4> growing() { return {&moves_, &steps_, &events_, &rejected_}; }

  Executor executor_;
  std::filesystem::path folder_;
  bool guards_ids_;
  bool keeps_drafts_;
  bool made_folder_;
  bool lists_rejected_ = false;
  bool is_new_ = false;
  std::uint8_t edition_ = kEdition;
  File lock_;
  DraftFile moves_;
  DraftFile steps_;
  DraftFile events_;
  DraftFile rejected_;
  DraftFile membership_;
  DraftFile hubs_;
  DraftFile run_;
};

}  // namespace shoal
