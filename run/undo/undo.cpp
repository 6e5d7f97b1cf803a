#include "run/undo/undo.hpp"

#include <fmt/format.h>

namespace shoal {
namespace {

namespace fs = std::filesystem;
using Stage = Journal::Stage;

void for_each_block_from(const File& file, std::uint64_t offset, FunctionRef<void(std::string_view)> visit) {
  std::string block(std::size_t{1} << 20, 0);
  for (std::size_t got = 0; (got = file.read_at(offset, block)) > 0; offset += got)
    visit({block.data(), got});
}

void restore(const fs::path& path, const Journal::Result& result, const fs::path& copy) {
  DraftFile file(path);
  if (is_stream(path)) return;
  if (result.kept.size > 0) {
    Archive::require(file.resume(result.kept, 0));
    for_each_block_from(File::open_to_read(copy), 0, [&](std::string_view block) { file.append(block); });
    file.sync();
    file.publish();
  } else if (result.existed) {
    duplicate_file(copy, draft_path(file.path()));
    replace_file(draft_path(file.path()), file.path());
  } else {
    remove_file(file.path());
  }
  file.remove_drafts();
}

// Each part can be done again, so a crash at any point is mended by starting over.
void go_back(StateFile& state, const JournalFolder& folder, Journal journal, const fs::path& out) {
  const bool had_state = journal.before != Root{};
  if ((journal.stage == Stage::kFinished && state.root() != journal.after) ||
      (had_state && !state.preserve(journal.before, folder.copy_of_state()))) {
    throw InputError(fmt::format(
        "{} is not the state that the last run saved, so that run cannot be taken back; restore an "
        "earlier copy of the state and the results instead",
        state.path().string()));
  }
  std::optional<Lock> lock;
  if (!journal.results.empty()) {
    make_folder(out);
    lock = lock_result_folder(out);
  }
  for (const auto& [name, result] : journal.results) {
    if ((result.existed && !is_there(folder.copy_of(name))) ||
        (result.kept.size > 0 && !DraftFile(out / name).has_kept(result.kept))) {
      throw InputError(fmt::format(
          "{} has been changed since the last run, so that run cannot be taken back; restore the file",
          (out / name).string()));
    }
  }
  journal.stage = Stage::kUndoing;
  folder.write(journal);
  for (const auto& [name, result] : journal.results) restore(out / name, result, folder.copy_of(name));
  if (had_state) {
    state.go_back();
  } else {
    remove_if_there(draft_path(state.path()));
    remove_file(state.path());
  }
  remove_file(folder.mark());
  folder.clear();
}

}  // namespace

UndoKeeper::UndoKeeper(StateFile& state, fs::path out)
    : state_(state), out_(std::move(out)), folder_(state.path()), journal_(folder_.read()) {
  if (journal_ && journal_->stage == Stage::kUndoing) {
    go_back(state_, folder_, *journal_, folder_.is_about(*journal_, out_) ? out_ : folder_.out_of(*journal_));
    journal_.reset();
  }
  folder_.make();
  keeps_mark_ = is_there(folder_.mark());
  File::open_to_write(folder_.mark());
}

UndoKeeper::~UndoKeeper() {
  if (!keeps_mark_) remove_if_there(folder_.mark());
  folder_.remove_if_empty();
}

// A run that completes an interrupted one is the same run. An idle one must not cost the way back either.
bool UndoKeeper::carries_on(bool is_idle) {
  if (!journal_ || !folder_.is_about(*journal_, out_)) return false;
  const bool was_interrupted = journal_->stage == Stage::kRunning && !journal_->has_idle_run;
  if (!was_interrupted &&
      (!is_idle || (journal_->stage == Stage::kFinished && journal_->after != state_.root())))
    return false;
  if (journal_->before != Root{} &&
      (!state_.exists() || !state_.preserve(journal_->before, folder_.copy_of_state())))
    return false;
  journal_->has_idle_run = !was_interrupted;
  return true;
}

void UndoKeeper::keep_result(const std::string& name, Fingerprint kept) {
  const fs::path path = behind_links(out_ / name);
  const bool exists = is_there(path) && !is_stream(path);
  journal_->results[name] = {exists, kept};
  if (kept.size > 0) {
    File end = File::create_like(folder_.copy_of(name), path);
    for_each_block_from(File::open_to_read(path), kept.size,
                        [&](std::string_view block) { end.append(block); });
    end.sync();
  } else if (exists) {
    duplicate_file(path, folder_.copy_of(name));
  }
}

void UndoKeeper::keep_too(const std::set<std::string>& names) {
  const std::size_t known = journal_->results.size();
  for (const std::string& name : names) {
    if (!journal_->results.contains(name)) keep_result(name, {});
  }
  if (journal_->results.size() > known) folder_.write(*journal_);
}

void UndoKeeper::begin(const ResultFolder* results, bool is_idle) {
  if (std::exchange(has_begun_, true)) return;
  keeps_mark_ = true;
  std::vector<File> removed;
  if (!carries_on(is_idle)) {
    removed = folder_.clear();
    journal_ = Journal{.before = state_.root()};
    if (state_.exists()) Archive::require(state_.preserve(journal_->before, folder_.copy_of_state()));
    folder_.set_out(*journal_, out_);
    if (results != nullptr) {
      for (const auto& [name, kept] : results->kept_parts()) keep_result(name, kept);
    }
  }
  journal_->stage = Stage::kRunning;
  folder_.write(*journal_);
  remove_file(folder_.mark());
  // Any earlier, and the syncs above would wait for it.
  freeing_ = start_closing(std::move(removed));
}

void UndoKeeper::finish() {
  journal_->stage = Stage::kFinished;
  journal_->after = state_.root();
  folder_.write(*journal_);
}

Undone undo_last_run(const Executor& executor, const fs::path& state_path, const fs::path& out) {
  StateFile state(executor, state_path);
  const JournalFolder folder(state.path());
  const auto refuse = [&] {
    return InputError(fmt::format(
        "{}: there is no run to take back. Only the last one can be, once, and where the state was "
        "saved; check the path",
        state_path.string()));
  };
  if (!is_there(folder.mark().parent_path())) throw refuse();
  state.lock();
  std::optional<Journal> journal = folder.read();
  if (is_there(folder.mark()) && (!journal || journal->stage == Stage::kFinished)) {
    folder.clear();
    remove_file(folder.mark());
    folder.remove_if_empty();
    return Undone::kEarlyInterruption;
  }
  if (!journal) throw refuse();
  if (!journal->out.empty() && !folder.is_about(*journal, out)) {
    throw InputError(fmt::format("the last run wrote its results to {}, and not to {}; give that as --out",
                                 journal->out.string(), out.string()));
  }
  if (journal->has_idle_run) {
    journal->has_idle_run = false;
    journal->stage = Stage::kFinished;
    journal->after = state.root();
    remove_file(folder.mark());
    folder.write(*journal);
    return Undone::kIdleRun;
  }
  go_back(state, folder, *journal, out);
  folder.remove_if_empty();
  return journal->before == Root{} ? Undone::kFirstRun : Undone::kRun;
}

}  // namespace shoal
