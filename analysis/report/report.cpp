#include "analysis/report/report.hpp"

#include <bit>
#include <set>

#include "analysis/history/calendar.hpp"
#include "analysis/questions/confirmed.hpp"
#include "analysis/report/drawings.hpp"
#include "analysis/report/flow.hpp"
#include "analysis/report/highlights.hpp"
#include "analysis/report/outline.hpp"
#include "analysis/report/page.hpp"
#include "analysis/report/stories.hpp"
#include "parallel/sort.hpp"

namespace shoal {
namespace {

constexpr std::size_t kMostPoints = 1000;
constexpr std::size_t kMostEvents = 8000;
constexpr std::size_t kMostConfirmed = 500;
constexpr std::size_t kMostEventsOfOne = 60;
constexpr std::size_t kInputsShown = 20;
constexpr std::size_t kLargestListed = 200;
// The flow diagram has all communities if they are this few, and otherwise adds the largest up to the other
// number.
constexpr std::size_t kFewCommunities = 16;
constexpr std::size_t kLeastBands = 8;
constexpr std::size_t kMostBands = 32;
constexpr std::size_t kGroupsAsBands = 4;
constexpr std::size_t kMembersListed = 60;
constexpr std::size_t kPathBytes = 1'200'000;
constexpr std::size_t kMostProfiles = 10'000;
constexpr std::size_t kLongestText = 200;

// Where there are more steps than points, a point is abnormal if any of its steps is.
Json describe_steps(const History& history, const std::vector<std::size_t>& points) {
  Json rows = Json::array();
  std::size_t next = 0;
  for (const std::size_t position : points) {
    bool abnormal = false;
    for (; next <= position; ++next)
      abnormal = abnormal || (history.steps()[next].abnormal && !history.steps()[next].filling);
    const StepRow& step = history.steps()[position];
    rows.push_back({{"step", step.index},
                    {"vertices", step.vertices},
                    {"edges", step.edges},
                    {"communities", step.communities},
                    {"modularity", step.modularity},
                    {"moved", step.moved},
                    {"abnormal", abnormal}});
  }
  return rows;
}

// The page's size must not depend on the length of users' texts.
void shorten_texts(Json& value) {
  if (value.is_structured()) {
    for (Json& part : value) shorten_texts(part);
  } else if (value.is_string() && value.get_ref<std::string&>().size() > kLongestText) {
    value = value.get_ref<std::string&>().substr(0, kLongestText) + "...";
  }
}

class Reporter {
 public:
  Reporter(const Executor& executor, const std::filesystem::path& folder)
      : history_(executor, folder),
        points_(spread(0, history_.steps().size(), kMostPoints)),
        sizes_(sizes_at_end(history_)) {}

  Json describe(const AttributeFile& attributes) {
    add_run();
    add_sizes();
    if (history_.is_nested()) add_tree();
    add_confirmed_changes();
    const std::vector<EventRow> events = add_events();
    const Highlights highlights = find_highlights(history_, events, data_["largest"]);
    add_highlights(highlights);
    add_stories(highlights);
    const Array<CommunityId> bands = choose_bands(highlights, events);
    Array<CommunityId> followed = bands.copy();
    for (const Json& group : highlights.groups) followed.push_back(group["community"]);
    sort_unique(history_.executor(), followed);
    data_["map"] = draw_communities(history_, sizes_, followed, largest_);
    add_communities(followed, bands);
    add_paths();
    if (!attributes.path.empty()) add_names_and_traits(attributes);
    for (Json& community : data_["communities"]) {
      Json& members = community["members"];
      community["size"] = members.size();
      if (members.size() > kMembersListed) members.erase(members.begin() + kMembersListed, members.end());
    }
    shorten_texts(data_["communities"]);
    tell_confirmed_changes();
    return std::move(data_);
  }

 private:
  // The page has the dates of the steps that it mentions.
  std::size_t dated(std::size_t step) {
    const std::size_t position = std::min(step - history_.steps()[0].index, history_.last());
    Json& date = data_["dates"][std::to_string(step)];
    if (date.is_null()) date = date_of(history_, position).substr(0, kLongestText);
    return step;
  }

