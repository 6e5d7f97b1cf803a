// One step of a log whose rows only add weight.
#pragma once

#include "run/feeds/ageing.hpp"
#include "run/ids/named_engine.hpp"

namespace shoal {

// `rows` are ordered by time, and before `end`. Throws BatchError if a weight overflows.
inline Step take_aged_step(NamedEngine& engine, Ageing& ageing, std::span<const InputRow> rows, Micros end) {
  if (const int exponent = ageing.rebase(end); exponent != 0) engine.shift_weights(exponent);
  if (const auto age = ageing.age_at(end)) engine.set_age(age->unit, age->half_lives);
  Array<Vertex> ends = engine.admit(rows);
  engine.note_rows(rows, ends);
  auto changes = ageing.advance(engine.whole_graph(), {rows, std::move(ends), engine.whole_slots()}, end);
  WeightEdits* edits = std::get_if<WeightEdits>(&changes);
  return edits != nullptr ? engine.absorb(std::move(*edits)) : engine.step(std::get<Batch>(changes));
}

}  // namespace shoal
