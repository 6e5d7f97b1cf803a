#include "io/results/profile_files.hpp"

#include <algorithm>

namespace shoal {
namespace {

constexpr const char* kLastProfiles = "profiles.csv";

std::string dated_name(std::string_view date) { return std::string("profiles-").append(date) + ".csv"; }

bool is_dated_name(std::string_view name) {
  const auto fits = [](char given, char wanted) {
    return wanted == '0' ? given >= '0' && given <= '9' : given == wanted;
  };
  return std::ranges::equal(name, dated_name("0000-00-00"), fits);
}

// A file of the user's may have such a name.
bool has_profiles_header(const std::filesystem::path& path) {
  if (std::error_code ignored; !std::filesystem::is_regular_file(path, ignored)) return false;
  std::string front(kProfilesHeader.size() - 1, 0);
  File::open_to_read(path).read_at(0, front);
  return kProfilesHeader.starts_with(front);
}

void fill_table(DraftFile& file, ProfileFiles::Rows rows) {
  file.start();
  file.append(kProfilesHeader);
  rows(file);
  file.prepare_to_sync();
}

}  // namespace

ProfileFiles::ProfileFiles(std::filesystem::path folder, bool keeps_drafts)
    : folder_(std::move(folder)), keeps_drafts_(keeps_drafts) {
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(folder_, ignored)) {
    const std::string name = entry.path().filename().string();
    if ((name == kLastProfiles || is_dated_name(name)) && has_profiles_header(entry.path()))
      found_.insert(name);
    const std::string drafted = entry.path().stem().string().substr(1);
    if (is_dated_name(drafted) && draft_path(folder_ / drafted) == entry.path()) left_over_.insert(drafted);
  }
}

void ProfileFiles::discard() noexcept {
  if (last_) last_->discard();
  if (keeps_drafts_) return;
  for (const std::filesystem::path& draft : own_drafts_) remove_if_there(draft);
}

bool ProfileFiles::holds_another_file() const {
  std::error_code ignored;
  return !found_.contains(kLastProfiles) &&
         std::filesystem::is_regular_file(folder_ / kLastProfiles, ignored);
}

void ProfileFiles::start() {
  resume("");
  outdated_ = found_;
}

void ProfileFiles::resume(const std::string& last_closed_date) {
  for (const std::string& name : std::exchange(left_over_, {})) {
    if (name <= dated_name(last_closed_date)) {
      drafted_.insert(name);
    } else {
      DraftFile(folder_ / name).remove_drafts();
    }
  }
  DraftFile(folder_ / kLastProfiles).remove_drafts();
  if (found_.contains(kLastProfiles)) outdated_.insert(kLastProfiles);
}

void ProfileFiles::write_dated(const std::string& date, Rows rows) {
  drafted_.insert(dated_name(date));
  DraftFile file(folder_ / dated_name(date));
  own_drafts_.push_back(draft_path(file.path()));
  fill_table(file, rows);
  file.sync();
}

void ProfileFiles::write_last(Rows rows) { fill_table(last_.emplace(folder_ / kLastProfiles), rows); }

void ProfileFiles::sync() {
  if (last_) last_->sync();
}

std::set<std::string> ProfileFiles::changing() const {
  std::set<std::string> names = outdated_;
  names.insert(drafted_.begin(), drafted_.end());
  if (last_) names.insert(kLastProfiles);
  return names;
}

void ProfileFiles::publish() {
  for (const std::string& name : changing()) {
    const std::filesystem::path path = behind_links(folder_ / name);
    if (drafted_.contains(name)) {
      replace_file(draft_path(path), path);
    } else if (last_ && name == kLastProfiles) {
      last_->publish();
    } else {
      remove_file(path);
    }
  }
}

}  // namespace shoal
