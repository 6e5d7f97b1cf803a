// Answers as text for a terminal.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "analysis/questions/confirmed.hpp"

namespace shoal {
namespace {

constexpr std::size_t kTextWidth = 100;
constexpr std::size_t kEventsTold = 15;
constexpr std::size_t kConfirmedTold = 10;
// Events, below confirmed changes.
constexpr std::size_t kUnconfirmedTold = 5;
constexpr std::size_t kGroupsTold = 5;
constexpr std::size_t kIdsTold = 40;

std::string text_of(const Json& value) { return printable(value.get_ref<const std::string&>()); }

std::string when(const Json& step) {
  const std::string date = text_of(step["date"]);
  const auto index = step["step"].get<std::size_t>();
  return date.empty() ? fmt::format("step {}", index) : fmt::format("{} (step {})", date, index);
}

class Teller {
 public:
  Teller(const Json& answer, std::optional<std::size_t> most) : answer_(answer), most_(most) {}

  std::string tell() {
    if (answer_.contains("vertex")) {
      tell_vertex();
    } else if (answer_.contains("groups")) {
      tell_groups();
    } else if (answer_.contains("members")) {
      tell_community();
    } else {
      tell_changes();
    }
    if (!answer_["notes"].empty()) text_ += '\n';
    for (const Json& note : answer_["notes"]) add_sentence(0, "Note: " + text_of(note) + ".");
    return std::move(text_);
  }

 private:
  // Breaks lines between the items only.
  void add_items(std::size_t indent, const std::vector<std::string>& items, std::string_view between) {
    std::string line(indent, ' ');
    for (std::size_t i = 0; i < items.size(); ++i) {
      if (i > 0 && line.size() + between.size() + 1 + items[i].size() > kTextWidth) {
        text_.append(line).append(between) += '\n';
        line.assign(indent, ' ');
      } else if (i > 0) {
        line.append(between) += ' ';
      }
      line += items[i];
    }
    text_.append(line) += '\n';
  }
  void add_sentence(std::size_t indent, const std::string& sentence) {
    add_items(indent, split(sentence, ' '), "");
  }

  std::string person(const Json& id) const {
    const auto names = answer_.find("names");
    if (names == answer_.end() || !names->contains(id)) return text_of(id);
    return fmt::format("{} ({})", text_of((*names)[id.get_ref<const std::string&>()]), text_of(id));
  }

  void add_people(std::size_t indent, const Json& ids, std::size_t most) {
    std::vector<std::string> people;
    for (std::size_t i = 0; i < std::min(ids.size(), most); ++i) people.push_back(person(ids[i]));
    if (ids.size() > most) people.push_back(fmt::format("and {} more", with_commas(ids.size() - most)));
    add_items(indent, people, ",");
  }

  void add_list(const std::string& title, const Json& ids) {
    if (ids.empty()) return;
    text_ += fmt::format("\n{}:\n", title);
    add_people(2, ids, most_.value_or(kIdsTold));
  }

  void add_traits(std::size_t indent, const Json& group) {
    for (const Json& trait : group.value("traits", Json::array()))
      add_sentence(indent, text_of(trait["text"]) + ".");
  }

  // Returns how many it has told.
  std::size_t add_events(const Json& events, bool has_dates) {
    const std::size_t count =
        std::min(events.size(), most_.value_or(confirms() ? kUnconfirmedTold : kEventsTold));
    for (std::size_t i = 0; i < count; ++i) {
      text_ += fmt::format("  {}{}\n", has_dates ? when(events[i]) + ": " : "", text_of(events[i]["text"]));
      add_traits(6, events[i]);
    }
    return count;
  }

  void add_rest(std::size_t told) {
    const auto total = answer_["event_count"].get<std::size_t>();
    if (total > told) text_ += fmt::format("  and {} more; --top N lists more\n", with_commas(total - told));
  }

  bool is_one_step() const { return answer_["since"]["step"] == answer_["step"]; }
  std::string period() const { return is_one_step() ? "in this step" : "since " + when(answer_["since"]); }

  bool confirms() const { return !answer_["confirmed"].is_null(); }

