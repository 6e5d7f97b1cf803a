// Loading a state of any format version.
//
// A run loads it in two parts. The first is what reading the input needs. Only the input shows whether the
// open step can be kept, and so whether the second part is the graph after that step or before it.
#pragma once

#include <filesystem>
#include <functional>

#include "io/state/sections.hpp"
#include "run/ids/named_engine.hpp"
#include "run/state/fact_sections.hpp"

namespace shoal {

class SavedState {
 public:
  using Use = std::function<void(SavedState&)>;

  // Reads all facts of the closed steps, and calls use(state). Throws InputError if the file is damaged or
  // newer. That may show only afterwards, and whatever `use` has filled in is then of no use.
  static void load(const Executor& executor, const std::filesystem::path& path, const Use& use);

  // The same with the first part only, and without the open rows. Unless the state is locked, `use` must be
  // done with the cohorts when it returns.
  static void open(const Executor& executor, const std::filesystem::path& path, const Use& use);

  std::uint32_t version() const { return version_; }
  const std::vector<Section>& sections() const { return sections_; }
  // For a command. Throws InputError.
  void refuse_if_of_tracker() const;
  Facts& facts() { return facts_; }

  // How far the results had come at the end of the open step, if that end is saved in a form that we know.
  std::optional<decltype(Facts::results)> results_after_open_step() const;

  // Puts the open rows among the facts, or if their step may be kept, only the means to read them.
  void offer_open_rows(bool may_keep_open_step);

  // These two may run beside each other.
  RowFacts read_open_rows();
  void check();

  // Those of the graph and of the open rows, with repeats and kNoName. It reads them apart from facts(), and
  // finds none in a state of format 1.
  Array<Name> read_all_ids(Names& names) const;

  // The second part. The cohorts stay in the file.
  void read_steps(bool with_open_step);

  // What read_steps() has gone by, under the names of closed steps. Empty if the facts have changed since,
  // or are of an older format.
  std::vector<StoredSection> step_sections() const;

  // For facts that have been changed, and no longer go with them.
  void drop_caches() { has_caches_ = false; }

  // Gives an engine that has the same options its part of the facts, and the caches that it can use.
  void resume(NamedEngine& engine);

 private:
  SavedState(const Executor& executor, const std::filesystem::path& path);

  [[noreturn]] void fail(std::string_view cause) const;
  [[noreturn]] void fail_as_damaged() const;
  void read_first_part();
  void refuse_unknown_facts() const;
  std::optional<StoredSection> find(std::string_view prefix, std::string_view name) const;
  void read_facts(std::string_view prefix, std::initializer_list<Subject> subjects, Facts& facts) const;
  void read_fronts(std::string_view prefix, Facts& facts) const;
  bool read_cache(std::string_view name, const Serialize& content) const;
  bool is_intact() const;

  Executor executor_;
  std::string name_;
  std::shared_ptr<const File> file_;
  std::uint32_t version_ = 0;
  // When the reading began.
  Root root_{};
  std::vector<Section> sections_;
  Facts facts_;
  // Of the sections that the second part has come from.
  std::string_view prefix_;
  bool has_caches_ = true;
  bool is_checked_ = false;
};

}  // namespace shoal
