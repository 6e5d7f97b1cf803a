#include <fmt/format.h>

#include <cmath>

#include "io/formats/graph_formats.hpp"
#include "io/table/row_parser.hpp"
#include "io/text/strings.hpp"
#include "parallel/hash.hpp"
#include "parallel/limits.hpp"

namespace shoal {
namespace {

constexpr std::size_t kRowsInBlock = 16384;

// What a vertex costs at the least, from reading to results.
constexpr std::size_t kBytesPerVertex = 100;

}  // namespace

GraphBuilder::GraphBuilder(TextFile& file, const ReadOptions& options, Names& names,
                           std::function<void(RowBlock&)> take)
    : file_(file),
      options_(options),
      names_(names),
      decimal_(options.decimal.empty() ? DecimalMark::kPoint : decimal_mark_called(options.decimal)),
      take_(std::move(take)) {
  if (options.normalize_ids) normalizer_.emplace(options.country);
}

Name GraphBuilder::name_of(std::string_view id, std::size_t line) {
  if (id.empty()) file_.fail(line, "an id is empty; fill it in");
  if (!is_utf8(id) || contains(id, '\0')) {
    file_.fail(line,
               fmt::format("the id {} is not UTF-8; name the file's code page, as in --encoding windows-1252",
                           quote(id)));
  }
  return normalizer_ ? names_.code((*normalizer_)(id)) : names_.code(id);
}

Name GraphBuilder::name_on_side(std::string_view id, std::size_t line, bool is_source) {
  const Name name = name_of(id, line);
  return options_.two_mode ? names_.code_on_side(names_.text(name), is_source) : name;
}

bool GraphBuilder::passes_over(const Tokenizer& record) {
  if (!record.starts_as_comment() && !record.fields().empty()) return false;
  ++(record.starts_as_comment() ? block_.counts.comment : block_.counts.blank);
  return true;
}

std::size_t GraphBuilder::declared_size(std::string_view text, std::size_t line, std::size_t most) const {
  const std::optional<std::uint64_t> size = parse_digits(text);
  if (!size || *size > most) {
    file_.fail(line, fmt::format("the size {} is not a whole number up to the limit of {}; mend the header",
                                 quote(text), with_commas(most)));
  }
  if (most == kMostDeclaredVertices && *size > usable_memory() / kBytesPerVertex) {
    file_.fail(
        line,
        fmt::format("{} vertices need more memory than there is; mend the header, or use a larger machine",
                    with_commas(*size)));
  }
  return *size;
}

std::size_t GraphBuilder::vertex_number(std::string_view text, std::size_t line, std::size_t vertices) const {
  const std::optional<std::uint64_t> number = parse_digits(text);
  if (!number || *number == 0 || *number > vertices) {
    file_.fail(line,
               fmt::format("{} is not a vertex from 1 to {}; mend the row or the header, or check --format",
                           quote(text), vertices));
  }
  return *number;
}

void GraphBuilder::add_vertex(Name name) { add(make_row(Op::kAddVertex, name, name, 1)); }

void GraphBuilder::add_edge(Name source, Name target, std::string_view weight, std::size_t line,
                            std::string_view record, Interval interval) {
  const std::optional<double> number =
      weight.empty() || options_.unweighted ? 1 : parse_number(weight, decimal_);
  block_.weighted = block_.weighted || (!weight.empty() && !options_.unweighted);
  if (!number || !(*number >= 0) || std::isinf(*number)) {
    reject({line, Cause::kWeight, describe_bad_weight(weight, number), std::string(record.substr(0, 1000))});
  } else if (*number == 0) {
    ++block_.counts.zero_weight;
  } else {
    ++block_.counts.used;
    if (is_matrix_ && source != target) {
      const std::uint64_t mark =
          mix(mix(std::min(source, target), std::max(source, target)), std::bit_cast<std::uint64_t>(*number));
      imbalance_ += source < target ? mark : -mark;
    }
    InputRow row = make_row(Op::kAddWeight, source, target, *number, interval.start, line);
    row.until = interval.until;
    add(row);
  }
}

void GraphBuilder::reject(BadRow row) {
  block_.bad.push_back(std::move(row));
  finish();
}

void GraphBuilder::add(InputRow row) {
  block_.rows.push_back(row);
  if (block_.rows.size() == kRowsInBlock) finish();
}

void GraphBuilder::finish() {
  take_(block_);
  block_ = {};
}

}  // namespace shoal
