// A job takes a Run to its end, writes its result folder, and saves its state along the way.
//
// The state never runs ahead of the results: it is committed only after the drafts that it counts on
// are on the disk. So after a crash at any point, the same command finds a state and drafts that agree.
#pragma once

#include <atomic>
#include <filesystem>
#include <functional>

#include "run/account.hpp"

namespace shoal {

struct JobOptions {
  RunOptions run;
  // Empty: nothing is written.
  std::filesystem::path out;
  bool overwrite = false;
  // Empty: nothing is saved.
  std::filesystem::path state;
  double save_every_seconds = 600;
  // Set from outside to stop. With a state, the step in hand is finished and saved first.
  const std::atomic<bool>* stop = nullptr;
};

struct JobListener {
  ReadListener reading;
  std::function<void(const Run&, const StepRecord&)> stepped = [](const Run&, const StepRecord&) {};
  std::function<void(const Run&, const Ending&)> finished = [](const Run&, const Ending&) {};
};

// Throws Interrupted if it was stopped with nothing to save.
Ending do_job(const Executor& executor, const JobOptions& options, const JobListener& listener = {});

}  // namespace shoal
