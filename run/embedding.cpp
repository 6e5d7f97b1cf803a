#include "run/embedding.hpp"

#include <fmt/format.h>

#include "run/options/method_flags.hpp"
#include "run/state/saved_state.hpp"

namespace shoal {
namespace {

MethodOptions method_options(const NamedValues& method, bool fixes_vertices) {
  const std::vector<Option> table = option_table();
  for (const auto& [flag, value] : method) {
    const auto option = std::ranges::find(table, flag, &Option::flag);
    if (option != table.end() && (option->group != OptionGroup::kMethod || !option->pinned)) {
      throw OptionError(fmt::format("{} does not apply to a tracker", flag));
    }
  }
  RunOptions options;
  set_options(options, method);
  options.method.fixes_vertices = fixes_vertices;
  check_options(options.method);
  return options.method;
}

Executor executor_for(int threads) {
  if (threads < 0 || threads > kMostThreads)
    throw OptionError(fmt::format("the number of threads must be from 1 to {}, or 0 for all", kMostThreads));
  return make_executor(threads);
}

}  // namespace

std::unique_ptr<NamedEngine> make_tracker(const NamedValues& method, int threads, const TrackerStart& start) {
  const MethodOptions options = method_options(method, start.fixed != nullptr);
  check_initial(find_algorithm(options.algorithm), start.initial != nullptr, start.keeps_initial);
  auto engine = std::make_unique<NamedEngine>(executor_for(threads), options, FilterOptions{}, true);
  if (start.initial) engine->set_initial(start.initial(engine->names()), start.keeps_initial);
  if (start.fixed) engine->set_fixed(start.fixed(engine->names()));
  return engine;
}

void save_tracker(NamedEngine& engine, const std::filesystem::path& path) {
  Facts facts{.is_of_tracker = true, .options = list_options({.method = engine.by_slot().options()}, true)};
  std::erase_if(facts.options, [](const auto& option) { return option.first == "--timezone"; });
  StateFile file(engine.executor(), path);
  file.lock();
  draft_state(file, std::move(facts), engine);
  file.commit();
}

std::unique_ptr<NamedEngine> load_tracker(const std::filesystem::path& path, int threads) {
  const Executor executor = executor_for(threads);
  std::unique_ptr<NamedEngine> engine;
  SavedState::load(executor, path, [&](SavedState& state) {
    if (!state.facts().is_of_tracker) {
      throw InputError(fmt::format(
          "{}: this state belongs to `shoal track --state`, and a tracker cannot load it", path.string()));
    }
    engine = std::make_unique<NamedEngine>(
        executor, method_options(state.facts().options, !state.facts().fixed.labels.empty()), FilterOptions{},
        true);
    state.resume(*engine);
  });
  return engine;
}

}  // namespace shoal