  // Nothing if there is none.
  void add_confirmed_changes(const std::string& title, bool has_dates) {
    const Json& changes = answer_["confirmed"];
    if (changes.empty()) return;
    std::vector<std::string> counts;
    std::size_t total = 0;
    for (const auto& [kind, noun] :
         {std::pair("merge", "merge"), std::pair("split", "split"), std::pair("move", "move"),
          std::pair("renumbered", "new number"), std::pair("silent", "silent number")}) {
      const auto count = answer_["confirmed_counts"][kind].get<std::size_t>();
      if (count > 0) counts.push_back(counted(count, noun));
      total += count;
    }
    text_ += '\n';
    add_sentence(0, fmt::format("{}: {}.", title, fmt::join(counts, ", ")));
    const std::vector<std::size_t> places = choose_confirmed(changes, most_.value_or(kConfirmedTold));
    for (const std::size_t place : places) {
      const Json& change = changes[place];
      text_ += fmt::format("  {}{}\n", has_dates ? when(change) + ": " : "",
                           printable(tell_confirmed(change, [&](const Json& id) { return person(id); })));
      add_sentence(6, text_of(change["evidence"]));
    }
    if (total > places.size())
      text_ += fmt::format("  and {} more; --top N lists more\n", with_commas(total - places.size()));
  }

  void lead_with_confirmed() {
    const Json& since = answer_["confirmed_since"];
    const bool is_one = since["step"] == answer_["step"];
    const std::string period = is_one ? "in this step" : "since " + when(since);
    add_confirmed_changes("Confirmed " + period, !is_one);
    if (answer_["confirmed"].empty())
      text_ += fmt::format("No change was confirmed {}.{}\n", period,
                           is_one && answer_["step"] != 0 ? " To look further back, add --since." : "");
  }

  void tell_changes() {
    const bool is_nested = answer_.contains("communities_by_level");
    text_ += fmt::format("{}: {} in {}, modularity {:.3f}\n", when(answer_),
                         counted(answer_["vertices"], "vertex", "vertices"),
                         is_nested ? counted(answer_["communities"], "leaf", "leaves")
                                   : counted(answer_["communities"], "community", "communities"),
                         answer_["modularity"].get<double>());
    if (is_nested && answer_["communities"] != 0) {
      std::vector<std::string> counts;
      for (const Json& count : answer_["communities_by_level"])
        counts.push_back(fmt::format("{} at level {}", with_commas(count), counts.size()));
      add_sentence(0, fmt::format("The tree has these communities: {}.", fmt::join(counts, ", ")));
    }
    for (const Json& step : answer_["abnormal_steps"])
      text_ += fmt::format("At {}, a far larger share of the edges changed than usual.\n", when(step));
    if (confirms()) lead_with_confirmed();
    if (answer_["events"].empty()) {
      if (confirms()) return;
      text_ +=
          fmt::format("No events to show {}.{}\n", period(),
                      is_one_step() && answer_["step"] != 0 ? " To look further back, add --since." : "");
      return;
    }
    std::vector<std::string> counts;
    for (const char* kind : {"merge", "split", "birth", "death"})
      counts.push_back(counted(answer_["counts"][kind], kind));
    const auto resized =
        answer_["counts"]["grow"].get<std::size_t>() + answer_["counts"]["shrink"].get<std::size_t>();
    text_ += '\n';
    add_sentence(0, fmt::format("Events {}{}: {} and {} of size. The largest first:", period(),
                                confirms() ? ", confirmed or not" : "", fmt::join(counts, ", "),
                                counted(resized, "change")));
    add_rest(add_events(answer_["events"], !is_one_step()));
  }

  void add_nodes(const std::string& title, const Json& nodes, std::size_t most) {
    if (nodes.empty()) return;
    text_ += fmt::format("\n{}:\n", title);
    for (std::size_t i = 0; i < std::min(nodes.size(), most); ++i)
      text_ += fmt::format("  level {}: community {}, with {}\n", nodes[i]["level"].dump(),
                           nodes[i]["community"].dump(), counted(nodes[i]["size"], "member"));
    if (nodes.size() > most)
      text_ += fmt::format("  and {} more; --top N lists more\n", with_commas(nodes.size() - most));
  }

  void add_place_in_tree() {
    add_nodes("From the top down", answer_.value("path", Json::array()), SIZE_MAX);
    add_nodes("Its parts, the largest first", answer_.value("parts", Json::array()),
              most_.value_or(kEventsTold));
  }

