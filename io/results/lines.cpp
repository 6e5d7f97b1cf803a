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
  // Under --confirm, all weights are quarters.
  if (value > 0 && value < 1e6 && 4 * value == std::floor(4 * value)) {
    constexpr std::array<std::string_view, 4> kQuarters{"", ".25", ".5", ".75"};
    const auto quarters = static_cast<std::uint64_t>(4 * value);
    number(quarters / 4).text_.append(kQuarters[quarters % 4]);
    return *this;
  }
  return verbatim(fmt::format("{:.9g}", value));
}

LineWriter& LineWriter::vertex(VertexNames ids, Vertex v, bool guards_ids) {
  const Name name = ids.of_slot[v];
  if (!Names::is_stored(name)) return end_field(Names::put_digits(begin_field(Names::kRoomForDigits), name));
  room_.clear();
  append_csv_field(room_, ids.names.stored_text(name), guards_ids);
  return verbatim(room_);
}

// As a pipeline, so that the text is never all in memory, and is written while more is made.
Array<std::uint64_t> write_lines(const Executor& executor, FunctionRef<void(std::string_view)> sink,
                                 std::size_t count, FunctionRef<void(LineWriter&, std::size_t)> line) {
  struct Part {
    std::size_t index;
    LineWriter lines;
  };
  const std::size_t step = executor.grain(std::clamp(count / 128, kMediumGrain, 8 * kMediumGrain));
  constexpr std::size_t kSampledLines = 8;
  const std::size_t parts = (count + step - 1) / step;
  std::uint64_t written = 0;
  std::vector<Array<std::uint64_t>> entries(parts);
  std::vector<std::uint64_t> offsets(parts);
  std::size_t next = 0;
  const auto make = [&](Part& part) {
    for (std::size_t i = part.index * step; i < std::min(count, (part.index + 1) * step); ++i) {
      line(part.lines, i);
      part.lines.end_line();
      // Growing would copy the text several times.
      if (i == part.index * step + kSampledLines)
        part.lines.reserve(part.lines.text().size() * std::min(step, count) / kSampledLines);
    }
  };
  const auto write = [&](Part& part) {
    offsets[part.index] = std::exchange(written, written + part.lines.text().size());
    entries[part.index] = part.lines.take_entries();
    sink(part.lines.text());
  };
  run_pipeline(
      parts > 1 ? executor : executor.alone(),
      [&] {
        return next < parts ? std::optional(Part{next++, {}}) : std::nullopt;
      },
      make, write, [](const Part&) {});
  return join(executor, std::span(entries),
              [&](std::size_t part, std::uint64_t entry) { return entry + offsets[part]; });
}

IndexedRows append_lines(const Executor& executor, DraftFile& file, std::size_t count,
                         FunctionRef<void(LineWriter&, std::size_t)> line) {
  Array<std::uint64_t> entries = write_lines(
      executor, [&](std::string_view text) { file.append(text); }, count, line);
  return {file.size(), std::move(entries)};
}

}  // namespace shoal