  Json event_row(const EventRow& event) {
    return {dated(event.step), name_of(event.kind),
            event.community,   event.other == kNoCommunity ? Json() : Json(event.other),
            event.weight(),    tell_event(history_, event)};
  }

  void add_run() {
    Json run = history_.account();
    data_["input_count"] = run["inputs"].size();
    if (run["inputs"].size() > kInputsShown)
      run["inputs"].erase(run["inputs"].begin() + kInputsShown, run["inputs"].end());
    data_["run"] = std::move(run);
    data_["step_count"] = history_.steps().size();
    data_["steps"] = describe_steps(history_, points_);
    for (const std::size_t position : points_) dated(history_.steps()[position].index);
    const std::size_t settled = first_settled(history_);
    data_["filled_at"] = settled > 0 && history_.steps()[settled - 1].filling
                             ? Json(dated(history_.steps()[settled - 1].index))
                             : Json();
    data_["notes"] = Json::array();
    data_["names"] = Json::object();
  }

  void add_confirmed_changes() {
    add_confirmed(history_, {0, history_.last()}, {}, kMostConfirmed, data_);
    if (!history_.confirms()) data_["caveat"] = caveat_of_chance(history_);
    for (const std::string& id : ids_in_confirmed(data_["confirmed"])) named_.push_back(history_.name_of(id));
  }

  // Once the names are known.
  void tell_confirmed_changes() {
    const auto person = [&](const Json& vertex) {
      const auto& id = vertex.get_ref<const std::string&>();
      const std::string name = data_["names"].value(id, "");
      return name.empty() ? id.substr(0, kLongestText) : name + " (" + id.substr(0, kLongestText) + ")";
    };
    for (Json& change : data_["confirmed"]) {
      change = {{"step", dated(change["step"])},
                {"kind", change["kind"]},
                {"community", change["community"]},
                {"text", tell_confirmed(change, person)},
                {"evidence", change["evidence"]}};
    }
  }

  // Class c has the communities of 2^c to 2^(c+1) - 1 members.
  void add_sizes() {
    std::vector<std::array<std::size_t, 2>> classes;
    for (const auto& [id, size] : sizes_) {
      classes.resize(std::max<std::size_t>(classes.size(), std::bit_width(size)));
      ++classes[std::bit_width(size) - 1][0];
      classes[std::bit_width(size) - 1][1] += size;
    }
    data_["size_classes"] = classes;
    Array<Sized> ranked = sizes_.copy();
    sort_by_key(history_.executor(), ranked, [](const Sized& one) { return ~one.size; });
    for (const Sized& one : std::span(ranked).first(std::min(ranked.size(), kLargestListed)))
      largest_.push_back(one.id);
    data_["largest"] = ranked.empty() ? 0 : ranked[0].size;
  }

  // Where leaves are only parts, the largest communities are those at the top.
  void add_tree() {
    const Array<TreeNode> tree = tree_at(history_, history_.last());
    data_["tree"] = outline_tree(history_, tree);
    shorten_texts(data_["tree"]);
    if (!history_.divides_communities()) return;
    Array<TreeNode> top =
        filter<TreeNode>(history_.executor(), tree, [](const TreeNode& node) { return node.level == 0; });
    sort_by_key(history_.executor(), top, [](const TreeNode& node) { return ~node.size; });
    for (const TreeNode& node : std::span(top).first(std::min(top.size(), kLargestListed)))
      largest_at_top_.push_back(node.community);
  }

  // Returns those after the window has filled. The others get what room is left, apart from the first step's.
  std::vector<EventRow> add_events() {
    const std::size_t settled = first_settled(history_);
    RankedEvents ranked = rank_events(history_, {settled, history_.last()}, kMostEvents);
    const std::size_t first = history_.steps()[0].index == 0 ? 1 : 0;
    const RankedEvents early =
        first < settled ? rank_events(history_, {first, settled - 1}, kMostEvents - ranked.events.size())
                        : RankedEvents();
    std::size_t total = 0;
    for (std::size_t kind = 0; kind < kEventKinds; ++kind) {
      data_["event_counts"][std::string(name_of(static_cast<EventKind>(kind)))] = ranked.counts[kind];
      total += ranked.counts[kind] + early.counts[kind];
    }
    data_["event_total"] = total;
    data_["events"] = Json::array();
    for (const EventRow& event : ranked.events) data_["events"].push_back(event_row(event));
    for (const EventRow& event : early.events) data_["events"].push_back(event_row(event));
    return std::move(ranked.events);
  }

