#include "run/ledger.hpp"

#include <bit>

#include "parallel/hash.hpp"

namespace shoal {

RowMark mark_of(const Names& names, const InputRow& row) {
  const std::uint64_t ends = mix(mix(row.op, names.lasting_hash(row.source)), names.lasting_hash(row.target));
  return {row.time, high_half(mix(ends ^ std::bit_cast<std::uint64_t>(row.weight),
                                  static_cast<std::uint64_t>(row.until)))};
}

void Digest::add(RowMark mark) {
  ++rows;
  sum += mix(static_cast<std::uint64_t>(mark.time), mark.hash);
}

Array<std::uint64_t>& Ledger::Hour::marks_to_change() {
  if (shared_marks.use_count() > 1) shared_marks = std::make_shared<Array<std::uint64_t>>(marks().copy());
  return *shared_marks;
}

void Ledger::Hour::add(std::span<const RowMark> more, Micros start, bool keeps_marks) {
  Digest sums = digest;
  for (const RowMark mark : more) sums.add(mark);
  digest = sums;
  if (!keeps_marks) return;
  Array<std::uint64_t>& own = marks_to_change();
  const std::size_t before = own.size();
  own.resize(before + more.size());
  std::ranges::transform(more, own.begin() + before, [start](RowMark mark) {
    return pack(static_cast<std::uint32_t>(mark.time - start), mark.hash);
  });
  if (before > 0 && high_half(own[before]) < high_half(own[before - 1]))
    std::ranges::inplace_merge(own, own.begin() + before, {}, high_half);
}

void Ledger::add(const Executor& executor, std::span<const RowMark> marks, std::size_t remembered) {
  std::vector<std::pair<Hour*, std::span<const RowMark>>> parts;
  for (auto first = marks.begin(); first != marks.end(); first = parts.back().second.end()) {
    const Micros start = hour_of(first->time);
    const auto last = std::ranges::lower_bound(first, marks.end(), start + hour_, {}, &RowMark::time);
    parts.emplace_back(&hours_[start], std::span(first, last));
    marked_ += start >= horizon_ ? parts.back().second.size() : 0;
  }
  rows_ += marks.size();
  for_each_index(executor, parts.size(), 1 + parts.size() * kLightGrain / (marks.size() + 1),
                 [&](std::size_t i) {
                   const auto& [hour, own] = parts[i];
                   const Micros start = hour_of(own[0].time);
                   hour->add(own, start, start >= horizon_);
                 });
  for (auto oldest = hours_.lower_bound(horizon_);
       oldest != hours_.end() && marked_ - oldest->second.marks().size() >= remembered; ++oldest) {
    marked_ -= oldest->second.marks().size();
    oldest->second = {oldest->second.digest};
    horizon_ = oldest->first + hour_;
  }
}

bool Ledger::remove(RowMark mark) {
  const auto found = hours_.find(hour_of(mark.time));
  if (found == hours_.end()) return false;
  Digest& digest = found->second.digest;
  Array<std::uint64_t>& marks = found->second.marks_to_change();
  const auto last =
      std::find(std::make_reverse_iterator(marks.end()), std::make_reverse_iterator(marks.begin()),
                pack(static_cast<std::uint32_t>(mark.time - found->first), mark.hash));
  if (last.base() == marks.begin()) return false;
  std::copy(last.base(), marks.end(), last.base() - 1);
  marks.pop_back();
  Digest own;
  own.add(mark);
  digest = {digest.rows - 1, digest.sum - own.sum};
  --rows_;
  --marked_;
  if (digest.rows == 0) hours_.erase(found);
  return true;
}

Micros Ledger::latest() const {
  const auto& [start, hour] = *hours_.rbegin();
  return start + (hour.marks().empty() ? hour_ - 1 : high_half(hour.marks().back()));
}

Digest Ledger::digest_of(Micros hour) const {
  const auto found = hours_.find(hour);
  return found == hours_.end() ? Digest{} : found->second.digest;
}

void Ledger::for_each_stretch(Micros from, Micros until,
                              FunctionRef<void(Micros, std::span<const std::uint64_t>)> visit) const {
  if (from >= until) return;
  for (auto entry = hours_.lower_bound(hour_of(from)); entry != hours_.end() && entry->first < until;
       ++entry) {
    const Array<std::uint64_t>& marks = entry->second.marks();
    const auto time_of = [start = entry->first](std::uint64_t mark) { return start + high_half(mark); };
    visit(entry->first, {std::ranges::lower_bound(marks, from, {}, time_of),
                         std::ranges::lower_bound(marks, until, {}, time_of)});
  }
}

Array<RowMark> Ledger::marks(Micros from, Micros until) const {
  Array<RowMark> found;
  for_each_stretch(from, until, [&](Micros start, std::span<const std::uint64_t> stretch) {
    for (const std::uint64_t mark : stretch) found.push_back({start + high_half(mark), low_half(mark)});
  });
  return found;
}

std::size_t Ledger::count(Micros from, Micros until) const {
  std::size_t total = 0;
  for_each_stretch(from, until, [&](Micros /*start*/, std::span<const std::uint64_t> stretch) {
    total += stretch.size();
  });
  return total;
}

void Ledger::serialize(Archive& archive) {
  archive(hour_, horizon_);
  const std::size_t count = archive.count(hours_.size(), 32);
  const auto serialize_hour = [&](Micros& start, Hour& hour) {
    archive(start, hour.digest.rows, hour.digest.sum, *hour.shared_marks);
  };
  if (!archive.is_loading()) {
    for (auto& [key, hour] : hours_) {
      Micros start = key;
      serialize_hour(start, hour);
    }
    return;
  }
  Archive::require(hour_ == kHour || hour_ == 1);
  for (std::size_t i = 0; i < count; ++i) {
    Micros start = 0;
    Hour hour;
    serialize_hour(start, hour);
    Archive::require(start >= kEarliestTime && start <= kLatestTime && start == hour_of(start) &&
                     hour.marks().size() == (start >= horizon_ ? hour.digest.rows : 0) &&
                     std::ranges::is_sorted(hour.marks(), {}, high_half) &&
                     (hour.marks().empty() || high_half(hour.marks().back()) < hour_));
    rows_ += hour.digest.rows;
    marked_ += hour.marks().size();
    Archive::require(hours_.emplace(start, std::move(hour)).second);
  }
}

}  // namespace shoal
