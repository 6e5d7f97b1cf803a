#include "run/state/saved_state.hpp"

#include <fmt/format.h>

#include "io/text/strings.hpp"
#include "run/state/fact_sections.hpp"
#include "run/state/version_1.hpp"

namespace shoal {

void draft_state(StateFile& file, Facts facts, NamedEngine& engine) {
  engine.save(facts);
  std::uint64_t lasting_bytes = 0;
  for (const std::shared_ptr<Cohort>& cohort : facts.window.cohorts)
    lasting_bytes += facts.is_of_tracker ? 0 : cohort->bytes();
  const auto content = [&](SectionWriter& writer) {
    for (const FactSection& section : fact_sections()) {
      if (section.is_needed != nullptr && !section.is_needed(facts)) continue;
      writer.add({std::string(section.name), section.version},
                 [&](Archive& archive) { section.serialize(archive, facts); });
    }
    for (const std::shared_ptr<Cohort>& cohort : facts.window.cohorts)
      writer.add_lasting({std::string(kCohortSection), 1}, [&](Archive& archive) { archive(*cohort); });
    if (!facts.window.contact_counts.empty()) {
      writer.add({std::string(kCountsCache), Algorithm::kCacheVersion, true},
                 [&](Archive& archive) { archive.packed(facts.window.contact_counts); });
    }
    facts = {};
    if (engine.steps_done() == 0) return;
    if (engine.is_filtered()) {
      GraphFacts shown = engine.by_slot().graph().facts(engine.executor());
      writer.add({std::string(kFilteredCache), Algorithm::kCacheVersion, true},
                 [&](Archive& archive) { archive(shown); });
    }
    writer.add({std::string(kMethodCache), Algorithm::kCacheVersion, true},
               [&](Archive& archive) { engine.serialize_cache(archive); });
  };
  file.write_draft(content, lasting_bytes);
}

SavedState::SavedState(const Executor& executor, const std::filesystem::path& path)
    : executor_(executor), name_(path.string()), file_(File::open_to_read(path)) {
  version_ = state_version_of(file_).value_or(0);
  root_ = read_root(file_);
  if (version_ == 0) fail("this is not a Shoal state file, or it is damaged; check the path");
  if (version_ > kStateVersion) {
    fail(fmt::format(
        "the state has format version {}, from a newer Shoal; this one reads up to version {}, so upgrade it",
        version_, kStateVersion));
  }
}

void SavedState::load(const Executor& executor, const std::filesystem::path& path,
                      const std::function<void(SavedState&)>& use) {
  SavedState state(executor, path);
  try {
    state.read_facts();
    use(state);
  } catch (const Archive::Unsound&) {
    state.fail_as_damaged();
  } catch (const std::exception&) {
    // Damage can look like any other complaint.
    if (!state.is_intact()) state.fail_as_damaged();
    throw;
  }
  if (!state.is_intact()) state.fail_as_damaged();
}

void SavedState::fail(std::string_view cause) const { throw InputError(fmt::format("{}: {}", name_, cause)); }

void SavedState::fail_as_damaged() const {
  if (version_ == kStateVersion && root_ != read_root(file_))
    fail("a run has saved this state while it was being read; try again");
  fail("the state file is damaged; restore a copy of it, or delete it and start again");
}

void SavedState::read_facts() {
  if (version_ == 1) {
    read_version_1(executor_, file_, facts_);
    return;
  }
  sections_ = read_directory(executor_, file_, root_).sections;
  for (Section& section : sections_) {
    if (section.name == kCohortSection && section.version == 1) {
      read_section(executor_, file_, section, [&](Archive& archive) {
        archive(*facts_.window.cohorts.emplace_back(std::make_shared<Cohort>()));
      });
      continue;
    }
    const auto known = std::ranges::find(fact_sections(), section.name, &FactSection::name);
    if (section.is_cache || (known != fact_sections().end() && section.version == known->version)) continue;
    fail(fmt::format("the state has version {} of the section {}, from a newer Shoal; upgrade this one",
                     section.version, quote(section.name)));
  }
  for (const FactSection& wanted : fact_sections()) {
    const auto section = std::ranges::find(sections_, wanted.name, &Section::name);
    if (section == sections_.end() && wanted.is_needed != nullptr) continue;
    Archive::require(section != sections_.end());
    read_section(executor_, file_, *section, [&](Archive& archive) { wanted.serialize(archive, facts_); });
  }
  read_cache(kCountsCache, [&](Archive& archive) { archive.packed(facts_.window.contact_counts); });
}

bool SavedState::read_cache(std::string_view name, const Serialize& content) {
  const auto section = std::ranges::find(sections_, name, &Section::name);
  if (!has_caches_ || section == sections_.end() || section->version != Algorithm::kCacheVersion)
    return false;
  read_section(executor_, file_, *section, content);
  return true;
}

void SavedState::resume(NamedEngine& engine) {
  std::optional<Graph> shown;
  const bool has_graph = !engine.is_filtered() || read_cache(kFilteredCache, [&](Archive& archive) {
    GraphFacts facts;
    archive(facts);
    shown.emplace(executor_, facts);
  });
  engine.resume(facts_, std::move(shown));
  if (has_graph && engine.steps_done() > 0)
    read_cache(kMethodCache, [&](Archive& archive) { engine.serialize_cache(archive); });
}

bool SavedState::is_intact() const {
  if (version_ == 1) return is_intact_version_1(executor_, file_);
  return std::ranges::all_of(
      sections_, [&](const Section& section) { return shoal::is_intact(executor_, file_, section); });
}

}  // namespace shoal
