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

}  // namespace

void Spool::add_run(std::span<const InputRow> rows, Keeps keeps) {
  if (rows.empty()) return;
  constexpr std::array kStrides{kPlainStride, kWeightedStride, sizeof(InputRow)};
  const std::size_t stride = kStrides[static_cast<std::size_t>(keeps)];
  runs_.push_back({bytes_.size(), rows.size(), stride, rows.front().time, rows.back().time});
  buffer_.resize(rows.size() * stride);
  for (std::size_t i = 0; i < rows.size(); ++i) copy_row(&buffer_[i * stride], &rows[i], stride);
  bytes_.append(buffer_);
  size_ += rows.size();
}

Micros Spool::earliest() const {
  Micros earliest = INT64_MAX;
  for (const Run& run : runs_) earliest = run.size > 0 ? std::min(earliest, run.earliest) : earliest;
  return earliest;
}

Micros Spool::latest() const {
  Micros latest = INT64_MIN;
  for (const Run& run : runs_) latest = run.size > 0 ? std::max(latest, run.latest) : latest;
  return latest;
}

Micros Spool::time_covering(std::size_t count) const {
  const Run& first = *std::ranges::min_element(
      runs_, {}, [](const Run& run) { return run.size > 0 ? run.earliest : INT64_MAX; });
  return time_at(first, std::min(count, first.size - 1)) + 1;
}

Micros Spool::time_at(const Run& run, std::size_t row) const {
  Micros time = 0;
  bytes_.read_at(run.offset + row * run.stride, {reinterpret_cast<char*>(&time), sizeof(time)});
  return time;
}

std::size_t Spool::count_before(const Run& run, Micros until) const {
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

void Spool::read(const Run& run, InputRow* out, Array<char>& buffer) const {
  buffer.resize(run.size * run.stride);
  bytes_.read_at(run.offset, buffer);
  for (std::size_t i = 0; i < run.size; ++i) {
    out[i] = make_row(Op::kAddWeight, 0, 0, 1);
    copy_row(out + i, &buffer[i * run.stride], run.stride);
  }
}

void Spool::advance(Run& run, std::size_t rows) {
  run.offset += rows * run.stride;
  run.size -= rows;
  size_ -= rows;
  if (rows > 0 && run.size > 0) run.earliest = time_at(run, 0);
}

void Spool::pull(const Executor& executor, Micros until, Array<InputRow>& out) {
  std::vector<std::pair<Run, std::size_t>> parts;
  std::size_t filled_up_to = out.size();
  for (Run& run : runs_) {
    const std::size_t count = count_before(run, until);
    if (count == 0) continue;
    parts.emplace_back(Run{run.offset, count, run.stride, 0, 0},
                       std::exchange(filled_up_to, filled_up_to + count));
    advance(run, count);
  }
  out.resize(filled_up_to);
  PerWorker<Array<char>> buffers(executor);
  executor.run(parts.size(), [&](std::size_t part, int worker) {
    read(parts[part].first, &out[parts[part].second], buffers[worker]);
  });
  std::erase_if(runs_, [](const Run& run) { return run.size == 0; });
}

std::size_t Spool::drop(Micros until, std::size_t first_run) {
  const std::size_t before = size_;
  for (Run& run : std::span(runs_).subspan(first_run)) advance(run, count_before(run, until));
  return before - size_;
}

std::size_t Spool::count_before(Micros until, std::size_t first_run) const {
  std::size_t count = 0;
  for (const Run& run : std::span(runs_).subspan(first_run)) count += count_before(run, until);
  return count;
}

Array<InputRow> Spool::take(Micros from, Micros until, std::size_t first_run) {
  Array<InputRow> rows;
  Array<char> buffer;
  for (std::size_t i = first_run; i < runs_.size(); ++i) {
    Run front = runs_[i];
    front.size = count_before(runs_[i], from);
    const std::size_t end = count_before(runs_[i], until);
    if (end <= front.size) continue;
    const std::size_t count = end - front.size;
    rows.resize(rows.size() + count);
    read({front.offset + front.size * front.stride, count, front.stride, 0, 0}, rows.end() - count, buffer);
    advance(runs_[i], end);
    if (front.size == 0) continue;
    front.latest = time_at(front, front.size - 1);
    size_ += front.size;
    runs_.insert(runs_.begin() + static_cast<std::ptrdiff_t>(i++), front);
  }
  return rows;
}

void Spool::for_each_run(std::size_t first_run, FunctionRef<void(std::span<const InputRow>)> visit) const {
  Array<InputRow> rows;
  Array<char> buffer;
  for (const Run& run : std::span(runs_).subspan(first_run)) {
    if (run.size == 0) continue;
    rows.resize(run.size);
    read(run, rows.data(), buffer);
    visit(rows);
  }
}

}  // namespace shoal
