#include "io/input/reader.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/bytes/foreign.hpp"
#include "io/input/legs.hpp"
#include "io/input/siblings.hpp"
#include "io/table/columns.hpp"
#include "io/table/sample.hpp"
#include "io/text/csv.hpp"
#include "io/text/strings.hpp"
#include "parallel/hash.hpp"
#include "parallel/limits.hpp"
#include "parallel/pipeline.hpp"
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
  if (!options.country.empty() && !options.normalize_ids)
    throw OptionError("--country needs --normalize-ids");
  parse_conditions(options.where);
  choose_list_rule(options.list_separator, {}, {}, "");
}

// The flags about columns and formats are for the graph or the log, and a change log has its own.
ReadOptions for_changes(const ReadOptions& options) {
  ReadOptions own;
  own.decimal = options.decimal;
  own.unweighted = options.unweighted;
  own.two_mode = options.two_mode;
  own.normalize_ids = options.normalize_ids;
  own.country = options.country;
  return own;
}

std::string describe_format(const OpenInput& open) {
  if (open.input.rows) return "rows in memory";
  if (open.format != Format::kTable) return std::string(name_of(open.format));
  if (!open.layout.format_name.empty()) return open.layout.format_name;
  if (!open.file.wrapping().converted_from.empty()) return open.file.wrapping().converted_from;
  return fmt::format("{}-separated, {} header", separator_name(open.layout.dialect.separator),
                     open.layout.header.empty() ? "no" : "with a");
}

std::uint64_t sum_of(std::span<const InputRow> rows) {
  std::uint64_t total = 0;
  for (const InputRow& row : rows)
    total += mix(row.source + std::rotl(row.target, 21) * 3,
                 static_cast<std::uint64_t>(row.time) ^ std::bit_cast<std::uint64_t>(row.weight));
  return total;
}

void note_counts(const Layout& layout, FileReport& report) {
  const RowCounts& counts = report.counts;
  if (counts.data() == 0) {
    const std::size_t lines = counts.header + counts.comment;
    report.notes.push_back(
        lines <= 1 ? "it has no rows"
                   : fmt::format("it has no rows, since its {} lines were taken as headers, titles or "
                                 "comments; check --format, --separator and --header",
                                 with_commas(lines)));
  }
  if (counts.filtered_out > 0 && counts.filtered_out == counts.data())
    report.notes.emplace_back("--where has left none of its rows; check the spelling of its values");
  if (!layout.conditions.empty() && counts.filtered_out == 0 && counts.already_read == 0 && counts.data() > 0)
    report.notes.emplace_back("--where has left out none of its rows");
  if (layout.promised_rows && *layout.promised_rows != counts.data()) {
    report.notes.push_back(fmt::format("its header declares {} rows, and it has {}",
                                       with_commas(*layout.promised_rows), with_commas(counts.data())));
  }
  if (counts.totals > 0)
    report.notes.push_back(
        fmt::format("{} passed over", counted(counts.totals, "row of totals was", "rows of totals were")));
  if (counts.swallowing > 0) {
    report.notes.push_back(
        fmt::format("{} a quoted field over several lines that look like rows; if its quotes are stray ones, "
                    "take them out",
                    counted(counts.swallowing, "row has", "rows have")));
  }
  if (counts.without_party > 0) {
    report.notes.push_back(fmt::format("{} left out for having only one party, as when a number is withheld",
                                       counted(counts.without_party, "row was", "rows were")));
  }
  if (counts.repeated_hour > 0) {
    report.notes.push_back(
        fmt::format("{} times fall in an hour that the clocks repeated, and were put in its first pass",
                    with_commas(counts.repeated_hour)));
  }
}

}  // namespace

TextFile Input::open(const ReadOptions& options) const {
  TextFile file = bytes ? TextFile(name, bytes, options.encoding) : TextFile(name, options.encoding);
  std::vector<std::string> converter = options.converter;
  if (!converter.empty() && !options.sheet.empty()) converter.push_back(options.sheet);
  file.convert_by(std::move(converter));
  return file;
}

