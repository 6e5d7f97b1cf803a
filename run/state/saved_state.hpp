// Saving a state, and loading one of any format version.
#pragma once

#include <filesystem>
#include <functional>

#include "io/state/state_file.hpp"
#include "run/ids/named_engine.hpp"

namespace shoal {

// Adds the engine's facts to `facts`, and writes them all, and its caches, as the file's draft. If they
// are a run's, a state that is there already must have been loaded or saved under the same lock.
void draft_state(StateFile& file, Facts facts, NamedEngine& engine);

class SavedState {
 public:
  // Reads the facts, and calls use(state). Throws InputError if the file is damaged or newer. That may
  // show only afterwards, and whatever `use` has filled in is then of no use.
  static void load(const Executor& executor, const std::filesystem::path& path,
                   const std::function<void(SavedState&)>& use);

  std::uint32_t version() const { return version_; }
  const std::vector<Section>& sections() const { return sections_; }
  Facts& facts() { return facts_; }

  // For facts that have been changed, and no longer go with them.
  void drop_caches() { has_caches_ = false; }

  // Gives an engine that has the same options its part of the facts, and the caches that it can use.
  void resume(NamedEngine& engine);

 private:
  SavedState(const Executor& executor, const std::filesystem::path& path);

  [[noreturn]] void fail(std::string_view cause) const;
  [[noreturn]] void fail_as_damaged() const;
  void read_facts();
  bool read_cache(std::string_view name, const Serialize& content);
  bool is_intact() const;

  Executor executor_;
  std::string name_;
  File file_;
  std::uint32_t version_ = 0;
  // When the reading began.
  Root root_{};
  std::vector<Section> sections_;
  Facts facts_;
  bool has_caches_ = true;
};

}  // namespace shoal