  void add_highlights(const Highlights& highlights) {
    data_.update({{"merges", Json::array()},
                  {"splits", Json::array()},
                  {"groups", Json::array()},
                  {"groups_since", nullptr},
                  {"odd_steps", highlights.odd_steps},
                  {"odd_count", highlights.odd_count}});
    for (const EventRow& event : highlights.merges) data_["merges"].push_back(event_row(event));
    for (const EventRow& event : highlights.splits) data_["splits"].push_back(event_row(event));
    for (const Json& group : highlights.groups)
      data_["groups"].push_back({{"community", group["community"]}, {"reason", group["reason"]}});
    for (const Json& step : highlights.odd_steps) dated(step["step"]);
    if (highlights.groups_since <= history_.last())
      data_["groups_since"] = dated(history_.steps()[highlights.groups_since].index);
  }

  void add_stories(const Highlights& highlights) {
    data_["stories"] = tell_stories(history_, data_["confirmed"], highlights);
    for (const Json& story : data_["stories"]) {
      for (const Json* scene : {&story, &story["before"], &story["after"]}) dated((*scene)["step"]);
      for (const Json& person : story["people"])
        named_.push_back(history_.name_of(person[0].get_ref<const std::string&>()));
    }
    shorten_texts(data_["stories"]);
  }

  // Those that the findings concern, with their partners.
  Array<CommunityId> choose_bands(const Highlights& highlights, std::span<const EventRow> events) const {
    std::set<CommunityId> chosen;
    const auto add_parties = [&](const EventRow& event) {
      if (chosen.size() + 2 > kMostBands) return;
      chosen.insert(event.community);
      if (event.other != kNoCommunity) chosen.insert(event.other);
    };
    for (const Json& change : data_["confirmed"]) {
      if (change["vertex"].is_null() && chosen.size() + 2 <= kMostBands / 2)
        chosen.insert({change["community"].get<CommunityId>(), change["other"].get<CommunityId>()});
    }
    std::ranges::for_each(highlights.merges, add_parties);
    std::ranges::for_each(highlights.splits, add_parties);
    for (std::size_t i = 0; i < std::min(highlights.groups.size(), kGroupsAsBands); ++i)
      chosen.insert(highlights.groups[i]["community"].get<CommunityId>());
    const bool takes_all = sizes_.size() <= kFewCommunities;
    const std::size_t least = events.empty() ? kFewCommunities : kLeastBands;
    for (const CommunityId id : largest_at_top_.empty() ? largest_ : largest_at_top_) {
      if (takes_all || chosen.size() < least) chosen.insert(id);
    }
    for (const EventRow& event : events) {
      if (takes_all && event.weight() >= 3) add_parties(event);
    }
    if (chosen.empty()) {
      for (const EventRow& event : rank_events(history_, {0, history_.last()}, kLeastBands).events)
        add_parties(event);
    }
    Array<CommunityId> bands;
    for (const CommunityId id : chosen) bands.push_back(id);
    return bands;
  }

  void add_communities(CommunityIds followed, CommunityIds bands) {
    Flow flow = trace_flow(history_, followed, bands, points_);
    for (const Json& column : flow.columns) dated(column["step"]);
    data_["columns"] = std::move(flow.columns);
    MemberLists members = members_at(history_, followed, history_.last());
    auto hubs = hubs_of(history_, followed);
    auto drawings = draw_members(history_, followed);
    const std::vector<EventRow> events = events_of(history_, followed, history_.last());
    data_["communities"] = Json::object();
    for (const CommunityId id : followed) {
      if (members.of[id].empty()) members.of[id] = std::move(flow.last_members[id]);
      Json described{{"sizes", flow.sizes[id]},
                     {"members", ids_json(history_, members.of[id])},
                     {"hubs", Json::array()},
                     {"drawing", std::move(drawings[id])},
                     {"events", Json::array()}};
      for (const KeyMember& hub : hubs[id]) {
        described["hubs"].push_back({history_.id_of(hub.vertex), hub.neighbours,
                                     hub.inner_neighbours ? Json(*hub.inner_neighbours) : Json()});
        named_.push_back(hub.vertex);
      }
      named_.append(std::span(members.of[id]).first(std::min(members.of[id].size(), kMembersListed)));
      if (!described["drawing"].is_null()) {
        for (const Json& node : described["drawing"]["nodes"])
          named_.push_back(history_.name_of(node.get_ref<const std::string&>()));
      }
      add_own_events(id, events, described["events"]);
      data_["communities"][std::to_string(id)] = std::move(described);
    }
  }

