#include "run/feeds/spool.hpp"

#include <array>
#include <cstddef>
#include <cstring>
#include <utility>

namespace shoal {
namespace {

constexpr std::size_t kPlainStride = offsetof(InputRow, weight);
constexpr std::size_t kWeightedStride = kPlainStride + sizeof(double);

// With the size as a constant, the copy is a few moves and not a call.
void copy_row(void* to, const void* from, std::size_t stride) {
  if (stride == kPlainStride) {
    std::memcpy(to, from, kPlainStride);
  } else if (stride == kWeightedStride) {
    std::memcpy(to, from, kWeightedStride);
  } else {
    std::memcpy(to, from, sizeof(InputRow));
  }
}

Micros time_at(const Spool::Run& run, std::size_t row) {
  Array<char> buffer;
  Micros time = 0;
  std::memcpy(&time, run.place.read(row * run.stride, sizeof(time), buffer), sizeof(time));
  return time;
}

std::size_t rows_before(const Spool::Run& run, Micros until) {
  if (run.size == 0 || run.earliest >= until) return 0;
  if (run.latest < until) return run.size;
  std::size_t low = 1;
  std::size_t high = run.size - 1;
  while (low < high) {
    // Galloping: with many steps, the answer is near the front.
    const std::size_t probe = std::min(2 * low, low + (high - low) / 2);
    if (time_at(run, probe) < until) {
      low = probe + 1;
    } else {
      high = probe;
    }
  }
  return low;
}

// Its `latest` is left as it was.
Spool::Run part_of(Spool::Run run, std::size_t first, std::size_t size) {
  run.place.offset += first * run.stride;
  run.size = size;
  return run;
}

// Appends the rows of these runs, one after the other.
void unpack_runs(const Executor& executor, std::span<const Spool::Run> runs, Array<InputRow>& out) {
  std::vector<std::size_t> starts{out.size()};
  for (const Spool::Run& run : runs) starts.push_back(starts.back() + run.size);
  grow_to_be_filled(executor, out, starts.back());
  PerWorker<Array<char>> buffers(executor);
  const std::size_t grain = 1 + runs.size() * kLightGrain / 2 / (starts.back() - starts.front() + 1);
  for_each_range(executor, runs.size(), grain, [&](Range range) {
    for (std::size_t at = range.begin; at < range.end; ++at) {
      const Spool::Run& run = runs[at];
      const char* bytes = run.place.read(0, run.size * run.stride, buffers[range.worker]);
      InputRow* rows = out.begin() + starts[at];
      for (std::size_t i = 0; i < run.size; ++i) {
        rows[i] = make_row(Op::kAddWeight, 0, 0, 1);
        copy_row(rows + i, bytes + i * run.stride, run.stride);
        if (run.stride == sizeof(InputRow)) rows[i].line += run.first_line;
      }
    }
  });
}

}  // namespace

Spool::Run Spool::store(std::span<const InputRow> rows, Keeps keeps) const {
  if (rows.empty()) return {};
  constexpr std::array kStrides{kPlainStride, kWeightedStride, sizeof(InputRow)};
  const std::size_t stride = kStrides[static_cast<std::size_t>(keeps)];
  Array<char> bytes(rows.size() * stride);
  for (std::size_t i = 0; i < rows.size(); ++i) copy_row(&bytes[i * stride], &rows[i], stride);
  return {store_->put(std::move(bytes)), rows.size(), stride, rows.front().time, rows.back().time};
}

void Spool::add_run(Run run) {
  size_ += run.size;
  if (run.size > 0) runs_.push_back(std::move(run));
}

Micros Spool::earliest(std::size_t first_run) const {
  Micros earliest = INT64_MAX;
  for (const Run& run : std::span(runs_).subspan(first_run))
    earliest = run.size > 0 ? std::min(earliest, run.earliest) : earliest;
  return earliest;
}

Micros Spool::latest(std::size_t first_run) const {
  Micros latest = INT64_MIN;
  for (const Run& run : std::span(runs_).subspan(first_run))
    latest = run.size > 0 ? std::max(latest, run.latest) : latest;
  return latest;
}

Micros Spool::time_covering(std::size_t count) const {
  const Run& first = *std::ranges::min_element(
      runs_, {}, [](const Run& run) { return run.size > 0 ? run.earliest : INT64_MAX; });
  return time_at(first, std::min(count, first.size - 1)) + 1;
}

void Spool::advance(Run& run, std::size_t rows) {
  run.place.offset += rows * run.stride;
  run.size -= rows;
  size_ -= rows;
  if (rows > 0 && run.size > 0) run.earliest = time_at(run, 0);
}

void Spool::pull(const Executor& executor, Micros until, Array<InputRow>& out) {
  std::vector<Run> parts;
  for (Run& run : runs_) {
    const std::size_t count = rows_before(run, until);
    if (count == 0) continue;
    parts.push_back(part_of(run, 0, count));
    advance(run, count);
  }
  unpack_runs(executor, parts, out);
  std::erase_if(runs_, [](const Run& run) { return run.size == 0; });
}

std::size_t Spool::drop(Micros until, std::size_t first_run) {
  const std::size_t before = size_;
  for (Run& run : std::span(runs_).subspan(first_run)) advance(run, rows_before(run, until));
  return before - size_;
}

std::size_t Spool::count_before(Micros until, std::size_t first_run) const {
  return count_between(INT64_MIN, until, first_run, runs_.size(), SIZE_MAX);
}

std::size_t Spool::count_between(Micros from, Micros until, std::size_t first_run, std::size_t last_run,
                                 std::size_t most) const {
  std::size_t count = 0;
  for (std::size_t i = last_run; i > first_run && count <= most; --i)
    count += rows_before(runs_[i - 1], until) - rows_before(runs_[i - 1], from);
  return count;
}

Array<InputRow> Spool::take(Micros from, Micros until, std::size_t first_run) {
  std::vector<Run> parts;
  for (std::size_t i = first_run; i < runs_.size(); ++i) {
    Run front = part_of(runs_[i], 0, rows_before(runs_[i], from));
    const std::size_t end = rows_before(runs_[i], until);
    if (end <= front.size) continue;
    parts.push_back(part_of(front, front.size, end - front.size));
    advance(runs_[i], end);
    if (front.size == 0) continue;
    front.latest = time_at(front, front.size - 1);
    size_ += front.size;
    runs_.insert(runs_.begin() + static_cast<std::ptrdiff_t>(i++), front);
  }
  Array<InputRow> rows;
  unpack_runs(Executor(), parts, rows);
  return rows;
}

Array<InputRow> Spool::rows_of(const Executor& executor, std::size_t first_run, std::size_t last_run) const {
  Array<InputRow> rows;
  unpack_runs(executor, std::span(runs_).subspan(first_run, last_run - first_run), rows);
  return rows;
}

std::size_t Spool::runs_covering(std::size_t rows, std::size_t first_run, std::size_t last_run) const {
  for (std::size_t covered = 0; first_run < last_run && covered < rows; ++first_run)
    covered += runs_[first_run].size;
  return first_run;
}

}  // namespace shoal