Input Input::rereadable() const {
  if (is_folder_of_parquet(name)) return *this;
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
      zone_(options_.timezone),
      filter_(options_, names) {
  check(options_);
  if (options_.normalize_ids) normalizer_.emplace(options_.country);
}

Name Reader::vertex_called(std::string_view id) {
  return kept_spellings_(normalizer_ ? names_.code((*normalizer_)(id)) : names_.code(id));
}

std::string Reader::describe_corrections() const {
  if (corrections_.empty()) return "";
  return fmt::format(
      "the release that saved this state read such input otherwise: now {}. So these rows may have other ids "
      "than earlier ones, and would count twice if they have come before; leave those out, or start a new "
      "state",
      fmt::join(corrections_, ", and "));
}

void Reader::examine(OpenInput& open, Content content) const {
  const Input& input = open.input;
  open.format = Format::kTable;
  open.layout = {};
  open.layout.content = content;
  open.layout.repeats_add_up = input.timed && !options_.unweighted;
  if (!input.rows && content != Content::kChanges) open.format = find_format(open.file, options_);
  if ((input.rows || open.format != Format::kTable) &&
      (!(options_.where + options_.until).empty() || options_.merge_legs))
    open.file.fail(
        0,
        "--where, --until and --merge-legs need a table with columns; export it as CSV, or leave them out");
  if (input.rows) return;
  if (open.format == Format::kTable) {
    open.layout =
        find_layout(open.file, content == Content::kChanges ? for_changes(options_) : options_, content);
    if (options_.format.empty() && may_be_lgl(open.file))
      open.layout.notes.emplace_back(
          "the lines that begin with # were taken as comments; if this is LGL, add --format lgl");
  } else if (options_.needs_direction && open.format != Format::kMatrix) {
    open.file.fail(
        0,
        fmt::format("a {} file is read without direction, which this objective needs; export a plain list of "
                    "edges, each from its source to its target",
                    name_of(open.format)));
  } else if (content == Content::kLog && open.format != Format::kGexf) {
    open.file.fail(0, fmt::format("a {} file has no times; use `shoal detect`, or --snapshots for several",
                                  name_of(open.format)));
  }
  // These list an edge twice only if there are two.
  if (open.format >= Format::kGml) open.layout.repeats_add_up = !options_.unweighted;
}

// Working out a layout takes longer than reading a small file does. So where a glance at a file gives the
// same layout as a full look has at one of the models, that is enough.
OpenInput Reader::open_one(const Input& input, Content content,
                           std::span<const std::optional<OpenInput>> models) const {
  constexpr std::size_t kHeadBytes = 256;
  executor_.check_stop();
  OpenInput open{input, input.open(options_), Format::kTable, {}, 0};
  std::size_t glance = 0;
  for (const std::optional<OpenInput>& model : models) glance = std::max(glance, glance_bytes(*model));
  const auto is_like_a_model = [&] {
    open.file.limit_sample(glance);
    // If the bytes cannot be had, a second try would not find them as they were.
    open.file.sample();
    try {
      examine(open, content);
    } catch (const Error&) {
      return false;
    }
    return std::ranges::any_of(
        models, [&](auto& model) { return glance_bytes(*model) > 0 && are_read_alike(open, *model); });
  };
  if (input.rows || glance == 0 || !is_like_a_model()) {
    open.file.limit_sample();
    examine(open, content);
  }
  if (input.rows) return open;
  if (open.format == Format::kTable) {
    open.head = open.file.peek(open.layout.preamble_bytes + kHeadBytes);
    // A converter is a program of its own, which may need much memory.
    open.may_be_read_ahead = open.file.wrapping().converted_from.empty();
  }
  open.file.rest();
  return open;
}

std::vector<OpenInput> Reader::open(std::span<const Input> inputs, Content content) {
  constexpr std::size_t kModels = 8;
  if (reports_.size() + inputs.size() > kMostInputs)
    throw OptionError("a run takes at most a million files; join some");
  std::vector<std::optional<OpenInput>> found(inputs.size());
  const std::size_t models = std::min(kModels, inputs.size());
  executor_.run(models, [&](std::size_t i, int /*worker*/) { found[i] = open_one(inputs[i], content, {}); });
  executor_.run(inputs.size() - models, [&](std::size_t i, int /*worker*/) {
    found[models + i] = open_one(inputs[models + i], content, std::span(found).first(models));
  });
  std::vector<OpenInput> opened;
  opened.reserve(inputs.size());
  for (std::optional<OpenInput>& open : found) opened.push_back(std::move(*open));
  settle_habits(executor_, opened, options_.has_short_steps, habits_);
  if (options_.merge_legs) choose_legs(executor_, opened);
  for (OpenInput& open : opened) {
    corrections_.insert(open.layout.corrections.begin(), open.layout.corrections.end());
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

void Reader::read(std::span<OpenInput> inputs, const RowSink& sink) {
  struct Turn {
    OpenInput* input;
    std::unique_ptr<TableReader> table{};
  };
  // A small file is read whole by one thread, and the rest of a large one by all. The more threads there are,
  // the more it matters that the bytes of one file come in order.
  const auto threads = static_cast<std::size_t>(executor_.threads());
  const std::size_t plain = inputs.size() > 1 && threads > 1 ? threads * executor_.grain(kChunkBytes) : 0;
  const std::size_t most =
      plain == 0 ? 0 : usable_memory() / 8 / std::min(inputs.size(), Pipeline::kItemsOfThread * threads);
  std::size_t next = 0;
  const auto read_ahead = [&](Turn& turn) {
    OpenInput& input = *turn.input;
    if (input.input.rows || input.format != Format::kTable) return;
    turn.table = std::make_unique<TableReader>(executor_, input.file, input.layout, zone_, names_,
                                               [&](RowBlock& block) {
                                                 if (input.layout.owner.empty()) prepare(input, block, sink);
                                               });
    const std::size_t wanted = input.file.wrapping().compression.empty() ? plain : 8 * plain;
    if (input.may_be_read_ahead) turn.table->read_ahead(wanted, most);
  };
  run_pipeline(
      inputs.size() > 1 ? executor_ : executor_.alone(),
      [&] { return next < inputs.size() ? std::optional(Turn{&inputs[next++]}) : std::nullopt; }, read_ahead,
      [&](Turn& turn) { read_in_turn(*turn.input, turn.table.get(), sink); },
      [](Turn& turn) {
        if (turn.table) turn.table->finish();
      });
}

void Reader::read(OpenInput& input, const BlockWork& take) {
  read({&input, 1}, {.take = [&](OpenInput& /*input*/, RowBlock& block) {
         const std::size_t first_line = std::exchange(block.first_line, 0);
         for (InputRow& row : block.rows) row.line += first_line;
         take(block);
       }});
}

void Reader::prepare(const OpenInput& input, RowBlock& block, const RowSink& sink) {
  const Layout& layout = input.layout;
  const bool is_table = !input.input.rows && input.format == Format::kTable;
  filter_.apply(block, is_table, !layout.owner.empty());
  if (!kept_spellings_.empty()) {
    for (const std::span<InputRow> rows : {std::span<InputRow>(block.rows), std::span(block.unfinished)}) {
      for (InputRow& row : rows) {
        row.source = kept_spellings_(row.source);
        row.target = kept_spellings_(row.target);
      }
    }
  }
  if (!is_table && layout.content != Content::kGraph) sort_by_time(executor_, block.rows);
  if (layout.ends_edges() || !layout.owner.empty()) {
    for (InputRow& row : block.rows) row.file = input.report;
  }
  if (reports_.size() > 1) block.sum_of_rows = sum_of(block.rows);
  sink.prepare(input, block);
}

void Reader::read_in_turn(OpenInput& input, TableReader* table, const RowSink& sink) {
  FileReport& report = reports_[input.report];
  rejected_before_input_ = rejected_.size();
  const auto account = [&](RowBlock& block) {
    executor_.check_stop();
    for (const BadRow& bad : block.bad) reject(report, bad);
    check_decimal_mark(input, block);
    // Which record of a call in two persons' files is the second depends on their order.
    if (table == nullptr || !input.layout.owner.empty()) prepare(input, block, sink);
    report.counts += block.counts;
    report.sum_of_rows += block.sum_of_rows;
    listener_.advanced(rows_read_ += block.counts.used);
    sink.take(input, block);
    if (table == nullptr) block.finish();
  };
  sink.begin(input);
  if (input.input.rows) {
    input.input.rows(names_, account);
  } else {
    table != nullptr ? table->read(account) : read_graph_format(input, account);
    report.fingerprint = input.file.fingerprint();
    input.file.rewind();
    note_counts(input.layout, report);
    if (report.counts.lists > 0)
      corrections_.emplace("a list of recipients is an edge to each (unless with --list-separator none)");
  }
  sink.end(input);
}

void Reader::read_graph_format(OpenInput& input, const BlockWork& take) {
  GraphBuilder builder(input.file, options_, names_, take);
  switch (input.format) {
    case Format::kTable:
      return;
    case Format::kMatrix:
      read_matrix(builder);
      break;
    case Format::kAdjacencyList:
      read_adjacency_list(builder);
      break;
    case Format::kSif:
      read_sif(builder);
      break;
    case Format::kMatrixMarket:
      read_matrix_market(builder);
      break;
    case Format::kMetis:
      read_metis(builder);
      break;
    case Format::kPajek:
      read_pajek(builder);
      break;
    case Format::kLgl:
      read_lgl(builder);
      break;
    case Format::kGml:
      read_gml(builder);
      break;
    case Format::kGraphMl:
      read_graphml(builder);
      break;
    case Format::kGexf:
      read_gexf(builder, input.layout.content);
      break;
  }
  builder.finish();
  corrections_.merge(builder.corrections());
  if (input.format == Format::kAdjacencyList || input.format == Format::kSif)
    corrections_.insert(fmt::format("it is read as {}, and not as a table", name_of(input.format)));
  input.has_each_edge_twice = builder.has_each_edge_twice();
  std::ranges::move(builder.notes(), std::back_inserter(reports_[input.report].notes));
}

void Reader::check_decimal_mark(const OpenInput& input, const RowBlock& block) {
  habits_.has_guessed_point = habits_.has_guessed_point || block.guesses_point;
  if (block.shows_comma) habits_.decimal = DecimalMark::kComma;
  if (habits_.has_guessed_point && habits_.decimal == DecimalMark::kComma && options_.decimal.empty()) {
    input.file.fail(
        0,
        "some weights have a decimal comma, and others such as 1.250, here or earlier, were read with a "
        "decimal point; add --decimal comma or --decimal point, and take back any night that was misread "
        "with `shoal undo`");
  }
}

void Reader::forget_so_far(const OpenInput& input) {
  RowCounts& counts = reports_[input.report].counts;
  counts.already_read = counts.data();
  counts.used = counts.zero_weight = counts.excluded = counts.filtered_out = counts.mirrored =
      counts.repeated_hour = counts.without_party = counts.other_legs = counts.lists = 0;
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
