// A result folder, opened for questions. Steps go by their position in steps(), since a folder that a saved
// state has moved to does not start at step 0.
#pragma once

#include <filesystem>
#include <nlohmann/json.hpp>
#include <optional>

#include "analysis/history/result_table.hpp"
#include "io/results/step_index.hpp"
#include "run/options/run_options.hpp"

namespace shoal {

// Lists of ids are ascending and free of repeats.
using CommunityIds = std::span<const CommunityId>;

inline bool is_among(CommunityIds communities, CommunityId id) {
  return std::ranges::binary_search(communities, id);
}

inline std::vector<RowKey> keys_of(CommunityIds communities) {
  std::vector<RowKey> keys(communities.size());
  std::ranges::transform(communities, keys.begin(), key_of_community);
  std::ranges::sort(keys);
  return keys;
}

struct StepRow {
  std::size_t index;
  std::string time;
  std::size_t vertices;
  std::size_t edges;
  std::size_t changes;
  std::size_t communities;
  double modularity;
  std::size_t moved;
  bool abnormal;
  bool filling;
};

class History {
 public:
  // Tables with older columns, or without their index, are first made anew in temporary files. Throws
  // InputError.
  History(const Executor& executor, std::filesystem::path folder);

  const Executor& executor() const { return executor_; }
  const std::filesystem::path& folder() const { return folder_; }
  // Reads run.json.
  nlohmann::json account() const;
  bool is_last_step_provisional() const { return is_provisional_; }
  // Those of run.json, apart from the method's.
  const RunOptions& options() const { return options_; }
  bool may_overlap() const { return may_overlap_; }
  // If so, there is a confirmed.csv.
  bool confirms() const { return confirms_; }

  // If so, there is a tree.csv, and the moves and the membership are those of its leaves.
  bool is_nested() const { return is_nested_; }
  // Its leaves are not the communities that the method finds, but parts of those.
  bool divides_communities() const { return divides_communities_; }

  const std::vector<StepRow>& steps() const { return steps_; }
  std::size_t last() const { return steps_.size() - 1; }
  // For a row whose first field is a step.
  std::size_t position_of(const ResultRow& row) const;

  // An id as a result file has it, and as plain text.
  Name name_in(const ResultRow& row, std::size_t column);
  Name name_of(std::string_view id);
  std::string id_of(Name name) const { return names_.text(name); }
  const Names& names() const { return names_; }
  bool guards_ids() const { return !options_.read.verbatim_ids; }

  const ResultTable& table(Growing which) const { return tables_[static_cast<std::size_t>(which)]; }
  // Of the steps from `first` up to `end`.
  Stretch stretch(Growing which, std::size_t first, std::size_t end) const {
    return {index_->start(which, first), index_->start(which, end)};
  }
  // The step's rows that have one of the keys, and perhaps a few others.
  void for_rows_about(Growing which, std::size_t position, std::span<const RowKey> keys,
                      ResultTable::Visit visit) const {
    table(which).for_rows_at(index_->find(which, position, keys), visit);
  }

  // One of the files that describe the end. Nothing if an optional one is not there.
  ResultTable closing(const std::string& file) const { return {executor_, folder_ / file}; }
  std::optional<ResultTable> closing_if_there(const std::string& file) const;

 private:
  void read_steps();
  void open_tables();

  Executor executor_;
  std::filesystem::path folder_;
  RunOptions options_;
  bool may_overlap_ = false;
  bool confirms_ = false;
  bool is_nested_ = false;
  bool divides_communities_ = false;
  bool is_provisional_ = false;
  std::vector<StepRow> steps_;
  Names names_;
  // In the order of Growing.
  std::vector<ResultTable> tables_;
  std::optional<StepIndex> index_;
};

}  // namespace shoal
