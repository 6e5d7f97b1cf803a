#include "io/formats/document.hpp"

#include <fmt/format.h>

#include <unordered_set>

#include "io/text/strings.hpp"
#include "io/time/spells.hpp"

namespace shoal {
namespace {

TimeFormat format_of(std::span<const std::string> times, const ReadOptions& options) {
  if (!options.time_format.empty()) return TimeFormat::named(options.time_format);
  const auto is_year = [](const std::string& time) { return number_kind_of(time) == NumberKind::kYears; };
  return !options.has_short_steps && std::ranges::all_of(times, is_year) ? TimeFormat::of(NumberKind::kYears)
                                                                         : TimeFormat::guessed(times);
}

// The parts of `spells` that lie in one of `bounds`.
std::vector<Spell> within(std::span<const Spell> spells, std::span<const Spell> bounds) {
  std::vector<Spell> parts;
  for (const Spell& spell : spells) {
    for (const Spell& bound : bounds) {
      const Spell part{std::max(spell.start, bound.start), std::min(spell.until, bound.until), spell.weight};
      if (part.start <= part.until) parts.push_back(part);
    }
  }
  return parts;
}

}  // namespace

Document::Match Document::match_of(std::string_view attribute) const {
  const std::string_view wanted =
      builder_.options().weight.empty() ? std::string_view("weight") : builder_.options().weight;
  if (attribute == wanted) return Match::kExact;
  return lower_case(attribute) == lower_case(wanted) ? Match::kOtherCase : Match::kUnfit;
}

Document::Presence Document::keep(std::span<const Times> times) {
  times_.append(times);
  return {times_.size() - times.size(), times.size()};
}

Name Document::weight_of(const Link& link) const {
  return has_exact_weights_ && link.weight.match == Match::kOtherCase ? kNoName : link.weight.text;
}

void Document::add(const Node& node) {
  if (node.id == kNoName) builder_.file().fail(node.line, "a node has no id; give it one");
  if (node_by_id_.try_emplace(node.id, nodes_.size()).second) nodes_.push_back(node);
}

void Document::add(const Link& link) {
  has_exact_weights_ = has_exact_weights_ || link.weight.match == Match::kExact;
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

void Document::add_edge(const Link& link, Name weight, GraphBuilder::Interval interval) {
  builder_.add_edge(name_of(link.source, link.line), name_of(link.target, link.line), text(weight), link.line,
                    "", interval);
}

void Document::hand_on(Content content, bool prefers_labels) {
  const std::string& weight = builder_.options().weight;
  if (!weight.empty() && !links_.empty() &&
      std::ranges::all_of(links_, [](const Link& link) { return link.weight.text == kNoName; }))
    builder_.file().fail(0, fmt::format("no edge has an attribute {}; check --weight", quote(weight)));
  uses_labels_ = prefers_labels && has_distinct_labels();
  if (content == Content::kLog) return hand_on_intervals();
  for (const Link& link : links_) add_edge(link, weight_of(link), {0, kNoEnd});
  for (const Node& node : nodes_) builder_.add_vertex(name_of(node.id, node.line));
}

// An edge lasts while it and both its nodes do. Without any start, it is there from the file's first time.
void Document::hand_on_intervals() {
  std::unordered_map<Name, std::optional<Micros>> moments;
  for (const Times& times : times_) moments.insert({{times.start, {}}, {times.end, {}}});
  moments.erase(kNoName);
  if (moments.empty())
    builder_.file().fail(0, "this GEXF has no times; use `shoal detect`, or --snapshots for several");
  std::vector<std::string> texts;
  texts.reserve(moments.size());
  for (const auto& [time, value] : moments) texts.push_back(text(time));
  std::ranges::sort(texts);
  const TimeFormat format = format_of(texts, builder_.options());
  Zone zone(builder_.options().timezone);
  Micros earliest = kLatestTime;
  for (auto& [time, value] : moments) {
    // A date is that day wherever the steps are counted.
    const std::string written = text(time);
    if (const auto instant = format.parse(written, zone_ && contains(written, ':') ? *zone_ : zone))
      earliest = std::min(earliest, value.emplace(instant->time));
  }

  Name unreadable = kNoName;
  const auto spells_of = [&](Presence presence, Name weight) {
    const auto time_of = [&](Name time, Micros otherwise) {
      if (time != kNoName && !moments[time]) unreadable = time;
      return time == kNoName ? otherwise : moments[time].value_or(otherwise);
    };
    std::vector<Spell> spells;
    if (presence.count == 0) spells.push_back({earliest, kOpenEnd, weight});
    for (const Times& times : std::span(times_).subspan(presence.first, presence.count)) {
      Spell& spell = spells.emplace_back(Spell{time_of(times.start, earliest), time_of(times.end, kOpenEnd),
                                               times.weight == kNoName ? weight : times.weight});
      if (times.excludes_start && times.start != kNoName)
        spell.start = moment_after(text(times.start), spell.start, format, zone);
      if (times.excludes_end && times.end != kNoName) --spell.until;
    }
    return spells;
  };
  for (const Link& link : links_) {
    unreadable = kNoName;
    std::vector<Spell> spells = spells_of(link.presence, weight_of(link));
    for (const Name end : {link.source, link.target}) {
      const auto node = node_by_id_.find(end);
      spells = within(
          spells, spells_of(node == node_by_id_.end() ? Presence{} : nodes_[node->second].presence, kNoName));
    }
    if (unreadable != kNoName) {
      builder_.reject(
          {link.line, Cause::kTime,
           fmt::format("{} is not a time here; mend it, or check --time-format", quote(text(unreadable))),
           ""});
    } else if (spells.empty()) {
      builder_.reject({link.line, Cause::kTime,
                       "the edge or one of its nodes ends before the edge starts; mend the times", ""});
    } else {
      for (const Spell& spell : once_in_a_step(std::move(spells), builder_.options().step, zone))
        add_edge(link, spell.weight, {spell.start, spell.until});
    }
  }
}

}  // namespace shoal
