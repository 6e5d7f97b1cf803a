// Saving a state, as the draft of its file. A state that is there already must have been loaded or saved
// under the same lock, unless the facts are a tracker's.
#pragma once

#include "io/state/state_file.hpp"
#include "run/ids/named_engine.hpp"

namespace shoal {

// Begins the draft with `facts`, to which it adds the engine's facts and caches.
void begin_state(StateFile& file, Facts facts, NamedEngine& engine);

// The same where no step has been taken since these sections were loaded, which are then saved unread.
void begin_state(StateFile& file, Facts facts, std::span<const StoredSection> of_steps);

// Adds the end of a provisional step, so that the next run need not take it again. Of `facts`, only the
// results and the window count.
void add_open_step(StateFile& file, Facts facts, NamedEngine& engine);

}  // namespace shoal
