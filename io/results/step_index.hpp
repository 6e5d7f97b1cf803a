// index.bin: where each step's rows are in the tables that grow, and which of them are about a vertex or a
// community. With it, a question reads what it needs and not the whole history. It holds nothing that the
// tables do not. run/state/README.md has its layout.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "io/bytes/file.hpp"
#include "io/text/names.hpp"
#include "io/text/strings.hpp"
#include "parallel/hash.hpp"

namespace shoal {

enum class Growing : std::uint8_t { kMoves, kEvents, kCommunities };

template <class T>
struct ByTable {
  std::array<T, 3> items{};

  T& operator[](Growing table) { return items[static_cast<std::size_t>(table)]; }
  const T& operator[](Growing table) const { return items[static_cast<std::size_t>(table)]; }
  bool operator==(const ByTable&) const = default;
};

inline constexpr std::array kGrowingTables{Growing::kMoves, Growing::kEvents, Growing::kCommunities};

// The high bits of a hash. Different things may share one, so a row that it leads to must be checked.
using RowKey = std::uint64_t;

inline constexpr int kRowOffsetBits = 40;
inline constexpr std::uint64_t kRowOffsetMask = (std::uint64_t{1} << kRowOffsetBits) - 1;

inline RowKey key_of_vertex(const Names& names, Name name) {
  return mix(1, names.lasting_hash(name)) & ~kRowOffsetMask;
}
constexpr RowKey key_of_community(CommunityId id) { return mix(2, id) & ~kRowOffsetMask; }

// The rows of one step in one table.
struct IndexedRows {
  // Where they end in the file.
  std::uint64_t end = 0;
  // Each is a key plus the offset of a row from the step's first.
  Array<std::uint64_t> entries;
};

// `starts` are the sizes of the tables' headers.
void write_index_header(const ByTable<std::uint64_t>& starts, const TextSink& write);
void write_index_step(const Executor& executor, const ByTable<IndexedRows>& step, const TextSink& write);

class StepIndex {
 public:
  // Nothing unless the file is an index of that many steps, in tables of those sizes.
  static std::optional<StepIndex> open(File file, std::size_t steps, const ByTable<std::uint64_t>& sizes);

  // Of the rows of the step at this position, which may be one past the last.
  std::uint64_t start(Growing table, std::size_t position) const { return starts_[position][table]; }

  // Where those of the step's rows start that may have one of the keys. Both are ascending.
  Array<std::uint64_t> find(Growing table, std::size_t position, std::span<const RowKey> keys) const;

 private:
  struct Part {
    std::uint64_t offset;
    std::uint64_t entries;
  };

  Array<std::uint64_t> read_words(std::uint64_t offset, std::size_t count) const;

  File file_;
  std::vector<ByTable<std::uint64_t>> starts_;
  std::vector<ByTable<Part>> parts_;
};

}  // namespace shoal
