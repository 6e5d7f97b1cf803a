#include "io/formats/document.hpp"

#include <fmt/format.h>

#include <unordered_set>

#include "io/text/strings.hpp"
#include "io/time/time_format.hpp"

namespace shoal {
namespace {

TimeFormat format_of(std::span<const std::string> times, const ReadOptions& options) {
  if (!options.time_format.empty()) return TimeFormat::named(options.time_format);
  const auto is_year = [](const std::string& time) { return number_kind_of(time) == NumberKind::kYears; };
  return !options.has_short_steps && std::ranges::all_of(times, is_year) ? TimeFormat::of(NumberKind::kYears)
                                                                         : TimeFormat::guessed(times);
}

}  // namespace

bool Document::is_weight(std::string_view attribute) const {
  const std::string& named = builder_.options().weight;
  return lower_case(attribute) == (named.empty() ? "weight" : lower_case(named));
}

void Document::add(const Node& node) {
  if (node.id == kNoName) builder_.file().fail(node.line, "a node has no id; give it one");
  if (node_by_id_.try_emplace(node.id, nodes_.size()).second) nodes_.push_back(node);
}

void Document::add(const Link& link) {
  if (link.source != kNoName && link.target != kNoName) return links_.push_back(link);
  builder_.reject({link.line, Cause::kId, "the edge lacks its source or its target; fill it in", ""});
}

bool Document::has_distinct_labels() {
  std::unordered_set<Name> labels{kNoName};
  if (std::ranges::all_of(nodes_, [&](const Node& node) { return labels.insert(node.label).second; }))
    return true;
  if (std::ranges::any_of(nodes_, [](const Node& node) { return node.label != kNoName; }))
    builder_.notes().emplace_back("some vertices share a label or have none, so all go by their ids");
  return false;
}

Name Document::name_of(Name id, std::size_t line) {
  if (!uses_labels_) return builder_.name_of(text(id), line);
  const auto node = node_by_id_.find(id);
  if (node == node_by_id_.end())
    builder_.file().fail(line,
                         fmt::format("there is no node with the id {}; mend the edge", quote(text(id))));
  return builder_.name_of(text(nodes_[node->second].label), line);
}

void Document::add_edge(const Link& link, GraphBuilder::Interval interval) {
  builder_.add_edge(name_of(link.source, link.line), name_of(link.target, link.line), text(link.weight),
                    link.line, "", interval);
}

void Document::hand_on(Content content, bool prefers_labels) {
  const std::string& weight = builder_.options().weight;
  if (!weight.empty() && !links_.empty() &&
      std::ranges::all_of(links_, [](const Link& link) { return link.weight == kNoName; }))
    builder_.file().fail(0, fmt::format("no edge has an attribute {}; check --weight", quote(weight)));
  uses_labels_ = prefers_labels && has_distinct_labels();
  if (content == Content::kLog) return hand_on_intervals();
  for (const Link& link : links_) add_edge(link, {0, kNoEnd});
  for (const Node& node : nodes_) builder_.add_vertex(name_of(node.id, node.line));
}

// An edge lasts while it and both its nodes do. Without any start, it is there from the file's first time.
void Document::hand_on_intervals() {
  std::unordered_map<Name, std::optional<Micros>> times;
  for (const Node& node : nodes_) times.insert({{node.spell.start, {}}, {node.spell.end, {}}});
  for (const Link& link : links_) times.insert({{link.spell.start, {}}, {link.spell.end, {}}});
  times.erase(kNoName);
  if (times.empty())
    builder_.file().fail(0, "this GEXF has no times; use `shoal detect`, or --snapshots for several");
  std::vector<std::string> texts;
  texts.reserve(times.size());
  for (const auto& [time, value] : times) texts.push_back(text(time));
  std::ranges::sort(texts);
  const TimeFormat format = format_of(texts, builder_.options());
  Zone zone(builder_.options().timezone);
  Micros earliest = kLatestTime;
  for (auto& [time, value] : times) {
    if (const std::optional<Zone::Instant> instant = format.parse(text(time), zone))
      earliest = std::min(earliest, value.emplace(instant->time));
  }

  for (const Link& link : links_) {
    GraphBuilder::Interval interval{earliest, kOpenEnd};
    Name unreadable = kNoName;
    const auto time_of = [&](Name time, Micros otherwise) {
      if (time != kNoName && !times[time]) unreadable = time;
      return time == kNoName ? otherwise : times[time].value_or(otherwise);
    };
    const auto narrow = [&](const Spell& spell) {
      interval.start = std::max(interval.start, time_of(spell.start, earliest));
      interval.until = std::min(interval.until, time_of(spell.end, kOpenEnd) - (spell.excludes_end ? 1 : 0));
    };
    narrow(link.spell);
    for (const Name end : {link.source, link.target}) {
      if (const auto node = node_by_id_.find(end); node != node_by_id_.end())
        narrow(nodes_[node->second].spell);
    }
    if (unreadable != kNoName) {
      builder_.reject(
          {link.line, Cause::kTime,
           fmt::format("{} is not a time here; mend it, or check --time-format", quote(text(unreadable))),
           ""});
    } else if (interval.until < interval.start) {
      builder_.reject({link.line, Cause::kTime,
                       "the edge or one of its nodes ends before the edge starts; mend the times", ""});
    } else {
      add_edge(link, interval);
    }
  }
}

}  // namespace shoal
