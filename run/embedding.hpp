// What stands behind the C++ and the Python Tracker: an engine that its host feeds batch by batch.
#pragma once

#include <filesystem>
#include <memory>

#include "run/ids/named_engine.hpp"
#include "run/options/run_options.hpp"

namespace shoal {

// Either source may be empty.
struct TrackerStart {
  AssignmentSource initial;
  bool keeps_initial = false;
  AssignmentSource fixed;
};

// Takes the options of the method, by flag. Throws OptionError or InputError.
std::unique_ptr<NamedEngine> make_tracker(const NamedValues& method, int threads,
                                          const TrackerStart& start = {});

void save_tracker(NamedEngine& engine, const std::filesystem::path& path);
std::unique_ptr<NamedEngine> load_tracker(const std::filesystem::path& path, int threads);

}  // namespace shoal
