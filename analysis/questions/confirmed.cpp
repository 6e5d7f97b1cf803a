#include "analysis/questions/confirmed.hpp"

#include <fmt/format.h>

#include "analysis/history/calendar.hpp"
#include "io/text/csv.hpp"

namespace shoal {
namespace {

enum ConfirmedColumn : std::uint8_t {
  kKindColumn = 2,
  kVertexColumn,
  kCommunityColumn,
  kOtherColumn,
  kSinceColumn,
  kEvidenceColumn
};

constexpr std::array kChangeKinds{ChangeKind::kMerge, ChangeKind::kSplit, ChangeKind::kMove,
                                  ChangeKind::kRenumbered, ChangeKind::kSilent};

template <class T>
using ByKind = std::array<T, kChangeKinds.size()>;

// Past the last kind for any other word.
std::size_t kind_called(std::string_view name) {
  return static_cast<std::size_t>(
      std::ranges::find(kChangeKinds, name, [](ChangeKind kind) { return name_of(kind); }) -
      kChangeKinds.begin());
}

// What a kind leaves of its share goes to the others.
ByKind<std::size_t> share_out(const ByKind<std::size_t>& counts, std::size_t most) {
  ByKind<std::size_t> shares{};
  for (std::size_t left = std::min(most, std::accumulate(counts.begin(), counts.end(), std::size_t{0})),
                   kind = 0;
       left > 0; kind = (kind + 1) % shares.size()) {
    if (shares[kind] == counts[kind]) continue;
    ++shares[kind];
    --left;
  }
  return shares;
}

struct ListedChange {
  std::uint64_t offset;
  std::size_t kind;
};

ByKind<Array<std::uint64_t>> find_changes(const History& history, const ResultTable& table, StepSpan span,
                                          Concerning concerning) {
  const std::string id = concerning.vertex ? history.id_of(*concerning.vertex) : "";
  const auto is_meant = [&](const ResultRow& row, bool names_old_number) {
    const auto has_id = [&](std::size_t column) {
      return !id.empty() && (history.guards_ids() ? unguard(row.text(column)) : row.text(column)) == id;
    };
    if (concerning.vertex) return has_id(kVertexColumn) || (names_old_number && has_id(kOtherColumn));
    return !concerning.community || row.community(kCommunityColumn) == *concerning.community ||
           (!names_old_number && row.community(kOtherColumn) == *concerning.community);
  };
  ByKind<Array<std::uint64_t>> offsets;
  table.scan<ListedChange>(
      table.rows(),
      [&](const ResultRow& row, Array<ListedChange>& out) {
        const std::size_t position = history.position_of(row);
        const std::size_t kind = kind_called(row.text(kKindColumn));
        if (kind == kChangeKinds.size()) row.fail();
        if (position >= span.first && position <= span.last &&
            is_meant(row, kChangeKinds[kind] == ChangeKind::kRenumbered))
          out.push_back({row.offset(), kind});
      },
      [&](std::span<const ListedChange> part) {
        for (const ListedChange& change : part) offsets[change.kind].push_back(change.offset);
      });
  return offsets;
}

Json change_json(History& history, const ResultRow& row) {
  const auto vertex = [&](std::size_t column) {
    return row.text(column).empty() ? Json() : Json(history.id_of(history.name_in(row, column)));
  };
  const auto community = [&](std::size_t column) {
    return row.text(column).empty() ? Json() : Json(row.whole(column));
  };
  const bool names_old_number = row.text(kKindColumn) == name_of(ChangeKind::kRenumbered);
  Json change = step_json(history, history.position_of(row));
  change.update({{"kind", row.text(kKindColumn)},
                 {"vertex", vertex(kVertexColumn)},
                 {"community", community(kCommunityColumn)},
                 {"other", names_old_number ? vertex(kOtherColumn) : community(kOtherColumn)},
                 {"since", unguard(row.text(kSinceColumn))},
                 {"evidence", row.text(kEvidenceColumn)}});
  change["text"] = tell_confirmed(change, [](const Json& id) { return id.get<std::string>(); });
  return change;
}

}  // namespace

void add_confirmed(History& history, StepSpan span, Concerning concerning, std::size_t most, Json& answer) {
  answer["confirmed"] = nullptr;
  if (!history.confirms()) return;
  const ResultTable table = history.closing("confirmed.csv");
  const ByKind<Array<std::uint64_t>> offsets = find_changes(history, table, span, concerning);
  ByKind<std::size_t> counts{};
  std::ranges::transform(offsets, counts.begin(), &Array<std::uint64_t>::size);
  const ByKind<std::size_t> shares = share_out(counts, most);
  Json& listed = answer["confirmed"] = Json::array();
  for (std::size_t kind = 0; kind < counts.size(); ++kind) {
    table.for_rows_at(std::span(offsets[kind]).last(shares[kind]),
                      [&](const ResultRow& row) { listed.push_back(change_json(history, row)); });
  }
  for (std::size_t kind = 0; kind < counts.size(); ++kind)
    answer["confirmed_counts"][std::string(name_of(kChangeKinds[kind]))] = counts[kind];
}

std::vector<std::size_t> choose_confirmed(const Json& confirmed, std::size_t most) {
  ByKind<std::size_t> counts{};
  for (const Json& change : confirmed) ++counts.at(kind_called(change["kind"].get<std::string>()));
  const ByKind<std::size_t> shares = share_out(counts, most);
  std::vector<std::size_t> places;
  for (std::size_t kind = 0, end = 0; kind < counts.size(); ++kind) {
    end += counts[kind];
    for (std::size_t place = end - shares[kind]; place < end; ++place) places.push_back(place);
  }
  return places;
}

std::vector<std::string> ids_in_confirmed(const Json& confirmed) {
  std::vector<std::string> ids;
  for (const Json& change : confirmed) {
    for (const char* field : {"vertex", "other"}) {
      if (change[field].is_string()) ids.push_back(change[field]);
    }
  }
  return ids;
}

std::string tell_confirmed(const Json& change, FunctionRef<std::string(const Json&)> person) {
  const std::string when = describe_time(change["since"].get<std::string>());
  const Json& community = change["community"];
  const Json& other = change["other"];
  const std::string of_community = community.is_null() ? "" : ", of community " + community.dump() + ",";
  const auto who = [&](const Json& id) { return id.is_string() ? person(id) : "?"; };
  switch (kChangeKinds.at(kind_called(change["kind"].get<std::string>()))) {
    case ChangeKind::kMerge:
      return fmt::format("community {} merged into {} around {}", other.dump(), community.dump(), when);
    case ChangeKind::kSplit:
      return fmt::format("communities {} and {} parted around {}", community.dump(), other.dump(), when);
    case ChangeKind::kMove:
      return fmt::format("{} moved from community {} to {} around {}", who(change["vertex"]), other.dump(),
                         community.dump(), when);
    case ChangeKind::kRenumbered:
      return fmt::format("{}{} became {} around {}", who(other), of_community, who(change["vertex"]), when);
    case ChangeKind::kSilent:
      return fmt::format("{}{} fell silent around {}", who(change["vertex"]), of_community, when);
  }
  return "";
}

std::string_view caveat_of_chance(const History& history) {
  return history.options().every ? "small changes may be chance; `shoal track --confirm` tells which are real"
                                 : "small changes may be chance";
}

}  // namespace shoal
