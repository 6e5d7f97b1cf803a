#include "run/confirming/confirming.hpp"

#include "core/graph/direction.hpp"
#include "run/confirming/wording.hpp"

namespace shoal {

confirm::TieEdit contact_of(Vertex a, Vertex b, bool is_directed, confirm::TieBits days) {
  if (!is_directed) return {a, b, days | confirm::kSent};
  if (a != sending_end(vertex_of_end(a))) std::swap(a, b);
  return {vertex_of_end(a), vertex_of_end(b), days | confirm::kSent};
}

Confirming::Confirming(NamedEngine& engine, const ConfirmOptions& options, Zone zone)
    : engine_(engine), scale_(options, std::move(zone)) {
  engine.begin_confirming(scale_.rule());
}

Confirming::Outcome Confirming::take_step(std::span<const InputRow> rows, Micros end) {
  const confirm::StepDays days = scale_.move_to(end);
  Array<Vertex> ends = engine_.admit(rows);
  Array<confirm::TieEdit> contacts = tabulate(engine_.executor(), rows.size(), [&](std::size_t i) {
    return contact_of(ends[2 * i], ends[2 * i + 1], engine_.is_directed(), scale_.day_of(rows[i].time));
  });
  engine_.note_rows(rows, ends);
  ends = {};
  auto [step, confirmed] = engine_.take_contacts(std::move(contacts), days);
  return {std::move(step), put_into_words(confirmed, scale_)};
}

}  // namespace shoal
