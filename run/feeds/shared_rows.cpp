#include "run/feeds/shared_rows.hpp"

#include <cmath>

namespace shoal {
namespace {

// The chance up to which a pattern is taken for no accident, over several moments and within one.
constexpr double kUnlikely = 0.01;
constexpr double kVeryUnlikely = 1e-4;

// The most of `later`'s first rows that are `earlier`'s last (Knuth, Morris and Pratt 1977).
std::size_t rows_that_line_up(std::span<const RowMark> earlier, std::span<const RowMark> later) {
  Array<std::size_t> borders(later.size() + 1, 0);
  const auto extended = [&](std::size_t length, RowMark next) {
    while (length > 0 && (length == later.size() || later[length] != next)) length = borders[length];
    return length + (later[length] == next ? 1 : 0);
  };
  for (std::size_t i = 1; i < later.size(); ++i) borders[i + 1] = extended(borders[i], later[i]);
  std::size_t length = 0;
  for (const RowMark mark : earlier) length = extended(length, mark);
  return length;
}

// Each row's hash with its position, ascending.
Array<std::uint64_t> by_hash(std::span<const RowMark> rows) {
  Array<std::uint64_t> entries(rows.size());
  for (std::uint32_t i = 0; i < rows.size(); ++i) entries[i] = pack(rows[i].hash, i);
  std::ranges::sort(entries);
  return entries;
}

std::size_t repeats_among(const Array<std::uint64_t>& entries) {
  std::size_t repeats = 0;
  for (std::size_t i = 1; i < entries.size(); ++i)
    repeats += high_half(entries[i]) == high_half(entries[i - 1]) ? 1 : 0;
  return repeats;
}

class Comparison {
 public:
  Comparison(const Ledger& ledger, std::span<const RowMark> rows) : ledger_(ledger), rows_(rows) {
    found_.is_equal.resize(rows.size(), 0);
    for (std::size_t begin = 0, end = 0; begin < rows.size(); begin = end) {
      while (end < rows.size() && rows[end].time == rows[begin].time) ++end;
      compare_moment(begin, end);
    }
  }

  SharedRows judge(bool has_others, Micros last_time) && {
    if (equal() > 0) found_.verdict = verdict(!has_others && equal() == rows_.size());
    const std::size_t old = rows_.empty() ? 0 : ledger_.count(rows_[0].time, rows_.back().time + 1);
    found_.has_same_times =
        equal() == 0 && alike_moments_ >= 3 && is_alike_throughout_ && old == rows_.size();
    if (found_.verdict == Verdict::kSentAgain) {
      // Its first time may be only partly in it.
      const auto later = static_cast<std::size_t>(
          std::ranges::upper_bound(rows_, rows_[0].time, {}, &RowMark::time) - rows_.begin());
      const std::size_t lacking =
          ledger_.count(rows_[0].time + 1, last_time + 1) -
          static_cast<std::size_t>(std::count(found_.is_equal.begin() + later, found_.is_equal.end(), 1));
      found_.lacking_rows = 2 * lacking <= equal() ? lacking : 0;
    }
    return std::move(found_);
  }

 private:
  std::size_t equal() const { return found_.equal_rows; }

  void compare_moment(std::size_t begin, std::size_t end) {
    const Micros time = rows_[begin].time;
    const Array<std::uint64_t> old = by_hash(ledger_.marks(time, time + 1));
    const Array<std::uint64_t> own = by_hash(rows_.subspan(begin, end - begin));
    repeats_ += repeats_among(old) + repeats_among(own);
    old_rows_ += old.size();
    alike_moments_ += old.size() == own.size() ? 1 : 0;
    is_alike_throughout_ = is_alike_throughout_ && old.size() == own.size();
    Array<RowMark> missing;
    std::size_t matched = 0;
    const std::uint64_t* next = own.begin();
    for (const std::uint64_t entry : old) {
      while (next != own.end() && high_half(*next) < high_half(entry)) ++next;
      if (next == own.end() || high_half(*next) != high_half(entry)) {
        missing.push_back({time, high_half(entry)});
        continue;
      }
      distinct_ += next == own.begin() || high_half(next[-1]) != high_half(*next) ? 1 : 0;
      found_.is_equal[begin + low_half(*next++)] = 1;
      ++matched;
    }
    const bool conflicts = !missing.empty() && matched < own.size();
    if (conflicts) {
      found_.replaced.append(missing);
      conflicting_ += own.size() - matched;
    } else {
      waiting_extra_ += own.size() - matched;
    }
    if (matched == 0) return;
    // What this last moment has in addition may be rows that came after the earlier file was made.
    const std::size_t trailing = conflicts ? 0 : own.size() - matched;
    extra_ += std::exchange(waiting_extra_, trailing) - trailing;
    found_.equal_rows += matched;
    ++moments_;
    last_shared_ = time;
    is_whole_moment_ = missing.empty();
    is_within_moment_ = matched == own.size();
  }

  // The earlier rows between the file's first time and the last that it shares, which the file lacks.
  std::size_t missing_inside() const {
    std::size_t matched = 0;
    for (std::size_t i = 0; i < rows_.size(); ++i)
      matched += rows_[i].time > rows_[0].time && rows_[i].time < last_shared_ ? found_.is_equal[i] : 0;
    return ledger_.count(rows_[0].time + 1, last_shared_) - matched;
  }

