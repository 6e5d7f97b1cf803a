#include "run/state/saved_state.hpp"

#include <fmt/format.h>

#include "io/text/strings.hpp"
#include "run/state/version_1.hpp"

namespace shoal {
namespace {

const FactSection* fact_section_called(std::string_view name) {
  const auto found = std::ranges::find(fact_sections(), name, &FactSection::name);
  return found == fact_sections().end() ? nullptr : &*found;
}

bool is_cache_name(std::string_view name) {
  return name == kFilteredCache || name == kMethodCache || name == kCountsCache;
}

// That in which we write the section of this name, or 0.
std::uint32_t version_of(std::string_view name) {
  if (const FactSection* known = fact_section_called(name)) return known->version;
  if (name == kCohortSection) return 1;
  return is_cache_name(name) ? Algorithm::kCacheVersion : 0;
}

bool can_be_read(const Section& section, std::string_view name) {
  const FactSection* facts = fact_section_called(name);
  const bool is_former =
      facts != nullptr && facts->read_former != nullptr && section.version + 1 == facts->version;
  return is_former || (section.version == version_of(name) && section.version > 0);
}

}  // namespace

SavedState::SavedState(const Executor& executor, const std::filesystem::path& path)
    : executor_(executor), name_(path.string()), file_(std::make_shared<File>(File::open_to_read(path))) {
  version_ = state_version_of(*file_).value_or(0);
  root_ = read_root(*file_);
  if (version_ == 0) fail("this is not a Shoal state file, or it is damaged; check the path");
  if (version_ > kStateVersion) {
    fail(fmt::format(
        "the state has format version {}, from a newer Shoal; this one reads up to version {}, so upgrade it",
        version_, kStateVersion));
  }
}

void SavedState::open(const Executor& executor, const std::filesystem::path& path, const Use& use) {
  SavedState state(executor, path);
  try {
    state.read_first_part();
    use(state);
  } catch (const Archive::Unsound&) {
    state.fail_as_damaged();
  } catch (const std::exception&) {
    // Damage can look like any other complaint.
    state.check();
    throw;
  }
  state.check();
}

void SavedState::load(const Executor& executor, const std::filesystem::path& path, const Use& use) {
  open(executor, path, [&](SavedState& state) {
    state.offer_open_rows(false);
    state.read_steps(false);
    // Without a lock, the file may change from now on.
    for (std::shared_ptr<Cohort>& cohort : state.facts_.window.cohorts) {
      if (!cohort->stored()) continue;
      const StoredSection stored = *cohort->stored();
      stored.read(executor, [&](Archive& archive) { archive(*(cohort = std::make_shared<Cohort>())); });
    }
    use(state);
  });
}

void SavedState::fail(std::string_view cause) const { throw InputError(fmt::format("{}: {}", name_, cause)); }

void SavedState::refuse_if_of_tracker() const {
  if (facts_.is_of_tracker)
    fail("a Tracker saved this state, and only a Tracker can load it; use one, or start a new state");
}

void SavedState::fail_as_damaged() const {
  if (version_ >= kFirstVersionWithSections && root_ != read_root(*file_))
    fail("a run has saved this state while it was being read; try again");
  fail("the state file is damaged; restore a copy of it, or delete it and start again");
}

void SavedState::check() {
  if (!is_checked_ && !is_intact()) fail_as_damaged();
  is_checked_ = true;
}

bool SavedState::is_intact() const {
  return version_ == 1 ? is_intact_version_1(executor_, *file_) : are_intact(executor_, *file_, sections_);
}

void SavedState::read_first_part() {
  if (version_ == 1) return read_version_1(executor_, *file_, facts_);
  sections_ = read_directory(executor_, *file_, root_).sections;
  refuse_unknown_facts();
  read_facts("", {Subject::kInput, Subject::kResults}, facts_);
  read_fronts("", facts_);
}

void SavedState::refuse_unknown_facts() const {
  for (const Section& section : sections_) {
    if (section.is_cache || can_be_read(section, section.name)) continue;
    fail(fmt::format("the state has version {} of the section {}, from a newer Shoal; upgrade this one",
                     section.version, quote(section.name)));
  }
}

std::optional<StoredSection> SavedState::find(std::string_view prefix, std::string_view name) const {
  const auto section = std::ranges::find(sections_, std::string(prefix).append(name), &Section::name);
  if (section == sections_.end() || !can_be_read(*section, name)) return std::nullopt;
  return StoredSection{file_, *section};
}

void SavedState::read_facts(std::string_view prefix, std::initializer_list<Subject> subjects,
                            Facts& facts) const {
  executor_.run(fact_sections().size(), [&](std::size_t i, int /*worker*/) {
    const FactSection& wanted = fact_sections()[i];
    if (std::ranges::count(subjects, wanted.subject) == 0) return;
    const std::optional<StoredSection> stored = find(prefix, wanted.name);
    Archive::require(stored || wanted.is_needed != nullptr);
    if (!stored) return;
    const auto read = stored->section.version == wanted.version ? wanted.serialize : wanted.read_former;
    stored->read(executor_, [&](Archive& archive) { read(archive, facts); });
  });
}

void SavedState::read_fronts(std::string_view prefix, Facts& facts) const {
  for (const FactSection& wanted : fact_sections()) {
    const std::optional<StoredSection> stored = find(prefix, wanted.name);
    if (stored && wanted.serialize_front != nullptr)
      stored->read_front(executor_, [&](Archive& archive) { wanted.serialize_front(archive, facts); });
  }
}

std::optional<decltype(Facts::results)> SavedState::results_after_open_step() const {
  const auto is_foreign = [](const Section& section) {
    return section.name.starts_with(kOpenStepPrefix) &&
           section.version != version_of(section.name.substr(kOpenStepPrefix.size()));
  };
  if (!find(kOpenStepPrefix, kMethodCache) || std::ranges::any_of(sections_, is_foreign)) return std::nullopt;
  Facts facts;
  read_facts(kOpenStepPrefix, {Subject::kResults}, facts);
  read_fronts(kOpenStepPrefix, facts);
  return facts.results;
}

void SavedState::offer_open_rows(bool may_keep_open_step) {
  if (may_keep_open_step) {
    facts_.timeline.unread_rows = [this] { return read_open_rows(); };
  } else {
    static_cast<RowFacts&>(facts_.timeline) = read_open_rows();
  }
}

RowFacts SavedState::read_open_rows() {
  if (version_ == 1) return std::exchange(static_cast<RowFacts&>(facts_.timeline), {});
  Facts facts;
  read_facts("", {Subject::kOpenRows}, facts);
  return std::move(static_cast<RowFacts&>(facts.timeline));
}

Array<Name> SavedState::read_all_ids(Names& names) const {
  if (version_ == 1) return {};
  Facts facts;
  read_facts("", {Subject::kOpenRows, Subject::kSteps}, facts);
  Array<Name> ids = names.code(executor_, std::move(facts.ids));
  ids.append(names.code(executor_, std::move(facts.timeline.ends)));
  return ids;
}

void SavedState::read_steps(bool with_open_step) {
  if (version_ == 1) return;
  prefix_ = with_open_step ? kOpenStepPrefix : "";
  read_facts(prefix_, {Subject::kResults, Subject::kSteps}, facts_);
  const std::string cohort_name = std::string(prefix_).append(kCohortSection);
  for (const Section& section : sections_) {
    if (section.name == cohort_name && section.version == version_of(kCohortSection))
      facts_.window.cohorts.push_back(std::make_shared<Cohort>(executor_, StoredSection{file_, section}));
  }
  read_cache(kCountsCache, [&](Archive& archive) { archive.packed(facts_.window.contact_counts); });
}

std::vector<StoredSection> SavedState::step_sections() const {
  std::vector<StoredSection> found;
  if (!has_caches_ || version_ != kStateVersion) return found;
  for (Section section : sections_) {
    if (!section.name.starts_with(prefix_)) continue;
    section.name.erase(0, prefix_.size());
    section.is_cache = is_cache_name(section.name);
    const FactSection* facts = fact_section_called(section.name);
    if (section.version == version_of(section.name) &&
        (facts == nullptr || facts->subject == Subject::kSteps))
      found.push_back({file_, std::move(section)});
  }
  return found;
}

bool SavedState::read_cache(std::string_view name, const Serialize& content) const {
  const std::optional<StoredSection> stored = has_caches_ ? find(prefix_, name) : std::nullopt;
  if (stored) stored->read(executor_, content);
  return stored.has_value();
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

}  // namespace shoal
