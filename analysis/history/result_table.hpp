// One CSV file of a result folder, read in stretches or row by row.
#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "io/bytes/file.hpp"
#include "io/text/numbers.hpp"
#include "io/text/tokenizer.hpp"
#include "parallel/loops.hpp"
#include "shoal/results.hpp"

namespace shoal {

class ResultTable;

// Each accessor throws InputError, naming the line, for a field that is wrong.
class ResultRow {
 public:
  ResultRow(const ResultTable& table, std::span<const std::string_view> fields, std::uint64_t offset)
      : table_(table), fields_(fields), offset_(offset) {}

  std::size_t size() const { return fields_.size(); }
  std::uint64_t offset() const { return offset_; }

  std::string_view text(std::size_t column) const {
    if (column >= fields_.size()) fail();
    return fields_[column];
  }
  std::uint64_t whole(std::size_t column) const {
    const std::optional<std::uint64_t> value = parse_digits(text(column));
    if (!value) fail();
    return *value;
  }
  double number(std::size_t column) const;
  CommunityId community(std::size_t column) const {
    return text(column).empty() ? kNoCommunity : whole(column);
  }
  // For a field that may have several, joined by "|".
  void for_each_community(std::size_t column, FunctionRef<void(CommunityId)> visit) const;
  [[noreturn]] void fail() const;

 private:
  const ResultTable& table_;
  std::span<const std::string_view> fields_;
  std::uint64_t offset_;
};

// Whole rows, as offsets in a file.
struct Stretch {
  std::uint64_t begin;
  std::uint64_t end;
};

class ResultTable {
 public:
  using Visit = FunctionRef<void(const ResultRow&)>;

  // Throws InputError.
  ResultTable(const Executor& executor, const std::filesystem::path& path);
  ResultTable(const Executor& executor, File file, std::string name);

  std::size_t columns() const { return columns_; }
  // All but the header.
  Stretch rows() const { return rows_; }

  // These two go in order, on this thread. `starts` must ascend.
  void for_each_row(Visit visit) const;
  void for_rows_at(std::span<const std::uint64_t> starts, Visit visit) const;

  // Calls parse(row, out) on all threads, and take() with what they have appended, in order and a few
  // megabytes of text at a time.
  template <class T, class Parse>
  void scan(Stretch stretch, const Parse& parse, FunctionRef<void(std::span<const T>)> take) const {
    std::vector<Array<T>> parts;
    for_each_round(stretch, [&](std::span<const Piece> pieces) {
      parts.resize(pieces.size());
      for_each_index(executor_, pieces.size(), 1, [&](std::size_t i) {
        Array<T> part = std::move(parts[i]);
        part.clear();
        for_rows_in(pieces[i], [&](const ResultRow& row) { parse(row, part); });
        parts[i] = std::move(part);
      });
      for (const Array<T>& part : parts) take(part);
    });
  }

  template <class T, class Parse>
  Array<T> gather(Stretch stretch, const Parse& parse) const {
    Array<T> all;
    scan<T>(stretch, parse, [&](std::span<const T> part) { all.append(part); });
    return all;
  }

  // Whole rows, and where they are in the file.
  struct Piece {
    std::string_view text;
    std::uint64_t offset;
  };

  // On all threads, for a reader with a parser of its own.
  void for_each_piece(Stretch stretch, FunctionRef<void(Piece)> visit) const;

  [[noreturn]] void fail(std::uint64_t offset) const;

 private:
  void for_each_round(Stretch stretch, FunctionRef<void(std::span<const Piece>)> visit) const;
  // At least the row at `last`, and all from `first` on.
  std::string_view read_through(std::uint64_t first, std::uint64_t last, Array<char>& buffer) const;

  template <class Each>
  void for_rows_in(Piece piece, const Each& each) const {
    for (Tokenizer records(piece.text, ','); records.next();) {
      const auto at = static_cast<std::uint64_t>(records.record().data() - piece.text.data());
      if (!records.record().empty()) each(ResultRow(*this, records.fields(), piece.offset + at));
    }
  }

  Executor executor_;
  File file_;
  std::string name_;
  std::size_t columns_ = 0;
  Stretch rows_{};
};

}  // namespace shoal
