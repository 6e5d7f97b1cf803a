// A table of what else is known about the vertices, such as a list of subscribers.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "analysis/attributes/attribute_file.hpp"
#include "core/types.hpp"
#include "io/ids/id_normalizer.hpp"
#include "io/table/read_options.hpp"
#include "io/text/text_file.hpp"
#include "parallel/executor.hpp"

namespace shoal {

class Attributes {
 public:
  // A row of the table, or kNone.
  using RowNumber = std::uint32_t;

  // A value that is much more common in a group than in the table.
  struct Trait {
    std::size_t column;
    std::string_view value;
    double share;
    double overall;
  };

  // Ids are spelled as `run` has spelled those of the network. Throws InputError.
  Attributes(const Executor& executor, const AttributeFile& file, const ReadOptions& run);

  // The row of each id. The column of ids is the likeliest by its name among those that have any of them.
  // Throws InputError if one has two rows that differ.
  std::vector<RowNumber> find(std::span<const std::string_view> ids);

  // Says so if more than a fifth of the ids have not been found. Otherwise empty.
  const std::string& warning() const { return warning_; }

  const std::vector<std::string>& header() const { return header_; }
  // All but that of the ids.
  std::vector<std::size_t> other_columns() const;
  std::string_view value(RowNumber row, std::size_t column) const;
  // Empty if no column has names.
  std::string name(RowNumber row) const;

  // For each group of rows, the most striking first.
  std::vector<std::vector<Trait>> traits_of(std::span<const std::vector<RowNumber>> groups) const;

 private:
  // The rows of one chunk of the file.
  struct Block {
    std::string text;
    // Of each field in turn.
    Array<std::uint32_t> ends;
    // From the chunk's first line.
    Array<std::uint32_t> lines;
    std::size_t line_count = 0;
    std::optional<std::pair<std::size_t, std::string>> fault;
    std::size_t first_line = 0;
    RowNumber first_row = 0;

    std::string_view field(std::size_t i) const {
      const std::size_t begin = i == 0 ? 0 : ends[i - 1];
      return std::string_view(text).substr(begin, ends[i] - begin);
    }
  };

  Block parse(std::string_view text, std::size_t first_line) const;
  const Block& block_of(RowNumber row) const;
  std::vector<RowNumber> find_in(std::size_t column, std::span<const std::string_view> ids) const;

  Executor executor_;
  TextFile file_;
  char separator_;
  std::optional<IdNormalizer> normalizer_;
  std::vector<std::string> header_;
  std::vector<Block> blocks_;
  RowNumber rows_ = 0;
  std::size_t id_column_ = 0;
  std::vector<std::size_t> name_columns_;
  std::string warning_;
};

}  // namespace shoal
