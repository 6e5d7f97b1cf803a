#include "analysis/scaling/timed_job.hpp"

#include <fmt/format.h>

#include "core/phase.hpp"
#include "core/stopwatch.hpp"
#include "run/undo/undo.hpp"

namespace shoal {
namespace {

// It is on the disk afterwards, or the first run would wait for that.
void copy_to_disk(const std::filesystem::path& from, const std::filesystem::path& to) {
  File source = File::open_to_read(from);
  File copy = File::create_like(to, from);
  std::string block(kChunkBytes, 0);
  while (const std::size_t got = source.read(block)) copy.append({block.data(), got});
  copy.sync();
}

}  // namespace

TimedJob::TimedJob(JobOptions saved, std::filesystem::path scratch)
    : users_state_(saved.state.string()), job_(std::move(saved)), scratch_(std::move(scratch)) {
  namespace fs = std::filesystem;
  for (std::vector<Input>* inputs : {&job_.run.inputs, &job_.run.changes}) {
    for (Input& input : *inputs) input = input.rereadable();
  }
  const fs::path results = std::exchange(job_.out, scratch_ / "results");
  fs::remove_all(scratch_);
  if (job_.state.empty()) return;
  if (!is_there(job_.state))
    throw InputError(
        fmt::format("{}: there is no such state; check the path, or leave out --state to time a whole run",
                    job_.state.string()));
  if (!results.empty() && !fs::is_directory(results))
    throw InputError(fmt::format("{}: there is no such folder; give the one that the state has written",
                                 results.string()));
  StateFile state(Executor(), std::exchange(job_.state, scratch_ / "state"));
  state.lock();
  make_folder(job_.out);
  copy_to_disk(state.path(), job_.state);
  if (results.empty()) return;
  for (const fs::directory_entry& entry : fs::directory_iterator(results)) {
    if (entry.is_regular_file()) copy_to_disk(entry.path(), job_.out / entry.path().filename());
  }
}

TimedJob::~TimedJob() {
  std::error_code ignored;
  std::filesystem::remove_all(scratch_, ignored);
}

void TimedJob::run_job(const Executor& executor, const JobListener& listener) const {
  try {
    if (do_job(executor, job_, listener).stopped) throw Interrupted();
  } catch (const std::exception& error) {
    // The user knows nothing of the copy.
    const std::string_view message = error.what();
    const std::string copy = job_.state.string();
    if (copy.empty() || !message.starts_with(copy)) throw;
    throw InputError(users_state_ + std::string(message.substr(copy.size())));
  }
}

void TimedJob::take_back() const {
  if (job_.state.empty()) {
    std::filesystem::remove_all(job_.out);
  } else {
    undo_last_run(Executor(), job_.state, job_.out);
  }
}

TimedRun TimedJob::time(const Executor& executor) {
  TimedRun run;
  JobListener listener;
  listener.stepped = [&](const Run& /*run*/, const StepRecord& record) { run.edges = record.step.edges; };
  listener.finished = [&](const Run& done, const Ending& /*ending*/) {
    if (done.reader().counts().used == 0)
      throw InputError(
          fmt::format("{}: the files have no row that is new to this state, so there is no night to time; "
                      "give the next night's, or take the last run back with `shoal undo`",
                      users_state_));
  };
  Meter meter(kPhaseNames.size());
  const Stopwatch stopwatch;
  const double began = Rehearsal::processor_seconds();
  run_job(executor.metered(&meter), listener);
  const double busy = Rehearsal::processor_seconds() - began;
  if (executor.threads() == 1) {
    busy_seconds_ = std::min(busy_seconds_, busy);
    waiting_seconds_ = std::min(waiting_seconds_, std::max(0.0, stopwatch.seconds() - busy));
  }
  run.add_stage(name(), meter.take(), true);
  take_back();
  return run;
}

std::vector<Projection> TimedJob::project(std::span<const int> cores, double barrier_seconds,
                                          Executor::Tuning tuning, std::size_t repeats) {
  std::vector<Projection> projections;
  for (const int count : cores) {
    WorkAndSpan best{.projected = HUGE_VAL};
    for (std::size_t repeat = 0; repeat < repeats; ++repeat) {
      auto runtime = std::make_unique<Rehearsal>(count, barrier_seconds);
      Rehearsal& rehearsal = *runtime;
      const Executor executor(std::move(runtime), tuning);
      run_job(executor, {});
      if (const WorkAndSpan span = rehearsal.take(); span.projected < best.projected) best = span;
      take_back();
    }
    projections.push_back({name(), count, barrier_seconds, best, busy_seconds_, waiting_seconds_});
  }
  return projections;
}

std::filesystem::path last_results_of(const std::filesystem::path& state) {
  const JournalFolder folder(behind_links(state));
  const std::optional<Journal> journal = folder.read();
  return journal ? folder.out_of(*journal) : std::filesystem::path();
}

}  // namespace shoal
