#include "io/results/lines.hpp"

#include <fmt/format.h>

#include <cmath>

#include "io/text/csv.hpp"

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
  if (Names::is_plain_number(name)) return number(name);
  id_.clear();
  if (Names::is_stored(name)) {
    append_csv_field(id_, ids.names.stored_text(name), guards_ids);
  } else {
    ids.names.append_text(id_, name);
  }
  return verbatim(id_);
}

// A round at a time, so that the text is never all in memory.
IndexedRows append_lines(const Executor& executor, DraftFile& file, std::size_t count,
                         FunctionRef<void(LineWriter&, std::size_t)> line) {
  constexpr std::size_t kLines = 8 * kMediumGrain;
  const std::uint64_t start = file.size();
  const std::size_t round =
      executor.grain(kLines) * static_cast<std::size_t>(std::max(16, 2 * executor.threads()));
  Array<std::uint64_t> entries;
  for (std::size_t first = 0; first < count; first += round) {
    const std::size_t size = std::min(round, count - first);
    std::vector<LineWriter> parts(range_count(executor, size, kLines));
    for_each_range(executor, size, kLines, [&](Range range) {
      LineWriter out;
      for (std::size_t i = range.begin; i < range.end; ++i) {
        line(out, first + i);
        out.end_line();
      }
      parts[range.index] = std::move(out);
    });
    struct Place {
      std::uint64_t offset;
      std::size_t entry;
    };
    Array<Place> places;
    for (const LineWriter& part : parts) {
      places.push_back({file.size() - start, entries.size()});
      entries.resize(entries.size() + part.entries().size());
      file.append(part.text());
    }
    executor.run(parts.size(), [&](std::size_t i, int /*worker*/) {
      const LineWriter part = std::move(parts[i]);
      std::ranges::transform(part.entries(), entries.begin() + places[i].entry,
                             [offset = places[i].offset](std::uint64_t entry) { return entry + offset; });
    });
  }
  return {file.size(), std::move(entries)};
}

}  // namespace shoal
