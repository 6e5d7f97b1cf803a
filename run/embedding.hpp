// What stands behind the C++ and the Python Tracker: an engine that its host feeds batch by batch.
#pragma once

#include <filesystem>
#include <memory>

#include "run/confirming/confirming.hpp"
#include "run/feeds/ageing.hpp"
#include "run/ids/named_engine.hpp"
#include "run/options/run_options.hpp"

namespace shoal {

// Either source may be empty.
struct TrackerStart {
  AssignmentSource initial;
  bool keeps_initial = false;
  AssignmentSource fixed;
};

class Embedded {
 public:
  // Takes the options of the method, those of ageing and the runtime, by flag. Throws OptionError or
  // InputError.
  Embedded(const NamedValues& options, int threads, const TrackerStart& start = {});

  NamedEngine& engine() { return engine_; }
  const RunOptions& options() const { return options_; }

  // Throws OptionError if rows age, or changes are confirmed. A BatchError names its edge, with ids as the
  // host would `spell` them.
  StepRecord update(std::span<const InputRow> rows, FunctionRef<std::string(Name)> spell);

  // A step with rows that add weight at their times, in any order. It ends at `until`, or else just after the
  // last of them. A row from before the last step's end counts as of that moment. A BatchError changes
  // nothing.
  StepRecord advance(Array<InputRow> rows, std::optional<Micros> until);

  void save(const std::filesystem::path& path);
  static std::unique_ptr<Embedded> load(const std::filesystem::path& path, int threads,
                                        std::string_view runtime);

 private:
  Embedded(RunOptions options, const Executor& executor);
  Embedded(const RunOptions& options, int threads);

  Micros end_of_step(std::span<const InputRow> rows, std::optional<Micros> until) const;

  void refuse_leap(std::span<const InputRow> by_time) const;

  RunOptions options_;
  NamedEngine engine_;
  Ageing ageing_;
  std::optional<Confirming> confirming_;
  // Where the last advance() ended.
  Micros now_ = INT64_MIN;
};

}  // namespace shoal