  void list_missing_inside() {
    const auto is_outside = [&](RowMark mark) {
      return mark.time == rows_[0].time || mark.time >= last_shared_;
    };
    const auto precedes = [](RowMark a, RowMark b) {
      return a.time != b.time ? a.time < b.time : a.hash < b.hash;
    };
    Array<RowMark> old = ledger_.marks(rows_[0].time + 1, last_shared_);
    Array<RowMark> own(rows_);
    std::ranges::sort(old, precedes);
    std::ranges::sort(own, precedes);
    Array<RowMark> missing;
    std::ranges::copy_if(found_.replaced, std::back_inserter(missing), is_outside);
    std::ranges::set_difference(old, own, std::back_inserter(missing), precedes);
    found_.replaced = std::move(missing);
  }

  // That so many different rows would each have an equal, at the rate at which rows repeat within the files.
  double chance() const {
    const double each =
        (2 * static_cast<double>(repeats_) + 0.2) / static_cast<double>(rows_.size() + old_rows_ + 1);
    return std::pow(std::min(1.0, each), static_cast<double>(distinct_));
  }

  double expected_equal_rows() const {
    const auto own = static_cast<double>(rows_.size());
    const auto old = static_cast<double>(ledger_.count(rows_[0].time, rows_.back().time + 1));
    return static_cast<double>(repeats_) * 2 * own * old / (own * own + old * old);
  }

  bool is_correction(std::size_t missing) {
    const std::size_t changed = conflicting_ + extra_;
    if (missing > changed) return false;
    list_missing_inside();
    const std::size_t replaced = found_.replaced.size();
    return replaced > 0 && replaced <= changed && changed <= replaced + equal() / 20 &&
           (20 * replaced <= equal() || (2 * replaced <= equal() && chance() < kUnlikely));
  }

  // The file begins at the very time at which the earlier input ended, as both a cut and a short overlap do.
  Verdict verdict_at_the_seam(std::size_t missing, bool is_all_equal) {
    const std::size_t lined_up = rows_that_line_up(ledger_.marks(last_shared_, last_shared_ + 1), rows_);
    const double kinds =
        static_cast<double>(std::max(rows_.size() + old_rows_ - repeats_ - distinct_, distinct_));
    if (lined_up >= 3 && (repeats_ == 0 || std::pow(kinds, -static_cast<double>(lined_up)) < kVeryUnlikely)) {
      std::fill(found_.is_equal.begin() + lined_up, found_.is_equal.end(), 0);
      found_.equal_rows = lined_up;
      return Verdict::kSentAgain;
    }
    const bool is_same = is_whole_moment_ && is_within_moment_;
    if (distinct_ >= 4 && (is_same || ((is_whole_moment_ || is_within_moment_) && chance() < kVeryUnlikely)))
      return Verdict::kSentAgain;
    if (is_correction(missing)) return Verdict::kCorrected;
    const bool is_suspect = is_same || (is_all_equal && chance() < kUnlikely) ||
                            (lined_up == equal() && repeats_ == 0) ||
                            static_cast<double>(equal()) >= 10 + 3 * expected_equal_rows();
    return is_suspect ? Verdict::kInDoubt : Verdict::kEqualByChance;
  }

  Verdict verdict(bool is_all_equal) {
    const bool is_at_the_seam = rows_[0].time == ledger_.latest();
    if (distinct_ == 1) return is_all_equal && !is_at_the_seam ? Verdict::kInDoubt : Verdict::kEqualByChance;
    const std::size_t missing = missing_inside();
    if (is_all_equal && old_rows_ == equal() && missing == 0) return Verdict::kSentAgain;
    if (is_at_the_seam) return verdict_at_the_seam(missing, is_all_equal);
    const bool differs = conflicting_ > 0 || (extra_ > 0 && missing > 0);
    const bool is_whole_stretch =
        extra_ == 0 && missing == 0 && (moments_ > 1 || (is_whole_moment_ && is_within_moment_));
    if (!differs && (is_whole_stretch || chance() < (moments_ > 1 ? kUnlikely : kVeryUnlikely)))
      return Verdict::kSentAgain;
    if (differs && is_correction(missing)) return Verdict::kCorrected;
    const double expected = expected_equal_rows();
    return static_cast<double>(equal()) <= 1 + 1.5 * expected + 4 * std::sqrt(expected)
               ? Verdict::kEqualByChance
               : Verdict::kInDoubt;
  }

  const Ledger& ledger_;
  std::span<const RowMark> rows_;
  SharedRows found_;
  // At the times of the file's rows: the earlier rows, and the rows of either that repeat one of their own.
  std::size_t old_rows_ = 0;
  std::size_t repeats_ = 0;
  // The times at which both have equally many rows.
  std::size_t alike_moments_ = 0;
  bool is_alike_throughout_ = true;
  // Of the equal rows.
  std::size_t distinct_ = 0;
  std::size_t moments_ = 0;
  Micros last_shared_ = 0;
  // At that time, all earlier rows are in the file, and all the file's are earlier ones.
  bool is_whole_moment_ = false;
  bool is_within_moment_ = false;
  // The file's other rows: at times where an earlier row is missing, elsewhere before `last_shared_`, and
  // since.
  std::size_t conflicting_ = 0;
  std::size_t extra_ = 0;
  std::size_t waiting_extra_ = 0;
};

}  // namespace

SharedRows find_shared_rows(const Ledger& ledger, std::span<const RowMark> rows, bool has_others,
                            Micros last_time) {
  return Comparison(ledger, rows).judge(has_others, last_time);
}

}  // namespace shoal
