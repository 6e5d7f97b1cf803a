// What is remembered of the rows that have been taken in, so as to know them if they come again: a mark for
// each of the latest, and a count and a checksum for each hour of all the others. A copy shares the marks of
// each hour until it changes them.
#pragma once

#include <map>
#include <memory>
#include <span>

#include "core/archive.hpp"
#include "io/table/rows.hpp"

namespace shoal {

struct RowMark {
  Micros time;
  std::uint32_t hash;

  bool operator==(const RowMark&) const = default;
};

// The same for equal rows in every run, however they were written.
RowMark mark_of(const Names& names, const InputRow& row);

struct Digest {
  std::uint64_t rows = 0;
  std::uint64_t sum = 0;

  void add(RowMark mark);
  bool operator==(const Digest&) const = default;
};

class Ledger {
 public:
  Ledger() = default;
  // For a change log, each step takes the place of an hour.
  explicit Ledger(Micros hour) : hour_(hour) {}

  // Ordered by time. Afterwards it has marks for at least the latest `remembered` rows.
  void add(const Executor& executor, std::span<const RowMark> marks, std::size_t remembered);
  // False if it has no such mark.
  bool remove(RowMark mark);

  bool empty() const { return hours_.empty(); }
  std::uint64_t rows() const { return rows_; }
  std::size_t hours_with_rows() const { return hours_.size(); }
  // These two need a row. The first is only to the hour.
  Micros earliest() const { return hours_.begin()->first; }
  Micros latest() const;

  // Rows before this have no marks.
  Micros horizon() const { return horizon_; }
  Micros hour_of(Micros time) const { return floor_divide(time, hour_) * hour_; }
  Micros hour() const { return hour_; }
  Digest digest_of(Micros hour) const;

  // From one time up to another. Those of one time are in the order in which they came.
  Array<RowMark> marks(Micros from, Micros until) const;
  std::size_t count(Micros from, Micros until) const;

  // Throws Archive::Unsound.
  void serialize(Archive& archive);

 private:
  struct Hour {
    Digest digest;
    // pack(time within the hour, hash)
    std::shared_ptr<Array<std::uint64_t>> shared_marks = std::make_shared<Array<std::uint64_t>>();

    const Array<std::uint64_t>& marks() const { return *shared_marks; }
    Array<std::uint64_t>& marks_to_change();
    void add(std::span<const RowMark> more, Micros start, bool keeps_marks);
  };

  void for_each_stretch(Micros from, Micros until,
                        FunctionRef<void(Micros, std::span<const std::uint64_t>)> visit) const;

  Micros hour_ = kHour;
  std::map<Micros, Hour> hours_;
  Micros horizon_ = INT64_MIN;
  std::uint64_t rows_ = 0;
  std::size_t marked_ = 0;
};

}  // namespace shoal
