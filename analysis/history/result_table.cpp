#include "analysis/history/result_table.hpp"

#include <fmt/format.h>

#include "shoal/errors.hpp"

namespace shoal {
namespace {

constexpr std::size_t kPieceBytes = std::size_t{128} << 10;
constexpr std::size_t kPiecesOfThread = 8;
// Rows that lie closer are read with all that is between them.
constexpr std::uint64_t kNearBytes = 4096;
constexpr std::size_t kUsualRowBytes = 256;

}  // namespace

void ResultRow::fail() const { table_.fail(offset_); }

double ResultRow::number(std::size_t column) const {
  if (const std::optional<std::uint64_t> digits = parse_digits(text(column)))
    return static_cast<double>(*digits);
  const std::optional<double> value = parse_number(text(column), DecimalMark::kPoint);
  if (!value) fail();
  return *value;
}

void ResultRow::for_each_community(std::size_t column, FunctionRef<void(CommunityId)> visit) const {
  for (std::string_view rest = text(column); !rest.empty();) {
    const std::string_view digits = rest.substr(0, rest.find('|'));
    const std::optional<std::uint64_t> id = parse_digits(digits);
    if (!id) fail();
    visit(*id);
    rest.remove_prefix(std::min(rest.size(), digits.size() + 1));
  }
}

ResultTable::ResultTable(const Executor& executor, const std::filesystem::path& path)
    : ResultTable(executor, File::open_to_read(path), path.string()) {}

ResultTable::ResultTable(const Executor& executor, File file, std::string name)
    : executor_(executor), file_(std::move(file)), name_(std::move(name)), rows_{0, file_.size()} {
  Array<char> buffer;
  const std::string_view text = read_through(0, 0, buffer);
  Tokenizer header(text, ',');
  if (!header.next()) fail(0);
  columns_ = header.fields().size();
  rows_.begin = static_cast<std::uint64_t>(header.position() - text.data());
}

void ResultTable::fail(std::uint64_t offset) const {
  std::size_t line = 1;
  std::string block(kPieceBytes, 0);
  for (std::uint64_t at = 0; at < offset; at += block.size()) {
    const std::size_t got = std::min<std::uint64_t>(file_.read_at(at, block), offset - at);
    line += static_cast<std::size_t>(std::ranges::count(std::string_view(block.data(), got), '\n'));
  }
  throw InputError(
      fmt::format("{}:{}: this is not as Shoal wrote it; if a run is writing to the folder, wait for it, and "
                  "otherwise run `shoal track` again",
                  name_, line));
}

std::string_view ResultTable::read_through(std::uint64_t first, std::uint64_t last,
                                           Array<char>& buffer) const {
  for (std::size_t beyond = kUsualRowBytes;; beyond *= 8) {
    buffer.resize(last - first + beyond);
    const std::string_view text(buffer.data(), file_.read_at(first, buffer));
    if (text.size() < buffer.size() || whole_records(text.substr(last - first), ',') > 0) return text;
  }
}

void ResultTable::for_rows_at(std::span<const std::uint64_t> starts, Visit visit) const {
  Array<char> buffer;
  for (std::size_t first = 0, end = 1; first < starts.size(); first = end++) {
    while (end < starts.size() && starts[end] - starts[end - 1] < kNearBytes &&
           starts[end] - starts[first] < kPieceBytes)
      ++end;
    const std::string_view text = read_through(starts[first], starts[end - 1], buffer);
    Tokenizer records(text, ',');
    for (const std::uint64_t start : starts.subspan(first, end - first)) {
      const auto reached = static_cast<std::uint64_t>(records.position() - text.data());
      if (start - starts[first] < reached || start - starts[first] >= text.size()) fail(start);
      records.skip(start - starts[first] - reached, 0);
      records.next();
      visit(ResultRow(*this, records.fields(), start));
    }
  }
}

void ResultTable::for_each_row(Visit visit) const {
  for_each_round(rows_, [&](std::span<const Piece> pieces) {
    for (const Piece& piece : pieces) for_rows_in(piece, visit);
  });
}

void ResultTable::for_each_piece(Stretch stretch, FunctionRef<void(Piece)> visit) const {
  for_each_round(stretch, [&](std::span<const Piece> pieces) {
    for_each_index(executor_, pieces.size(), 1, [&](std::size_t i) { visit(pieces[i]); });
  });
}

void ResultTable::for_each_round(Stretch stretch, FunctionRef<void(std::span<const Piece>)> visit) const {
  Array<char> buffer;
  std::size_t piece_bytes = kPieceBytes;
  for (std::uint64_t at = stretch.begin; at < stretch.end;) {
    executor_.check_stop();
    buffer.resize(std::min<std::uint64_t>(
        stretch.end - at, piece_bytes * kPiecesOfThread * static_cast<std::size_t>(executor_.threads())));
    for_each_range(executor_, buffer.size(), kPieceBytes, [&](Range range) {
      const std::span<char> part(&buffer[range.begin], range.end - range.begin);
      if (file_.read_at(at + range.begin, part) < part.size()) fail(file_.size());
    });
    std::vector<Piece> pieces;
    for (std::string_view rest(buffer.data(), buffer.size()); !rest.empty();) {
      const bool is_last = rest.size() <= piece_bytes && at + rest.size() == stretch.end;
      const std::size_t size = is_last ? rest.size() : whole_records(rest.substr(0, piece_bytes), ',');
      if (size == 0) break;
      pieces.push_back({rest.substr(0, size), at});
      rest.remove_prefix(size);
      at += size;
    }
    // A row is longer than a piece.
    if (pieces.empty()) piece_bytes *= 2;
    visit(pieces);
  }
}

}  // namespace shoal
