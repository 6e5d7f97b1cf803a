#include "run/last_step.hpp"

#include "run/state/saved_state.hpp"

namespace shoal {

void look_at_last_step(const Executor& executor, const std::filesystem::path& state,
                       FunctionRef<void(Run&)> use) {
  std::optional<Run> run;
  SavedState::open(executor, state, [&](SavedState& saved) {
    Facts& facts = saved.facts();
    saved.refuse_if_of_tracker();
    run.emplace(executor, executor, recalled_options(facts.options), true);
    saved.check();
    const bool has_open_step = saved.results_after_open_step().has_value();
    if (has_open_step) {
      run->recall_spellings(saved);
    } else {
      saved.offer_open_rows(false);
      run->recall(saved);
      run->open_inputs();
    }
    saved.read_steps(has_open_step);
    run->resume(saved);
    while (!has_open_step && run->look() != Outlook::kDone) run->advance();
  });
  use(run.value());
}

}  // namespace shoal
