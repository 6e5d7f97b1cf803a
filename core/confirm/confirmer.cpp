#include "core/confirm/confirmer.hpp"

#include <map>
#include <unordered_set>

#include "core/confirm/consequences.hpp"
#include "core/confirm/silence.hpp"
#include "core/confirm/succession.hpp"
#include "core/confirm/survey.hpp"
#include "parallel/sort.hpp"

namespace shoal::confirm {
namespace {

// A change from longer ago is followed, but is no news, and its date would be a guess.
constexpr int kOldestNews = 33;

// The community of most of these vertices.
CommunityId home_of(const SlotEngine& engine, std::span<const Vertex> vertices) {
  std::map<CommunityId, std::size_t> counts;
  for (const Vertex v : vertices) {
    for (const CommunityId id : engine.own_communities_of(v)) ++counts[id];
  }
  return counts.empty()
             ? kNoCommunity
             : std::ranges::max_element(counts, {}, [](const auto& entry) { return entry.second; })->first;
}

bool would_move_fixed(const Graph& graph, const Finding& found) {
  const auto is_fixed = [&](Vertex v) { return graph.traits().is_fixed(v); };
  if (found.kind == ChangeKind::kMove) return is_fixed(found.vertex);
  return found.kind == ChangeKind::kMerge && std::ranges::any_of(found.side, is_fixed) &&
         std::ranges::any_of(found.other_side, is_fixed);
}

// Each number has one finding a day at most, and a new number for an old one comes before all.
std::vector<Finding> find_all(const Scene& scene) {
  std::vector<Finding> successions = find_successors(scene);
  std::vector<Finding> silent = find_silent(scene);
  std::unordered_set<Vertex> taken;
  for (const Finding& found : successions) taken.insert({found.vertex, found.other});
  std::erase_if(silent, [&](const Finding& found) { return !taken.insert(found.vertex).second; });
  for (const Finding& found : successions) {
    if (scene.marks(found.other).is_silent == 0)
      silent.push_back(as_silent(scene, found.other, found.evidence.days));
  }
  std::vector<Finding> all = survey_communities(scene);
  std::erase_if(all, [&](const Finding& found) { return taken.contains(found.vertex); });
  all.insert(all.end(), successions.begin(), successions.end());
  all.insert(all.end(), silent.begin(), silent.end());
  return all;
}

}  // namespace

TieHistory::Outcome Confirmer::record(std::span<const TieEdit> contacts, StepDays days, Vertex slots) {
  const std::int64_t passed =
      examined_ == INT64_MIN ? 0 : std::clamp<std::int64_t>(days.today - today_, 0, kDaysKept);
  if (examined_ == INT64_MIN) examined_ = days.today;
  today_ = days.today;
  TieHistory::Outcome outcome = history_.advance(executor_, passed, days.window, contacts, slots);
  std::shift_right(contacts_.begin(), contacts_.end(), passed);
  std::fill_n(contacts_.begin(), passed, 0);
  std::ranges::transform(contacts_, outcome.added, contacts_.begin(), std::plus<>{});
  const auto older = [passed](std::uint8_t age) {
    return static_cast<std::uint8_t>(std::min<std::int64_t>(age + passed, Marks::kLongAgo));
  };
  for_each_index(executor_, static_cast<Vertex>(passed > 0 ? marks_.size() : 0), [&](Vertex v) {
    Marks& marks = marks_[v];
    marks = {older(marks.changed), older(marks.shifted), marks.is_silent};
  });
  extend(executor_, marks_, history_.slots(), {});
  extend(executor_, former_ids_, history_.slots(), kNoCommunity);
  return outcome;
}

// A number that is in use again has its ties back, and can fall silent again.
Array<TieEdit> Confirmer::welcome_back() {
  const Array<Vertex> back = select(executor_, history_.slots(), [&](Vertex v) {
    const auto anyone = [](Vertex /*partner*/) { return true; };
    return marks_[v].is_silent != 0 &&
           contacts_among(history_.ties_of(v), last_days(marks_[v].changed), anyone).count > kMostStrays;
  });
  for (const Vertex v : back) marks_[v] = {};
  Array<TieEdit> revived;
  for (const Vertex v : back) {
    for (const Tie& tie : history_.ties_of(v)) {
      if (tie.has_ended() && marks_[tie.partner()].is_silent == 0)
        revived.push_back({v, tie.partner(), tie.bits() & ~kEnded});
    }
  }
  return revived;
}

void Confirmer::examine(const SlotEngine& engine, std::int64_t until) {
  ByDay contacts;
  for (std::size_t age = 0; age < contacts_.size(); ++age)
    contacts.add(static_cast<int>(age), static_cast<double>(contacts_[age]));
  findings_ = find_all(Scene(executor_, history_, contacts, marks_, former_ids_, engine.labels(),
                             engine.communities(), {until, until - examined_}));
  std::erase_if(findings_, [&](const Finding& found) { return would_move_fixed(engine.graph(), found); });
}

Confirmer::Orders Confirmer::take(Array<TieEdit> contacts, StepDays days, Vertex slots,
                                  const SlotEngine& engine) {
  TieHistory::Outcome outcome = record(std::exchange(contacts, {}), days, slots);
  findings_.clear();
  Array<TieEdit> edits;
  if (examined_ < days.next) {
    edits = welcome_back();
    examine(engine, days.next);
  }
  examined_ = days.next;
  Consequences drawn = draw_consequences(findings_, history_, marks_);
  edits.append(drawn.edits);
  if (!edits.empty()) {
    const TieHistory::Outcome more = history_.edit(executor_, edits);
    const auto edge_of = [](const WeightEdit& change) { return pack(change.smaller, change.larger); };
    const auto same = [](const WeightEdit& change) { return change; };
    outcome.changes = merged<WeightEdit>(executor_, outcome.changes, more.changes, edge_of, same, same);
    outcome.forgotten.append(more.forgotten);
  }
  for (const Vertex v : outcome.forgotten) marks_[v] = {};
  return {WeightEdits(executor_, std::move(outcome.changes)), std::move(drawn.placements),
          std::move(outcome.forgotten)};
}

void Confirmer::note_former_ids(const MembershipChanges& changes) {
  for_each_index(executor_, changes.moves.size(), [&](std::size_t i) {
    const auto [v, former] = changes.former[i];
    marks_[v].shifted = 0;
    former_ids_[v] = remembers(v) ? former : kNoCommunity;
  });
}

Array<Confirmation> Confirmer::conclude(const SlotEngine& engine, const MembershipChanges& changes) {
  note_former_ids(changes);
  Array<Confirmation> all;
  for (const Finding& found : findings_) {
    Confirmation one{found.kind, found.vertex, kNone, kNoCommunity, kNoCommunity, found.age, found.evidence};
    bool holds = true;
    switch (found.kind) {
      case ChangeKind::kMove:
        one.community = home_of(engine, {&found.vertex, 1});
        one.other = found.former;
        holds = marks_[found.vertex].shifted == 0 || one.community == home_of(engine, {&found.other, 1});
        break;
      case ChangeKind::kMerge:
        one.community = home_of(engine, found.side);
        one.other = one.community == found.former ? found.lasting : found.former;
        holds = one.other != kNoCommunity && one.community == home_of(engine, found.other_side);
        for (const auto* members : {&found.side, &found.other_side}) {
          for (const Vertex v : *members) marks_[v].shifted = Marks::kLongAgo;
        }
        break;
      case ChangeKind::kSplit:
        one.community = home_of(engine, found.side);
        one.other = home_of(engine, found.other_side);
        holds = one.other != kNoCommunity;
        break;
      case ChangeKind::kRenumbered:
        one.community = home_of(engine, {&found.vertex, 1});
        one.old_number = found.other;
        break;
      case ChangeKind::kSilent:
        one.community = found.former;
    }
    if (found.age >= kOldestNews) continue;
    const bool is_of_a_number = found.kind == ChangeKind::kRenumbered || found.kind == ChangeKind::kSilent;
    // A limit on size, a fixed vertex or stronger ties may have kept the communities from following.
    if (is_of_a_number || (holds && one.community != kNoCommunity && one.community != one.other))
      all.push_back(one);
  }
  findings_.clear();
  std::ranges::sort(all, {},
                    [](const Confirmation& one) { return std::tuple(one.kind, one.vertex, one.community); });
  return all;
}

ConfirmerFacts Confirmer::facts() const {
  return {
      today_,        examined_,         Array<std::uint64_t>(std::span(contacts_)), history_.facts(executor_),
      marks_.copy(), former_ids_.copy()};
}

void Confirmer::resume(ConfirmerFacts facts) {
  constexpr std::int64_t kFurthestDay = std::int64_t{1} << 60;
  Archive::require(
      facts.contacts.size() == contacts_.size() && facts.marks.size() == facts.ties.slots &&
      facts.former_ids.size() == facts.ties.slots && facts.today > -kFurthestDay &&
      facts.today < kFurthestDay &&
      (facts.examined == INT64_MIN || (facts.examined > -kFurthestDay && facts.examined < kFurthestDay)) &&
      std::ranges::all_of(facts.marks, [](const Marks& marks) { return marks.changed <= Marks::kLongAgo; }));
  history_.resume(executor_, std::move(facts.ties));
  today_ = facts.today;
  examined_ = facts.examined;
  std::ranges::copy(facts.contacts, contacts_.begin());
  marks_ = std::move(facts.marks);
  former_ids_ = std::move(facts.former_ids);
}

}  // namespace shoal::confirm
