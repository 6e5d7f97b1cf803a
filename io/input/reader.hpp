// Reads inputs of any format into rows, and keeps the account of them.
#pragma once

#include <set>

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "io/formats/graph_formats.hpp"
#include "io/ids/kept_spellings.hpp"
#include "io/input/habits.hpp"
#include "io/input/row_filter.hpp"
#include "io/table/pipeline.hpp"

namespace shoal {

// A path, "-" for standard input, or rows that a program has at hand.
struct Input {
  using Supply = std::function<void(Names&, const std::function<void(RowBlock&)>&)>;

  std::string name;
  std::shared_ptr<const Spill> bytes{};
  Supply rows{};
  // For `rows`: whether a repeated pair adds up even without weights.
  bool timed = false;

  TextFile open(const ReadOptions& options) const;

  // The same, with the bytes of a pipe put aside so that they can be read more than once.
  Input rereadable() const;
};

struct FileReport {
  std::string name;
  Wrapping wrapping;
  std::string format;
  std::string columns;
  std::vector<std::string> notes;
  RowCounts counts;
  Fingerprint fingerprint;
  // The same for the same rows in any order, within a run that has several inputs.
  std::uint64_t sum_of_rows = 0;

  // As in "gzip, comma-separated with a header; source = ...".
  std::string describe() const;
};

// An input whose format and layout are known, and whose rows are still unread.
struct OpenInput {
  Input input;
  TextFile file;
  Format format = Format::kTable;
  Layout layout;
  std::size_t report = 0;
  // Known once it has been read: it is a symmetric matrix, and each of an edge's two entries has its whole
  // weight.
  bool has_each_edge_twice = false;
  // Of a table: its text up to a little way into the rows, and whether it may be read beside earlier inputs.
  std::string head{};
  bool may_be_read_ahead = false;

  bool has_intervals() const { return format == Format::kGexf || layout.columns.until != kNoColumn; }
};

struct ReadListener {
  std::function<void(const FileReport&)> opened = [](const FileReport&) {};
  // Rows read so far, over all inputs.
  std::function<void(std::size_t)> advanced = [](std::size_t) {};
};

// What is done with the good rows. All but the first are called one at a time, in the order of the inputs.
struct RowSink {
  // For each block before it is taken, on any thread. It may take the rows out.
  std::function<void(const OpenInput&, RowBlock&)> prepare = [](const OpenInput&, RowBlock&) {};
  std::function<void(OpenInput&)> begin = [](OpenInput&) {};
  std::function<void(OpenInput&, RowBlock&)> take;
  std::function<void(OpenInput&)> end = [](OpenInput&) {};
};

class Reader {
 public:
  // Throws OptionError.
  Reader(const Executor& executor, ReadOptions options, Names& names, ReadListener listener = {});

  // Looks at the start of every input, so that a mistake in the last is found before the first is read.
  std::vector<OpenInput> open(std::span<const Input> inputs, Content content);

  // Tables are unpacked and parsed side by side. A bad row throws InputError, or is put aside if so asked.
  void read(std::span<OpenInput> inputs, const RowSink& sink);
  // The same for one input, with the lines of its rows counted from the top.
  void read(OpenInput& input, const BlockWork& take);

  // Counts all that has been read of this input as seen in an earlier run.
  void forget_so_far(const OpenInput& input);

  // For a row that read() gave and that turns out bad.
  void reject_later(const InputRow& row, Cause cause, const std::string& message, const std::string& text);

  // The lines for rejected.csv that have gathered since the last call.
  Spill take_rejected() { return std::exchange(rejected_, {}); }

  const std::vector<FileReport>& reports() const { return reports_; }
  FileReport& report(std::size_t file) { return reports_[file]; }
  RowCounts counts() const;

  const Executor& executor() const { return executor_; }
  const ReadOptions& options() const { return options_; }
  const Zone& zone() const { return zone_; }
  Names& names() { return names_; }
  Habits& habits() { return habits_; }
  KeptSpellings& kept_spellings() { return kept_spellings_; }
  // The vertex that a user's id stands for.
  Name vertex_called(std::string_view id);
  const RowFilter& filter() const { return filter_; }

  // Doubts about the inputs as a whole.
  void warn(std::string warning) { warnings_.push_back(std::move(warning)); }
  // For a state of an earlier release, which has read some of these inputs otherwise. Empty if not.
  std::string describe_corrections() const;
  const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  OpenInput open_one(const Input& input, Content content,
                     std::span<const std::optional<OpenInput>> models) const;
  void examine(OpenInput& open, Content content) const;
  void prepare(const OpenInput& input, RowBlock& block, const RowSink& sink);
  void read_in_turn(OpenInput& input, TableReader* table, const RowSink& sink);
  void read_graph_format(OpenInput& input, const BlockWork& take);
  void check_decimal_mark(const OpenInput& input, const RowBlock& block);
  void reject(FileReport& report, const BadRow& bad);

  Executor executor_;
  ReadOptions options_;
  Names& names_;
  ReadListener listener_;
  Zone zone_;
  RowFilter filter_;
  Habits habits_;
  std::optional<IdNormalizer> normalizer_;
  KeptSpellings kept_spellings_;
  std::set<std::string> corrections_;
  std::vector<FileReport> reports_;
  std::vector<std::string> warnings_;
  Spill rejected_;
  std::uint64_t rejected_before_input_ = 0;
  std::size_t rows_read_ = 0;
};

}  // namespace shoal