  // Its beginning and its end, and the weightiest between.
  void add_own_events(CommunityId id, std::span<const EventRow> events, Json& rows) {
    std::vector<EventRow> own;
    std::ranges::copy_if(events, std::back_inserter(own),
                         [&](const EventRow& event) { return event.community == id || event.other == id; });
    const auto is_between = [&](const EventRow& event) {
      return event.kind > EventKind::kSplit || (event.kind == EventKind::kMerge && event.other != id) ||
             (event.kind == EventKind::kSplit && event.community != id);
    };
    std::vector<EventRow> between;
    std::ranges::copy_if(own, std::back_inserter(between), is_between);
    std::erase_if(own, is_between);
    keep_weightiest(between, kMostEventsOfOne);
    own.insert(own.end(), between.begin(), between.end());
    std::ranges::stable_sort(own, {}, &EventRow::step);
    for (const EventRow& event : own) rows.push_back(event_row(event));
  }

  // Of everyone if that fits, and otherwise of those whom the page names.
  void add_paths() {
    const ResultTable& moves = history_.table(Growing::kMoves);
    bool has_all = moves.rows().end <= 2 * kPathBytes;
    if (has_all)
      moves.for_each_row([&](const ResultRow& row) { named_.push_back(history_.name_in(row, 1)); });
    sort_unique(history_.executor(), named_);
    data_["paths"] = Json::array();
    std::size_t bytes = 0;
    Array<Name> on_page;
    for (const auto& [vertex, stays] : paths_of(history_, named_)) {
      Json path = Json::array();
      for (const Stay& stay : stays)
        path.push_back({history_.steps()[stay.position].index, stay.communities});
      Json entry = Json::array({history_.id_of(vertex), std::move(path)});
      const std::string text = entry.dump(-1, ' ', false, Json::error_handler_t::replace);
      const std::size_t more = text.size() + 5 * static_cast<std::size_t>(std::ranges::count(text, '<'));
      has_all = has_all && bytes + more <= kPathBytes;
      if (bytes + more > kPathBytes) continue;
      bytes += more;
      if (on_page.size() < kMostProfiles) on_page.push_back(vertex);
      for (const Stay& stay : stays) dated(history_.steps()[stay.position].index);
      data_["paths"].push_back(std::move(entry));
    }
    data_["has_all_paths"] = has_all;
    data_["profiles"] = profiles_among(history_, on_page);
  }

  void add_names_and_traits(const AttributeFile& attributes) {
    std::vector<std::string> ids;
    for (const Name vertex : named_) ids.push_back(history_.id_of(vertex));
    Json joined{{"communities", std::move(data_["communities"])}, {"notes", Json::array()}};
    add_attributes(history_, attributes, joined, ids);
    data_["communities"] = std::move(joined["communities"]);
    data_["notes"] = std::move(joined["notes"]);
    std::size_t bytes = 0;
    for (const std::string& id : ids) {
      const std::string name = joined["names"].value(id, "").substr(0, kLongestText);
      bytes += name.empty() ? 0 : id.size() + name.size();
      if (!name.empty() && bytes <= kPathBytes / 2) data_["names"][id] = name;
    }
  }

  History history_;
  std::vector<std::size_t> points_;
  Array<Sized> sizes_;
  Array<CommunityId> largest_;
  Array<CommunityId> largest_at_top_;
  // The vertices that the page mentions.
  Array<Name> named_;
  Json data_;
};

}  // namespace

void write_report(const Executor& executor, const std::filesystem::path& folder,
                  const std::filesystem::path& page, const AttributeFile& attributes) {
  write_page(page, Page::kReport, Reporter(executor, folder).describe(attributes));
}

}  // namespace shoal
