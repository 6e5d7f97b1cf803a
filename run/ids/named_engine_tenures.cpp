// What an engine's feed tells it of rows and steps, for the profiles' times.
#include "run/ids/named_engine.hpp"

namespace shoal {

void NamedEngine::note_rows(std::span<const InputRow> rows, std::span<const Vertex> ends) {
  if (!tenures_) return;
  tenures_->grow(executor_, table_.slots());
  for_each_index(executor_, ends.size(), [&](std::size_t i) {
    tenures_->prefetch(vertex_of(ends[std::min(i + 32, ends.size() - 1)]));
    tenures_->note_row(vertex_of(ends[i]), rows[i / 2].time);
  });
}

void NamedEngine::note_additions(std::span<const SlotEdit> batch, FunctionRef<Stamp(std::size_t)> stamp_of) {
  if (!tenures_) return;
  tenures_->grow(executor_, table_.slots());
  for_each_index(executor_, batch.size(), [&](std::size_t i) {
    const auto [op, u, v, weight] = batch[i];
    const bool adds_edge = (op == Op::kAddWeight || op == Op::kSetWeight) && weight > 0;
    if (adds_edge || op == Op::kAddVertex) tenures_->note_row(vertex_of(u), stamp_of(i));
    if (adds_edge) tenures_->note_row(vertex_of(v), stamp_of(i));
  });
}

void NamedEngine::note_everyone(Stamp stamp) {
  if (!tenures_) return;
  tenures_->grow(executor_, table_.slots());
  for_each_index(executor_, table_.slots(), [&](Vertex v) {
    if (has_vertex(whole_graph(), v)) tenures_->note_row(v, stamp);
  });
}

void NamedEngine::note_step(const Step& step, Stamp stamp, std::string name) {
  if (!tenures_) return;
  tenures_->grow(executor_, table_.slots());
  tenures_->note_moves(executor_, step.changes.moves, stamp);
  if (!name.empty()) tenures_->name_step(step_of(stamp), std::move(name));
}

}  // namespace shoal
