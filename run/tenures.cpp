#include "run/tenures.hpp"

#include "parallel/atomics.hpp"

namespace shoal {
namespace {

// The low bits of a saved stamp. Times count back from the latest, and most are whole seconds.
enum StampForm : std::uint8_t { kAsUnknown, kAsStep, kInSeconds, kInMicros };

std::uint64_t code_of_stamp(Stamp stamp, Micros origin) {
  if (stamp == kNoStamp) return kAsUnknown;
  if (!is_time(stamp)) return step_of(stamp) << 2 | kAsStep;
  const auto back = static_cast<std::uint64_t>(origin - stamp);
  return back % kSecond == 0 ? back / kSecond << 2 | kInSeconds : back << 2 | kInMicros;
}

Stamp stamp_of_code(std::uint64_t code, Micros origin) {
  const std::uint64_t value = code >> 2;
  if ((code & 3) == kAsUnknown) return kNoStamp;
  if ((code & 3) == kAsStep) return stamp_of_step(value);
  const bool is_in_seconds = (code & 3) == kInSeconds;
  Archive::require(value <= 8 * kLatestTime / (is_in_seconds ? kSecond : 1));
  return origin - static_cast<Micros>(is_in_seconds ? value * kSecond : value);
}

}  // namespace

Stamp Tenures::latest(const Executor& executor) const {
  Stamp latest = kNoStamp;
  for_each_range(executor, slots_.size(), kLightGrain, [&](Range range) {
    Stamp own = kNoStamp;
    for (std::size_t v = range.begin; v < range.end; ++v)
      own = std::max({own, slots_[v].joined, slots_[v].last_seen});
    atomics::raise_to(latest, own);
  });
  return latest;
}

StampTexts Tenures::texts(const Executor& executor, Zone zone) const {
  return {std::move(zone), step_names_, latest(executor), slots_.size()};
}

void Tenures::note_row(Vertex v, Stamp stamp) {
  is_time(stamp) ? atomics::raise_to(slots_[v].last_seen, stamp) : atomics::store(slots_[v].last_seen, stamp);
}

void Tenures::note_moves(const Executor& executor, std::span<const Membership> moves, Stamp stamp) {
  // With overlap, a vertex has several.
  for_each_index(executor, moves.size(),
                 [&](std::size_t i) { atomics::store(slots_[moves[i].vertex].joined, stamp); });
}

void Tenures::name_step(std::size_t step, std::string name) {
  step_names_.resize(step);
  step_names_.push_back(std::move(name));
}

void Tenures::forget(const Executor& executor, std::span<const Vertex> slots) {
  for_each_index(executor, slots.size(), [&](std::size_t i) {
    if (slots[i] < slots_.size()) slots_[slots[i]] = {};
  });
}

void Tenures::serialize(Archive& archive) {
  const Stamp last = archive.is_loading() ? kNoStamp : latest(archive.executor());
  Micros origin = is_time(last) ? last : 0;
  archive(step_names_, origin);
  Archive::require(origin >= 2 * kEarliestTime && origin <= 2 * kLatestTime);
  const std::size_t count = archive.count(slots_.size(), 2);
  if (archive.is_loading()) slots_ = to_be_filled<Tenure>(archive.executor(), count);
  const auto put = [&](Range range, VarintWriter out) {
    for (std::size_t v = range.begin; v < range.end; ++v) {
      out.put(code_of_stamp(slots_[v].joined, origin));
      out.put(code_of_stamp(slots_[v].last_seen, origin));
    }
    return out;
  };
  const auto get = [&](Range range, VarintReader in) {
    for (std::size_t v = range.begin; v < range.end; ++v) {
      slots_[v].joined = stamp_of_code(in.get(), origin);
      slots_[v].last_seen = stamp_of_code(in.get(), origin);
    }
    return in;
  };
  archive.chunks(count, 2 * kLongestVarint, put, get);
}

}  // namespace shoal
