// Joining a table of attributes to an answer.
#include <fmt/format.h>

#include "analysis/attributes/attributes.hpp"
#include "analysis/questions/answers.hpp"

namespace shoal {
namespace {

void find_groups(Json& value, std::vector<Json*>& groups) {
  if (value.is_object() && value.contains("members")) {
    groups.push_back(&value);
  } else if (value.is_structured()) {
    for (Json& part : value) find_groups(part, groups);
  }
}

void add_ids(const Json& list, std::vector<std::string_view>& ids) {
  for (const Json& id : list) ids.emplace_back(id.get_ref<const std::string&>());
}

}  // namespace

void add_attributes(const History& history, const AttributeFile& file, Json& answer,
                    const std::vector<std::string>& more_ids) {
  Attributes attributes(history.executor(), file, history.options().read);
  std::vector<Json*> groups;
  find_groups(answer, groups);
  std::vector<std::string_view> ids;
  for (const Json* group : groups) add_ids((*group)["members"], ids);
  ids.insert(ids.end(), more_ids.begin(), more_ids.end());
  if (answer.contains("leavers")) add_ids(answer["leavers"], ids);
  if (answer.contains("vertex")) ids.emplace_back(answer["vertex"].get_ref<const std::string&>());
  const std::vector<Attributes::RowNumber> rows = attributes.find(ids);
  if (!attributes.warning().empty()) answer["notes"].push_back(attributes.warning());

  std::vector<std::vector<Attributes::RowNumber>> rows_of_groups;
  auto next = rows.begin();
  for (const Json* group : groups) {
    const auto end = next + static_cast<std::ptrdiff_t>((*group)["members"].size());
    rows_of_groups.emplace_back(std::exchange(next, end), end);
  }
  const auto traits = attributes.traits_of(rows_of_groups);
  for (std::size_t i = 0; i < groups.size(); ++i) {
    Json& told = (*groups[i])["traits"] = Json::array();
    for (const auto& [column, value, share, overall] : traits[i]) {
      const std::string& name = attributes.header()[column];
      const std::string usual = overall < 0.01 ? "under 1" : fmt::format("{:.0f}", 100 * overall);
      told.push_back({{"attribute", name},
                      {"value", value},
                      {"share", share},
                      {"overall", overall},
                      {"text", fmt::format("{:.0f}% have {} {}, against {}% overall", 100 * share, name,
                                           value, usual)}});
    }
  }
  Json names = Json::object();
  for (std::size_t i = 0; i < ids.size(); ++i) {
    if (std::string name = attributes.name(rows[i]); !name.empty())
      names[std::string(ids[i])] = std::move(name);
  }
  answer["names"] = std::move(names);
  if (!answer.contains("vertex")) return;
  answer["attributes"] = Json::object();
  for (const std::size_t column :
       rows.back() == kNone ? std::vector<std::size_t>() : attributes.other_columns())
    answer["attributes"][attributes.header()[column]] = attributes.value(rows.back(), column);
}

}  // namespace shoal
