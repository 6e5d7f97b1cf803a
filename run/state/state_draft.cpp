#include "run/state/state_draft.hpp"

#include "run/state/fact_sections.hpp"

namespace shoal {
namespace {

// The sections borrow from it.
class SectionList {
 public:
  explicit SectionList(Facts facts) : facts_(std::move(facts)) {}
  SectionList(const SectionList&) = delete;
  SectionList& operator=(const SectionList&) = delete;
  ~SectionList() = default;

  void add_facts(std::initializer_list<Subject> subjects) {
    for (const FactSection& section : fact_sections()) {
      if (std::ranges::count(subjects, section.subject) == 0 ||
          (section.is_needed != nullptr && !section.is_needed(facts_)))
        continue;
      add(section.name, section.version, false,
          [this, &section](Archive& archive) { section.serialize(archive, facts_); });
    }
  }

  // With the engine's facts, the window and the caches.
  void add_steps(NamedEngine& engine, std::initializer_list<Subject> subjects) {
    engine.save(facts_);
    add_facts(subjects);
    for (const std::shared_ptr<Cohort>& cohort : facts_.window.cohorts) {
      add(kCohortSection, 1, false, [&](Archive& archive) { archive(*cohort); });
      if (cohort->stored()) sections_.back().content = *cohort->stored();
      lasting_bytes_ += facts_.is_of_tracker ? 0 : cohort->bytes();
    }
    if (!facts_.window.contact_counts.empty())
      add_cache(kCountsCache, [this](Archive& archive) { archive.packed(facts_.window.contact_counts); });
    if (engine.steps_done() == 0) return;
    if (engine.is_filtered()) {
      shown_ = engine.by_slot().graph().facts(engine.executor());
      add_cache(kFilteredCache, [this](Archive& archive) { archive(shown_); });
    }
    add_cache(kMethodCache, [&](Archive& archive) { engine.serialize_cache(archive); });
  }

  void add_stored(std::span<const StoredSection> all) {
    for (const StoredSection& stored : all) {
      sections_.push_back({stored.section.name, stored.section.version, stored.section.is_cache, stored});
      lasting_bytes_ += stored.section.fingerprint.size;
    }
  }

  void begin(StateFile& file) const {
    file.begin_draft(lasting_bytes_);
    file.add_to_draft(sections_);
  }

  void add_as_open_step(StateFile& file) {
    for (NewSection& section : sections_) {
      section.name.insert(0, kOpenStepPrefix);
      section.is_cache = true;
    }
    file.add_to_draft(sections_);
  }

 private:
  void add(std::string_view name, std::uint32_t version, bool is_cache, Serialize content) {
    sections_.push_back({std::string(name), version, is_cache, std::move(content)});
  }
  void add_cache(std::string_view name, Serialize content) {
    add(name, Algorithm::kCacheVersion, true, std::move(content));
  }

  Facts facts_;
  GraphFacts shown_;
  std::vector<NewSection> sections_;
  // Of those that the file is likely to have already.
  std::uint64_t lasting_bytes_ = 0;
};

}  // namespace

void begin_state(StateFile& file, Facts facts, NamedEngine& engine) {
  SectionList list(std::move(facts));
  list.add_steps(engine, {Subject::kInput, Subject::kOpenRows, Subject::kResults, Subject::kSteps});
  list.begin(file);
}

void begin_state(StateFile& file, Facts facts, std::span<const StoredSection> of_steps) {
  SectionList list(std::move(facts));
  list.add_facts({Subject::kInput, Subject::kOpenRows, Subject::kResults});
  list.add_stored(of_steps);
  list.begin(file);
}

void add_open_step(StateFile& file, Facts facts, NamedEngine& engine) {
  SectionList list(std::move(facts));
  list.add_steps(engine, {Subject::kResults, Subject::kSteps});
  list.add_as_open_step(file);
}

}  // namespace shoal
