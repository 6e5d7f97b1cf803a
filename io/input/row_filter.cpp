#include "io/input/row_filter.hpp"

#include "io/ids/id_normalizer.hpp"
#include "io/text/csv.hpp"
#include "io/text/strings.hpp"
#include "io/text/text_file.hpp"
#include "parallel/atomics.hpp"

namespace shoal {
namespace {

// A list that is missing must be an error, and not an id.
bool names_list(const std::string& value) {
  std::error_code ignored;
  return value.ends_with(".txt") || value.ends_with(".csv") || value.starts_with('/') ||
         value.starts_with("./") || std::filesystem::is_regular_file(value, ignored);
}

}  // namespace

RowFilter::RowFilter(const ReadOptions& options, Names& names) {
  if (options.exclude.empty()) return;
  const IdNormalizer normalizer(options.country);
  const auto exclude = [&](std::string_view given) {
    const std::string id = options.normalize_ids ? normalizer(given) : std::string(given);
    std::vector<Name> codes{names.code(id), names.code_on_side(id, true), names.code_on_side(id, false)};
    excluded_.append(codes);
    return codes;
  };
  for (const std::string& value : split(options.exclude, '\n')) {
    if (!names_list(value)) {
      for (const std::string& id : split(value, ',')) given_.emplace_back(id, exclude(id));
      continue;
    }
    TextFile(value, "").for_each_record(',', [&](const Tokenizer& record, std::size_t /*line*/) {
      if (!record.starts_as_comment() && !record.is_empty()) exclude(unguard(record.fields()[0]));
    });
  }
  sort_unique(Executor(), excluded_);
  met_.resize(excluded_.size(), 0);
}

bool RowFilter::is_excluded(const InputRow& row) {
  bool is_listed = false;
  for (const Name end : {row.source, row.target}) {
    const Name* found = std::ranges::lower_bound(excluded_, end);
    if (found == excluded_.end() || *found != end) continue;
    std::uint8_t& is_met = met_[static_cast<std::size_t>(found - excluded_.begin())];
    if (atomics::load(is_met) == 0) atomics::store(is_met, 1);
    is_listed = true;
  }
  return is_listed;
}

bool RowFilter::is_mirrored(const InputRow& row) {
  const auto entry = unanswered_.try_emplace({row.source, row.target, row.time}, 0).first;
  const std::int64_t side = row.file == 0 ? 1 : -1;
  const bool has_been_seen = entry->second * side < 0;
  if ((entry->second += side) == 0) unanswered_.erase(entry);
  return has_been_seen;
}

void RowFilter::apply(RowBlock& block, bool is_table, bool is_personal) {
  if (excluded_.empty() && !is_personal) return;
  std::size_t kept = 0;
  for (const InputRow& row : block.rows) {
    const bool excluded = is_excluded(row);
    if (!excluded && !(is_personal && is_mirrored(row))) {
      block.rows[kept++] = row;
    } else if (is_table || row.line > 0) {
      // A vertex that a format declares has no line, and is no row of the account.
      ++(excluded ? block.counts.excluded : block.counts.mirrored);
      --block.counts.used;
    }
  }
  block.rows.resize(kept);
  std::erase_if(block.unfinished, [&](const InputRow& row) { return is_excluded(row); });
}

std::vector<std::string> RowFilter::unmet_ids() const {
  const auto is_met = [&](Name name) {
    return met_[static_cast<std::size_t>(std::ranges::lower_bound(excluded_, name) - excluded_.begin())] != 0;
  };
  std::vector<std::string> unmet;
  for (const auto& [id, codes] : given_) {
    if (std::ranges::none_of(codes, is_met)) unmet.push_back(id);
  }
  return unmet;
}

}  // namespace shoal