  void tell_vertex() {
    const Json& communities = answer_["communities"];
    text_ +=
        communities.empty()
            ? fmt::format("{} is not in the network at {}.\n", person(answer_["vertex"]), when(answer_))
            : fmt::format("{} is in community {} at {}, which has {}.\n", person(answer_["vertex"]),
                          communities[0].dump(), when(answer_), counted(answer_["members"].size(), "member"));
    if (communities.size() > 1)
      text_ +=
          fmt::format("It is also in {}.\n",
                      fmt::join(std::vector<CommunityId>(communities.begin() + 1, communities.end()), ", "));
    add_traits(0, answer_);
    const Json attributes = answer_.value("attributes", Json::object());
    if (!attributes.empty()) text_ += "\nAttributes:\n";
    for (const auto& [name, value] : attributes.get_ref<const Json::object_t&>())
      text_ += fmt::format("  {}: {}\n", printable(name), text_of(value));
    add_place_in_tree();
    add_confirmed_changes("Confirmed", true);
    add_list("Members", answer_["members"]);
    const Json& history = answer_["history"];
    if (!history.empty()) text_ += "\nWhere it has been:\n";
    const std::size_t untold = history.size() - std::min(history.size(), most_.value_or(kIdsTold));
    if (untold > 0) text_ += fmt::format("  {}; --top N lists more\n", counted(untold, "earlier change"));
    for (std::size_t i = untold; i < history.size(); ++i) {
      const std::vector<CommunityId> ids = history[i]["communities"];
      text_ += fmt::format("  {}: {}\n", when(history[i]),
                           ids.empty() ? "left the network"
                                       : fmt::format("{} {}", ids.size() > 1 ? "communities" : "community",
                                                     fmt::join(ids, ", ")));
    }
  }

  void tell_community() {
    const Json& members = answer_["members"];
    text_ += fmt::format("Community {} has {} at {}.\n", answer_["community"].dump(),
                         members.empty() ? "no members" : counted(members.size(), "member"), when(answer_));
    if (const Json& end = answer_["end"]; !end.is_null())
      text_ += fmt::format("It ended at {}. For its last members, add --at {}.\n", when(end),
                           end["step"].get<std::int64_t>() - 1);
    if (!answer_["inner_weight"].is_null())
      text_ +=
          fmt::format("{} {}, and those to others {}.\n",
                      answer_["step"] == answer_["last_step"] && answer_.value("parts", Json()).empty()
                          ? "Its inner ties weigh"
                          : "When its members last changed, its inner ties weighed",
                      in_three_digits(answer_["inner_weight"]), in_three_digits(answer_["outer_weight"]));
    add_traits(0, answer_);
    add_place_in_tree();
    add_confirmed_changes("Confirmed", true);
    add_list(answer_["key_members_by"] == "seniority"  ? "Members for longest"
             : answer_["step"] == answer_["last_step"] ? "Best connected"
                                                       : "Of these, the best connected at the last step",
             answer_["key_members"]);
    add_list("Members", members);
    add_list(fmt::format("Joined {} ({})", period(), with_commas(answer_["joiners"].size())),
             answer_["joiners"]);
    add_list(fmt::format("Left {} ({})", period(), with_commas(answer_["leavers"].size())),
             answer_["leavers"]);
    if (!answer_["ancestry"].empty()) text_ += "\nWhere it came from:\n";
    add_events(answer_["ancestry"], true);
    if (!answer_["events"].empty()) text_ += "\nIts events, the largest first:\n";
    add_rest(add_events(answer_["events"], true));
  }

  void tell_groups() {
    const Json& groups = answer_["groups"];
    text_ += fmt::format("{} at {} that {} new {}{}\n",
                         groups.empty() ? "There is no tight group" : "Tight groups", when(answer_),
                         groups.empty() ? "is" : "are", period(), groups.empty() ? "." : ", the best first:");
    const std::size_t count = std::min(groups.size(), most_.value_or(kGroupsTold));
    for (std::size_t i = 0; i < count; ++i) {
      text_ += fmt::format("\n{}. Community {}\n", i + 1, groups[i]["community"].dump());
      add_sentence(3, text_of(groups[i]["reason"]));
      add_traits(3, groups[i]);
      add_people(3, groups[i]["members"], kIdsTold);
    }
    if (groups.size() > count) text_ += "\n--top N lists more.\n";
  }

  const Json& answer_;
  std::optional<std::size_t> most_;
  std::string text_;
};

}  // namespace

std::string as_text(const Json& answer, std::optional<std::size_t> most) {
  return Teller(answer, most).tell();
}

}  // namespace shoal
