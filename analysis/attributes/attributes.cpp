#include "analysis/attributes/attributes.hpp"

#include <fmt/format.h>

#include <cmath>
#include <unordered_map>

#include "io/table/column_names.hpp"
#include "io/table/sample.hpp"
#include "io/text/csv.hpp"
#include "io/text/names.hpp"
#include "io/text/strings.hpp"
#include "parallel/atomics.hpp"
#include "parallel/loops.hpp"

namespace shoal {
namespace {

// A trait has this share of a group, this much more than of the table, and is this many standard deviations
// from chance.
constexpr double kLeastTraitShare = 0.25;
constexpr double kLeastTraitLead = 0.15;
constexpr double kLeastTraitSurprise = 2;
constexpr std::size_t kMostTraits = 3;
constexpr std::size_t kMostTitleLines = 10;

// In the order of `names`.
std::vector<std::size_t> columns_called(const std::vector<std::string>& header, std::string_view names) {
  std::vector<std::size_t> columns;
  for (const std::string& name : split(names, ' ')) {
    for (std::size_t column = 0; column < header.size(); ++column) {
      if (plain_name(header[column]) == name) columns.push_back(column);
    }
  }
  return columns;
}

// As if the group had been drawn from the table by lot.
double surprise_of(const Attributes::Trait& trait, double size, double rows) {
  const double variance = trait.overall * (1 - trait.overall) / size * (rows - size) / (rows - 1);
  return variance > 0 ? (trait.share - trait.overall) / std::sqrt(variance) : 0;
}

}  // namespace

Attributes::Attributes(const Executor& executor, const AttributeFile& file, const ReadOptions& run)
    : executor_(executor), file_(file.path, "") {
  if (run.normalize_ids) normalizer_.emplace(run.country);
  file_.convert_by(file.converter);
  separator_ = choose_separator(file_.sample(), "");
  const Sample sample = take_sample(file_.sample(), separator_, kMostTitleLines + 1);
  const auto head = std::ranges::find_if(
      sample, [](const SampleRecord& record) { return record.is_data() && record.fields.size() >= 2; });
  if (head == sample.end())
    file_.fail(0,
               "a table of attributes needs a header, a column of ids and at least one more, as in "
               "vertex,name,region");
  header_ = head->fields;
  if (Names::inline_code(header_[0]))
    file_.fail(head->line + 1, fmt::format("{} is an id, and not the name of a column; begin the file with a "
                                           "header, as in vertex,name,region",
                                           quote(header_[0])));

  std::size_t line = 1;
  for (bool is_over = false; !is_over;) {
    std::vector<Chunk> chunks;
    while (!is_over && chunks.size() < 4 * static_cast<std::size_t>(executor.threads())) {
      chunks.push_back(file_.next_chunk(separator_));
      is_over = chunks.back().bytes.empty();
    }
    const std::size_t first = blocks_.size();
    blocks_.resize(first + chunks.size());
    for_each_index(executor, chunks.size(), 1, [&](std::size_t i) {
      blocks_[first + i] = parse(chunks[i].text(), first + i == 0 ? head->next_line : 0);
    });
    for (std::size_t i = 0; i < chunks.size(); ++i) {
      Block& block = blocks_[first + i];
      if (chunks[i].overlong) file_.fail_overlong(line);
      if (block.fault) file_.fail(line + block.fault->first, block.fault->second);
      block.first_line = std::exchange(line, line + block.line_count);
      block.first_row = std::exchange(rows_, rows_ + static_cast<RowNumber>(block.lines.size()));
    }
  }
}

// Rows may leave out empty fields at their end. The lines before `first_line` are the header.
Attributes::Block Attributes::parse(std::string_view text, std::size_t first_line) const {
  Block block;
  block.text.reserve(text.size());
  const bool is_sound_text = is_utf8(text);
  Tokenizer records(text, separator_);
  while (!block.fault && records.next()) {
    const std::span<const std::string_view> fields = records.fields();
    if (records.line() < first_line || records.is_empty() ||
        (records.starts_as_comment() && fields.size() != header_.size()))
      continue;
    const auto refuse = [&](const std::string& cause) { block.fault = {records.line(), cause}; };
    if (records.defect() != Defect::kSound) refuse("a quote does not close at the end of its field; mend it");
    if (!is_sound_text && !is_utf8(records.record())) refuse("the row is not UTF-8; save the file as UTF-8");
    if (!std::ranges::all_of(fields.subspan(std::min(fields.size(), header_.size())),
                             &std::string_view::empty))
      refuse(fmt::format(
          "the row has {} fields and the header {}; put a field that holds the separator in quotes",
          fields.size(), header_.size()));
    for (std::size_t column = 0; column < header_.size(); ++column) {
      if (column < fields.size()) block.text += fields[column];
      block.ends.push_back(static_cast<std::uint32_t>(block.text.size()));
    }
    block.lines.push_back(static_cast<std::uint32_t>(records.line()));
  }
  block.line_count = records.next_line();
  return block;
}

const Attributes::Block& Attributes::block_of(RowNumber row) const {
  return *std::prev(std::ranges::upper_bound(blocks_, row, {}, &Block::first_row));
}

std::string_view Attributes::value(RowNumber row, std::size_t column) const {
  if (row == kNone) return {};
  const Block& block = block_of(row);
  return block.field((row - block.first_row) * header_.size() + column);
}

std::string Attributes::name(RowNumber row) const {
  std::string parts;
  for (const std::size_t column : name_columns_) parts.append(value(row, column)).append(" ");
  return std::string(trim(parts));
}

std::vector<std::size_t> Attributes::other_columns() const {
  std::vector<std::size_t> columns(header_.size());
  std::iota(columns.begin(), columns.end(), 0);
  std::erase(columns, id_column_);
  return columns;
}

std::vector<Attributes::RowNumber> Attributes::find_in(std::size_t column,
                                                       std::span<const std::string_view> ids) const {
  struct Hit {
    RowNumber* found;
    RowNumber row;
  };
  std::unordered_map<std::string_view, RowNumber> rows(2 * ids.size());
  for (const std::string_view id : ids) rows.emplace(id, kNone);
  // An apostrophe is part of its id, if the column has formulas without one.
  const bool is_guarded =
      reduce(
          executor_, blocks_.size(), 1,
          [&](std::size_t block) {
            std::size_t bare = 0;
            for (std::size_t i = column; i < blocks_[block].ends.size(); i += header_.size())
              bare += lacks_guard(blocks_[block].field(i)) ? 1 : 0;
            return bare;
          },
          std::plus<>{}) == 0;
  const auto hits = collect<Hit>(executor_, blocks_.size(), 1, [&](Range range, auto& out) {
    const Block& block = blocks_[range.begin];
    for (RowNumber i = 0; i < block.lines.size(); ++i) {
      const std::string_view field = block.field(i * header_.size() + column);
      const std::string_view id = is_guarded ? unguard(field) : field;
      auto found = normalizer_ ? rows.find((*normalizer_)(id)) : rows.find(id);
      if (normalizer_ && found == rows.end()) found = rows.find(normalizer_->former_spelling(id));
      if (found != rows.end()) out.push_back({&found->second, block.first_row + i});
    }
  });
  const auto line_of = [&](RowNumber row) {
    return block_of(row).first_line + block_of(row).lines[row - block_of(row).first_row];
  };
  for (const auto& [found, row] : hits) {
    for (std::size_t other = 0; *found != kNone && other < header_.size(); ++other) {
      if (other == column || value(row, other) == value(*found, other)) continue;
      file_.fail(line_of(row),
                 fmt::format("{} is also on line {}, with another {}; keep one row for each id",
                             quote(value(row, column)), line_of(*found), quote(header_[other])));
    }
    *found = row;
  }
  std::vector<RowNumber> found(ids.size());
  std::ranges::transform(ids, found.begin(), [&](std::string_view id) { return rows[id]; });
  return found;
}

std::vector<Attributes::RowNumber> Attributes::find(std::span<const std::string_view> ids) {
  std::vector<std::size_t> tried =
      columns_called(header_, "vertex node msisdn phone phonenumber number subscriber nodeid vertexid id");
  if (std::ranges::count(tried, 0) == 0) tried.push_back(0);
  // Among small numbers, any column of numbers would have some of the ids.
  if (std::ranges::any_of(ids, [](std::string_view id) { return id.size() > 4 || !all_digits(id); })) {
    for (std::size_t column = 1; column < header_.size(); ++column) {
      if (std::ranges::count(tried, column) == 0) tried.push_back(column);
    }
  }
  std::vector<RowNumber> rows;
  const auto has_some = std::ranges::find_if(tried, [&](std::size_t column) {
    rows = find_in(column, ids);
    return ids.empty() || std::ranges::any_of(rows, [](RowNumber row) { return row != kNone; });
  });
  id_column_ = has_some == tried.end() ? tried[0] : *has_some;
  if (has_some == tried.end()) {
    warning_ =
        fmt::format("{} has none of these ids, such as {}; its first is {}. Spell them as in membership.csv",
                    printable(file_.name()), quote(ids[0]), quote(value(rows_ > 0 ? 0 : kNone, id_column_)));
  } else if (const auto missing = static_cast<std::size_t>(std::ranges::count(rows, kNone));
             5 * missing > rows.size()) {
    warning_ =
        fmt::format("{} lacks {:.0f}% of these ids, such as {}", printable(file_.name()),
                    100.0 * static_cast<double>(missing) / static_cast<double>(rows.size()),
                    quote(ids[static_cast<std::size_t>(std::ranges::find(rows, kNone) - rows.begin())]));
  }
  name_columns_ = columns_called(header_, "name fullname displayname subscribername customername label");
  std::erase(name_columns_, id_column_);
  name_columns_.resize(std::min<std::size_t>(name_columns_.size(), 1));
  if (name_columns_.empty()) name_columns_ = columns_called(header_, "firstname givenname lastname surname");
  return rows;
}

std::vector<std::vector<Attributes::Trait>> Attributes::traits_of(
    std::span<const std::vector<RowNumber>> groups) const {
  std::vector<std::vector<Trait>> traits(groups.size());
  for (const std::size_t column : other_columns()) {
    // How many rows of the table have each value that is common in some group.
    std::unordered_map<std::string_view, std::size_t> overall;
    for (std::size_t group = 0; group < groups.size(); ++group) {
      std::unordered_map<std::string_view, std::size_t> counts;
      for (const RowNumber row : groups[group]) ++counts[value(row, column)];
      for (const auto& [text, count] : counts) {
        const double share = static_cast<double>(count) / static_cast<double>(groups[group].size());
        if (text.empty() || is_null_word(text) || count < 2 || share < kLeastTraitShare) continue;
        traits[group].push_back({column, text, share, 0});
        overall[text] = 0;
      }
    }
    if (overall.empty()) continue;
    for_each_index(executor_, blocks_.size(), 1, [&](std::size_t block) {
      std::unordered_map<std::string_view, std::size_t> own;
      for (const auto& [text, count] : overall) own[text] = 0;
      for (std::size_t i = column; i < blocks_[block].ends.size(); i += header_.size()) {
        if (const auto found = own.find(blocks_[block].field(i)); found != own.end()) ++found->second;
      }
      for (const auto& [text, count] : own) atomics::add(overall.at(text), count);
    });
    for (std::vector<Trait>& some : traits) {
      for (Trait& trait : some) {
        if (trait.column == column) trait.overall = static_cast<double>(overall[trait.value]) / rows_;
      }
    }
  }
  for (std::size_t group = 0; group < groups.size(); ++group) {
    const auto surprise = [&](const Trait& trait) {
      return surprise_of(trait, static_cast<double>(groups[group].size()),
                         std::max<double>(rows_, static_cast<double>(groups[group].size()) + 1));
    };
    std::vector<Trait>& some = traits[group];
    std::erase_if(some, [&](const Trait& trait) {
      return trait.share < trait.overall + kLeastTraitLead || surprise(trait) < kLeastTraitSurprise;
    });
    std::ranges::sort(some, {}, [&](const Trait& trait) {
      return std::tuple(trait.overall - trait.share, trait.column, trait.value);
    });
    some.resize(std::min(some.size(), kMostTraits));
  }
  return traits;
}

}  // namespace shoal
