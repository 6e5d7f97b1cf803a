// The clean path: a row of bare numbers and plain ISO times, read in one pass without cutting it into
// fields first. It gives up on anything else, which the tolerant parser then reads.
#pragma once

#include <array>
#include <vector>

#include "io/table/layout.hpp"

namespace shoal {

class QuickRows {
 public:
  QuickRows(const Layout& layout, Zone zone);

  // Appends rows from the front of `text`, which starts at `line`, for as long as they are clean.
  // Returns how many bytes it has taken; each row is one line.
  std::size_t read(std::string_view text, std::size_t line, RowBlock& block);

 private:
  enum class Field : std::uint8_t { kIgnored, kSource, kTarget, kWeight, kCount, kDate };

  const char* read_row(const char* at, const char* end, InputRow& row, bool& weighted);
  bool normalize(InputRow& row) const;
  const char* read_date(const char* at, Micros& time);
  const char* pass_over(const char* at, const char* end) const;

  // Empty if the layout has no clean rows.
  std::vector<Field> fields_;
  const Columns& columns_;
  char separator_;
  Micros count_unit_;
  Zone zone_;
  const IdNormalizer* normalizer_;
  // Rows come day after day.
  std::array<char, 10> last_date_{};
  std::optional<Micros> last_midnight_;
};

}  // namespace shoal
