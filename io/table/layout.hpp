// Where a table keeps what, worked out from the options and its first records.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/ids/id_normalizer.hpp"
#include "io/table/call_exports.hpp"
#include "io/table/conditions.hpp"
#include "io/table/read_options.hpp"
#include "io/table/recipients.hpp"
#include "io/table/rows.hpp"
#include "io/text/text_file.hpp"
#include "io/time/time_format.hpp"

namespace shoal {

struct Columns {
  std::size_t source = kNoColumn;
  std::size_t target = kNoColumn;
  std::size_t weight = kNoColumn;
  std::size_t op = kNoColumn;
  // Joined with spaces: a date, a clock time and AM or PM can each have their own.
  std::vector<std::size_t> time;

  // A row without a weight counts 1.
  bool weight_is_optional = false;
  // A row with fewer or more fields is bad.
  std::size_t fewest_fields = 2;
  std::size_t most_fields = SIZE_MAX;
  // The end of an interval.
  std::size_t until = kNoColumn;

  bool operator==(const Columns&) const = default;
};

struct Layout {
  Dialect dialect = kWhitespace;
  TimeFormat time_format;
  Content content = Content::kGraph;
  DecimalMark decimal = DecimalMark::kUnknown;
  // What the first times could also be, if they were guessed to be seconds.
  NumberKind number_kind = NumberKind::kUnknown;
  // The first of the guessed times, if it is a date such as 24-03-01.
  std::string short_date;
  Columns columns;
  std::vector<std::string> header;
  // Under the header, as in INTEGER,VARCHAR(50).
  std::vector<std::string> type_row;
  // In a file of one person's calls, that person. The source's column then has each call's direction.
  std::string owner;
  ExchangeColumns exchange;
  // With --merge-legs: where the records begin that do not stand for their call. Ascending.
  std::vector<std::uint64_t> other_legs;
  ListRule lists;
  // The time's column has Gephi's lists of intervals or of moments, and is the column of ends too.
  enum class Spells : std::uint8_t { kNo, kIntervals, kMoments };
  Spells spells = Spells::kNo;
  std::optional<Period> step;
  // Of most of the first records.
  std::size_t width = 0;
  std::vector<Condition> conditions;
  std::optional<IdNormalizer> normalizer;

  // Of a format that has one of its own.
  std::string format_name;

  // Titles, comments and the header.
  std::size_t preamble_bytes = 0;
  std::size_t preamble_lines = 0;
  RowCounts preamble;

  // Where ids are words, "#rust" may be an id and not a comment.
  bool ids_are_words = false;
  // KONECT: the two columns number different kinds of vertex.
  bool two_mode = false;
  bool repeats_add_up = false;
  // Also where they are not wanted.
  bool has_times = false;
  // False where a weight is allowed and the first rows have none.
  bool shows_weight = true;
  // KONECT: the rows that the file says it has.
  std::optional<std::size_t> promised_rows;

  // Guesses that the user should know of.
  std::vector<std::string> notes;
  // What releases before 1.2 have read otherwise, and so got other ids from.
  std::vector<std::string> corrections;
  // Its cells are not all plain ids, numbers and times, so only the reader of tables can take it.
  bool needs_parser = false;

  // Whether its rows can take edges away.
  bool ends_edges() const { return columns.op != kNoColumn || columns.until != kNoColumn; }

  // As in "source = caller, target = callee, time = timestamp (seconds)".
  std::string describe_columns() const;
};

// Throws InputError, naming the flag that settles it, where the file can be read in more than one way.
Layout find_layout(TextFile& file, const ReadOptions& options, Content content);

// Whether the first rows are `step op u v`.
bool looks_like_changes(TextFile& file);

}  // namespace shoal
