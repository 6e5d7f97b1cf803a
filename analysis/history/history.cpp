#include "analysis/history/history.hpp"

#include <fmt/format.h>

#include <fstream>
#include <sstream>

#include "analysis/history/remaking.hpp"
#include "io/bytes/paths.hpp"
#include "io/text/csv.hpp"
#include "run/feeds/ageing.hpp"

namespace shoal {
namespace {

// The inputs are nearly all of a long run's account, and no question needs them.
nlohmann::json read_account(const std::filesystem::path& folder, bool with_inputs) {
  std::ostringstream content;
  content << std::ifstream(folder / "run.json").rdbuf();
  std::string text = std::move(content).str();
  constexpr std::string_view kInputs = "\n  \"inputs\": [\n";
  if (const std::size_t start = with_inputs ? std::string::npos : text.find(kInputs);
      start != std::string::npos)
    text.erase(start + kInputs.size(), text.rfind("\n  ],\n  \"rows\"") - start - kInputs.size());
  nlohmann::json account = nlohmann::json::parse(text, nullptr, false);
  if (account.is_object() && account["options"].is_object() && account["inputs"].is_array()) return account;
  if (!with_inputs) return read_account(folder, true);
  throw InputError(
      fmt::format("{}: there is no readable run.json here; name the --out folder of a run", folder.string()));
}

RunOptions options_in(const nlohmann::json& given) {
  RunOptions options;
  for (const Option& option : option_table()) {
    std::string key(option.flag.substr(2));
    std::ranges::replace(key, '-', '_');
    const auto value = given.find(key);
    if (option.group == OptionGroup::kMethod || value == given.end()) continue;
    option.set(options, value->is_string() ? value->get<std::string>() : value->dump());
  }
  options.read.two_mode = given.contains("bipartite");
  return options;
}

}  // namespace

History::History(const Executor& executor, std::filesystem::path folder)
    : executor_(executor), folder_(std::move(folder)) {
  const nlohmann::json outline = read_account(folder_, false);
  options_ = options_in(outline["options"]);
  may_overlap_ = find_algorithm(outline["options"].value("algorithm", "shoal")).may_overlap();
  confirms_ = outline["options"].contains("confirm");
  is_nested_ = outline["options"].contains("nested");
  divides_communities_ = is_nested_ && !outline["options"].contains("circles");
  is_provisional_ = outline.value("last_step_provisional", false);
  read_steps();
  open_tables();
}

nlohmann::json History::account() const { return read_account(folder_, true); }

void History::read_steps() {
  constexpr std::size_t kFillingColumn = 11;
  closing("steps.csv").for_each_row([&](const ResultRow& row) {
    const std::size_t index = row.whole(0);
    if (!steps_.empty() && index != steps_.back().index + 1) row.fail();
    const bool filling =
        row.size() > kFillingColumn
            ? row.whole(kFillingColumn) != 0
            : options_.every && is_filling({*options_.every, options_.window, options_.half_life}, index);
    steps_.push_back({index, std::string(unguard(row.text(1))), row.whole(2), row.whole(3), row.whole(4),
                      row.whole(5), row.number(6), row.whole(7), row.whole(9) != 0, filling});
  });
  if (steps_.empty()) throw InputError(fmt::format("{}: the run has no steps yet", folder_.string()));
}

void History::open_tables() {
  tables_.push_back(closing("moves.csv"));
  tables_.push_back(closing("events.csv"));
  const bool is_present_edition = tables_[0].columns() > 3 && is_there(folder_ / "communities.csv");
  if (is_present_edition || is_nested_) {
    tables_.push_back(closing("communities.csv"));
  } else {
    tables_ = remake_tables(*this);
  }
  ByTable<std::uint64_t> sizes;
  for (const Growing which : kGrowingTables) sizes[which] = table(which).rows().end;
  if (is_present_edition && std::filesystem::is_regular_file(folder_ / "index.bin"))
    index_ = StepIndex::open(File::open_to_read(folder_ / "index.bin"), steps_.size(), sizes);
  if (!index_) index_ = StepIndex::open(remake_index(*this), steps_.size(), sizes);
}

std::size_t History::position_of(const ResultRow& row) const {
  const std::size_t position = row.whole(0) - steps_.front().index;
  if (position >= steps_.size()) row.fail();
  return position;
}

Name History::name_in(const ResultRow& row, std::size_t column) {
  const std::string_view field = row.text(column);
  if (const std::optional<Name> name = Names::inline_code(field)) return *name;
  return names_.code(guards_ids() ? unguard(field) : field);
}

Name History::name_of(std::string_view id) { return names_.code(id); }

std::optional<ResultTable> History::closing_if_there(const std::string& file) const {
  if (!std::filesystem::is_regular_file(folder_ / file)) return std::nullopt;
  return closing(file);
}

}  // namespace shoal
