#include "io/input/reader.hpp"

#include <fmt/format.h>

#include "io/input/date_order.hpp"
#include "io/table/columns.hpp"
#include "io/table/pipeline.hpp"
#include "io/table/sample.hpp"
#include "io/text/csv.hpp"
#include "io/text/strings.hpp"
#include "shoal/errors.hpp"

namespace shoal {
namespace {

constexpr std::size_t kMostInputs = 1'000'000;

void check(const ReadOptions& options) {
  const bool names_columns = !(options.source + options.target + options.time + options.weight).empty();
  if (!options.columns.empty() && names_columns) {
    throw OptionError("--columns cannot be combined with --source, --target, --time or --weight");
  }
  if (options.unweighted && !options.weight.empty())
    throw OptionError("--unweighted cannot be combined with --weight");
  if (!options.columns.empty()) parse_columns_option(options.columns, Content::kGraph);
  if (!options.time_format.empty()) TimeFormat::named(options.time_format);
}

// The flags about columns and formats are for the graph or the log, and a change log has its own.
ReadOptions for_changes(const ReadOptions& options) {
  ReadOptions own;
  own.decimal = options.decimal;
  own.unweighted = options.unweighted;
  own.two_mode = options.two_mode;
  return own;
}

std::string describe_format(const OpenInput& open) {
  if (open.input.rows) return "rows in memory";
  if (open.format != Format::kTable) return std::string(name_of(open.format));
  if (open.layout.is_konect) return "konect";
  return fmt::format("{}-separated, {} header", separator_name(open.layout.separator),
                     open.layout.header.empty() ? "no" : "with a");
}

}  // namespace

TextFile Input::open(const std::string& encoding) const {
  return bytes ? TextFile(name, bytes, encoding) : TextFile(name, encoding);
}

Input Input::rereadable() const {
  File file = File::open_to_read(name);
  if (name != "-" && file.is_regular()) return *this;
  return {name == "-" ? "standard input" : name, put_aside(*stream_of(std::move(file)))};
}

std::string FileReport::describe() const {
  std::string text = wrapping.compression.empty() ? "" : wrapping.compression + ", ";
  if (wrapping.encoding != "UTF-8") text += wrapping.encoding + ", ";
  return text + format + (columns.empty() ? "" : "; " + columns);
}

Reader::Reader(const Executor& executor, ReadOptions options, Names& names, ReadListener listener)
    : executor_(executor),
      options_(std::move(options)),
      names_(names),
      listener_(std::move(listener)),
      zone_(options_.timezone) {
  check(options_);
}

OpenInput Reader::open_one(const Input& input, Content content) {
  OpenInput open{input, input.open(options_.encoding), Format::kTable, {}, 0};
  open.layout.content = content;
  open.layout.repeats_add_up = input.timed && !options_.unweighted;
  if (input.rows) return open;
  if (content != Content::kChanges) open.format = find_format(open.file, options_);
  if (open.format == Format::kTable) {
    open.layout =
        find_layout(open.file, content == Content::kChanges ? for_changes(options_) : options_, content);
  } else if (options_.needs_direction) {
    open.file.fail(
        0,
        fmt::format("a {} file is read without direction, which this objective needs; export a plain list of "
                    "edges, each from its source to its target",
                    name_of(open.format)));
  } else if (content == Content::kLog) {
    open.file.fail(0, fmt::format("a {} file has no times; use `shoal detect`, or --snapshots for several",
                                  name_of(open.format)));
  }
  open.file.rest();
  return open;
}

std::vector<OpenInput> Reader::open(std::span<const Input> inputs, Content content, DateOrder& date_order) {
  if (reports_.size() + inputs.size() > kMostInputs)
    throw OptionError("a run takes at most a million files; join some");
  std::vector<OpenInput> opened;
  opened.reserve(inputs.size());
  for (const Input& input : inputs) {
    executor_.check_stop();
    opened.push_back(open_one(input, content));
  }
  settle_date_order(executor_, opened, date_order);
  for (OpenInput& open : opened) {
    open.report = reports_.size();
    const bool has_columns = open.format == Format::kTable && !open.input.rows;
    reports_.push_back({open.file.name(),
                        open.file.wrapping(),
                        describe_format(open),
                        has_columns ? open.layout.describe_columns() : "",
                        open.layout.notes,
                        open.layout.preamble,
                        {}});
    listener_.opened(reports_.back());
  }
  return opened;
}

std::vector<OpenInput> Reader::open(std::span<const Input> inputs, Content content) {
  DateOrder unknown = DateOrder::kUnknown;
  return open(inputs, content, unknown);
}

void Reader::read(OpenInput& input, const std::function<void(RowBlock&)>& take) {
  FileReport& report = reports_[input.report];
  rejected_before_input_ = rejected_.size();
  const auto account = [&](RowBlock& block) {
    executor_.check_stop();
    for (const BadRow& bad : block.bad) reject(report, bad);
    report.counts += block.counts;
    if (input.layout.content == Content::kChanges) {
      for (InputRow& row : block.rows) row.file = input.report;
    }
    listener_.advanced(rows_read_ += block.counts.used);
    take(block);
  };

  if (input.input.rows) {
    input.input.rows(names_, [&](RowBlock& block) {
      if (input.layout.content != Content::kGraph) sort_by_time(executor_, block.rows);
      account(block);
    });
    return;
  }
  GraphBuilder builder(input.file, options_, account);
  switch (input.format) {
    case Format::kTable:
      read_table(executor_, input.file, input.layout, zone_, names_, account);
      break;
    case Format::kMatrixMarket:
      read_matrix_market(builder);
      break;
    case Format::kMetis:
      read_metis(builder);
      break;
    case Format::kPajek:
      read_pajek(builder, names_, report.notes);
      break;
  }
  builder.finish();
  report.fingerprint = input.file.fingerprint();
  input.file.rewind();

  if (report.counts.data() == 0) report.notes.emplace_back("it has no rows");
  const std::optional<std::size_t> promised = input.layout.promised_rows;
  if (promised && *promised != report.counts.data()) {
    report.notes.push_back(fmt::format("its header declares {} rows, and it has {}", with_commas(*promised),
                                       with_commas(report.counts.data())));
  }
  if (report.counts.repeated_hour > 0) {
    report.notes.push_back(
        fmt::format("{} times fall in an hour that the clocks repeated, and were put in its first pass",
                    with_commas(report.counts.repeated_hour)));
  }
}

void Reader::forget_so_far(const OpenInput& input) {
  RowCounts& counts = reports_[input.report].counts;
  counts.already_read = counts.data();
  counts.used = counts.zero_weight = counts.repeated_hour = 0;
  counts.rejected_by_cause = {};
  rejected_.shrink_to(rejected_before_input_);
}

void Reader::reject(FileReport& report, const BadRow& bad) {
  if (!options_.skip_bad_rows) {
    throw InputError(fmt::format("{}:{}: {} (--skip-bad-rows goes on without such rows)", report.name,
                                 bad.line, bad.message));
  }
  const auto cause = static_cast<std::size_t>(bad.cause);
  ++report.counts.rejected_by_cause[cause];
  std::string line;
  append_csv_field(line, as_utf8(report.name));
  line += fmt::format(",{},{},", bad.line, kCauseNames[cause]);
  append_csv_field(line, bad.message.substr(0, bad.message.rfind("; ")));
  line += ',';
  append_csv_field(line, as_utf8(bad.text), !options_.verbatim_ids);
  rejected_.append(line + '\n');
}

void Reader::reject_later(const InputRow& row, Cause cause, const std::string& message,
                          const std::string& text) {
  FileReport carried_over{.name = "(an earlier run's input)"};
  FileReport& report = row.file < reports_.size() ? reports_[row.file] : carried_over;
  reject(report, {row.line, cause, message, text});
  report.counts.used -= std::min<std::size_t>(1, report.counts.used);
}

RowCounts Reader::counts() const {
  RowCounts total;
  for (const FileReport& report : reports_) total += report.counts;
  return total;
}

}  // namespace shoal
