#include "io/results/lines.hpp"

#include <fmt/format.h>

#include <cmath>

#include "io/text/csv.hpp"
#include "parallel/pipeline.hpp"

namespace shoal {

LineWriter& LineWriter::communities(std::span<const Membership> all) {
  community(all[0].community);
  for (const Membership& more : all.subspan(1)) text_.append(fmt::format("|{}", more.community));
  return *this;
}

// Digits beyond these would show the rounding to ticks.
LineWriter& LineWriter::weight(double value) {
  if (value < 0x1p53 && value == std::floor(value)) return number(static_cast<std::uint64_t>(value));
  // The shortest form is found many times faster, and for quarters, as under --confirm, it is the same.
  if (value > 0 && value < 1e6 && 4 * value == std::floor(4 * value)) return verbatim(fmt::to_string(value));
  return verbatim(fmt::format("{:.9g}", value));
}

LineWriter& LineWriter::vertex(VertexNames ids, Vertex v, bool guards_ids) {
  const Name name = ids.of_slot[v];
  if (!Names::is_stored(name)) return end_field(Names::put_digits(begin_field(Names::kRoomForDigits), name));
  id_.clear();
  append_csv_field(id_, ids.names.stored_text(name), guards_ids);
  return verbatim(id_);
}

// As a pipeline, so that the text is never all in memory, and is written while more is made.
IndexedRows append_lines(const Executor& executor, DraftFile& file, std::size_t count,
                         FunctionRef<void(LineWriter&, std::size_t)> line) {
  struct Part {
    std::size_t index;
    LineWriter lines;
  };
  const std::size_t step = executor.grain(std::clamp(count / 128, kMediumGrain, 8 * kMediumGrain));
  const std::size_t parts = (count + step - 1) / step;
  const std::uint64_t start = file.size();
  std::vector<Array<std::uint64_t>> entries(parts);
  std::vector<std::uint64_t> offsets(parts);
  std::size_t next = 0;
  const auto make = [&](Part& part) {
    for (std::size_t i = part.index * step; i < std::min(count, (part.index + 1) * step); ++i) {
      line(part.lines, i);
      part.lines.end_line();
    }
  };
  const auto write = [&](Part& part) {
    offsets[part.index] = file.size() - start;
    entries[part.index] = part.lines.take_entries();
    file.append(part.lines.text());
  };
  run_pipeline(
      parts > 1 ? executor : executor.alone(),
      [&] {
        return next < parts ? std::optional(Part{next++, {}}) : std::nullopt;
      },
      make, write, [](const Part&) {});
  return {file.size(), join(executor, std::span(entries),
                            [&](std::size_t part, std::uint64_t entry) { return entry + offsets[part]; })};
}

}  // namespace shoal
