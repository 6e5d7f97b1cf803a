// All that a saved state has to keep, as plain data. Each format version is read into this, and a run
// carries on from nothing else. The caches of algorithms are not here.
#pragma once

#include <array>
#include <deque>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/confirm/facts.hpp"
#include "core/facts.hpp"
#include "io/bytes/checksum.hpp"
#include "io/input/habits.hpp"
#include "io/text/names.hpp"
#include "run/cohort.hpp"
#include "run/ledger.hpp"
#include "run/tenures.hpp"

namespace shoal {

// An input that has been taken in.
struct KnownInput {
  std::string name;
  Fingerprint fingerprint;
  // False if a run was stopped before all of its rows had come to their step.
  bool finished = true;
  // The graph that a change log starts from.
  bool is_base = false;
};

// Rows in a form that needs no table of ids.
struct RowFacts {
  // Their sources, targets and files mean nothing.
  Array<InputRow> rows;
  // Saved in place of `rows`, which spares a copy.
  std::span<const InputRow> borrowed;
  // The source and the target of each.
  IdList ends;
};

// How far a log or a change log has come, and the rows that wait for their step to close.
struct TimelineFacts : RowFacts {
  Micros pulled_until = INT64_MIN;
  Micros closed_until = INT64_MIN;
  Ledger ledger;
  // Set, and the rows are not loaded, if what came of their step is saved too and may be kept.
  std::function<RowFacts()> unread_rows;
};

// The rows that are still to leave a window, or to fade away.
struct WindowFacts {
  // By time. A cohort never changes, so a run shares it with whoever saves it.
  std::deque<std::shared_ptr<Cohort>> cohorts;
  // At the front of the first cohort.
  std::uint64_t expired = 0;
  // A cache, which is empty until it is needed: for each edge by its smaller end, how many contacts it has.
  Array<std::uint32_t> contact_counts;
  // Some weight was not a whole number.
  bool fractional = false;
  // With a half-life, a row counts in full at this many half-lives after the origin.
  bool has_origin = false;
  Micros origin = 0;
  double halvings = 0;
};

// Communities that the user has given.
struct GivenFacts {
  IdList vertices;
  Array<Label> labels;
  // As in Assignments.
  Array<CommunityId> ids;

  void serialize(Archive& archive) { archive(vertices, labels, ids); }
};

struct Facts {
  // Saved by a Tracker, and not by `shoal track`.
  bool is_of_tracker = false;
  // Flags and their values.
  std::vector<std::pair<std::string, std::string>> options;

  // The closed part of moves.csv, steps.csv, events.csv, rejected.csv, communities.csv, index.bin and
  // confirmed.csv.
  std::array<Fingerprint, 7> results{};
  // As in ResultFolder.
  std::uint8_t results_edition = 1;
  // The result folder is new to this state, and has yet to list everyone.
  bool lists_everyone = false;
  // The last part of its path. Empty if there is none, or if a release before 1.2 has saved the state.
  std::string folder_name;
  // The run was not at its end, so its results were in drafts.
  bool is_saved_midway = false;

  std::uint64_t closed_steps = 0;
  // By slot.
  IdList ids;
  Array<Vertex> free_slots;
  // Before any filter, and with two slots for each vertex if they have direction.
  GraphFacts edges;
  EngineFacts engine;
  // With --confirm. The edges then follow from its ties, so `edges` has only its slots, and this counts them.
  std::optional<confirm::ConfirmerFacts> confirmer;
  std::uint64_t tie_edges = 0;
  // Null until profiles are first asked for. A run shares them with whoever saves them.
  std::shared_ptr<Tenures> tenures;
  // The first step that --max-degree applies to, if it was added on a later night.
  std::uint64_t max_degree_from = 0;

  // A partition that the first step is to start from, or to report as it is.
  GivenFacts initial;
  bool keeps_initial = false;
  GivenFacts fixed;
  // The id that each fixed label has come to have.
  Array<CommunityId> fixed_ids;

  std::vector<KnownInput> inputs;
  Habits habits;
  // As in KeptSpellings.
  std::vector<std::string> kept_spellings;
  TimelineFacts timeline;
  WindowFacts window;
  // Those that have begun and not yet ended.
  RowFacts intervals;
};

// They borrow the rows.
RowFacts facts_of(const Executor& executor, const Names& names, std::span<const InputRow> rows);

// Throws Archive::Unsound.
Array<InputRow> rows_from(const Executor& executor, Names& names, RowFacts facts);

}  // namespace shoal
