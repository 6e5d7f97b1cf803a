#include "core/confirm/survey.hpp"

#include <unordered_set>

#include "core/confirm/bisection.hpp"
#include "core/confirm/evidence.hpp"
#include "core/confirm/moves.hpp"
#include "core/confirm/roll.hpp"
#include "core/phases/rating_map.hpp"

namespace shoal::confirm {
namespace {

class Surveyor {
 public:
  void survey(const Scene& scene, const Roll& roll, std::size_t index, std::vector<Finding>& out) {
    const Label label = roll.due_label(index);
    const std::span<const Vertex> members = roll.members_of(label);
    const Clock within = read_rows(scene, roll, index, label);
    const auto keep = [&](std::optional<Finding> found) {
      if (!found) return;
      if (found->labels[1] == kNone) found->labels = {label, label};
      out.push_back(std::move(*found));
    };
    keep(bisector_.find_split(group_, within));
    keep(find_absorbed(scene, roll, label));

    RatingMap ties_to = pool_.open(outer_.size(), scene.sets().count, scene.executor().cache_bytes());
    for (const Label other : outer_) ties_to.add(other, 1);
    for (const Vertex v : wavering_) keep(test_mover(scene, v, ties_to));
    neighbours_.clear();
    ties_to.drain([&](Label other, Ticks ties) {
      if (ties >= kLeastSideSize && members.size() >= kLeastSideSize) neighbours_.push_back(other);
    });
    for (const Label other : neighbours_) {
      const std::size_t size = roll.members_of(other).size();
      // The smaller of the two looks into it.
      if (std::pair(members.size(), label) < std::pair(size, other) && may_have_mixed(other, size, within))
        keep(test_pair(scene, roll, label, other));
    }
  }

 private:
  // Fills the group with one community, and lists the ties that leave it. Returns the clock of those within.
  Clock read_rows(const Scene& scene, const Roll& roll, std::size_t index, Label label) {
    group_.members.clear();
    group_.members.append(roll.members_of(label));
    group_.pairs.clear();
    outer_.clear();
    leaving_.clear();
    wavering_.clear();
    const std::span<const Vertex> all = roll.due_from(index);
    const auto ahead = [&](std::size_t place) { return all[std::min(place, all.size() - 1)]; };
    for (std::uint32_t place = 0; place < group_.members.size(); ++place) {
      scene.history().prefetch_place(ahead(place + 16));
      scene.prefetch_marks(ahead(place + 8));
      scene.history().prefetch_ties(ahead(place + 8));
      for (const Tie& tie : scene.ties_of(ahead(place + 3))) prefetch_line(&roll.seat_of(tie.partner()));
      // Two ties to one other community set the same bits twice.
      std::array<std::uint64_t, 2> seen{};
      bool has_second = false;
      for (const Tie& tie : scene.ties_of(all[place])) {
        const std::uint64_t seat = roll.seat_of(tie.partner());
        const Label other = high_half(seat);
        if (other == label) {
          if (low_half(seat) > place)
            group_.pairs.push_back({place, low_half(seat), tie.days(), tie.has_ended()});
        } else if (other != kNone && !tie.has_ended()) {
          outer_.push_back(other);
          leaving_.push_back(tie.days());
          const std::array bits{std::uint64_t{1} << other % 64, std::uint64_t{1} << other / 64 % 64};
          has_second = has_second || ((seen[0] & bits[0]) != 0 && (seen[1] & bits[1]) != 0);
          seen = {seen[0] | bits[0], seen[1] | bits[1]};
        }
      }
      if (has_second) wavering_.push_back(all[place]);
    }
    group_.span = span_of_most(scene, group_.members);
    ByDay contacts;
    for (const Group::Pair& pair : group_.pairs) contacts.add(pair.days);
    return Clock(contacts);
  }

  // A few members who have changed lately do not make the others' past void.
  int span_of_most(const Scene& scene, std::span<const Vertex> members) {
    spans_.clear();
    for (const Vertex v : members) spans_.push_back(scene.span_for(v));
    std::ranges::nth_element(spans_, spans_.begin() + (spans_.size() - 1) / 2);
    return spans_[(spans_.size() - 1) / 2];
  }

  std::optional<Finding> test_mover(const Scene& scene, Vertex v, const RatingMap& ties_to) {
    ties_.clear();
    for (const Tie& tie : scene.ties_of(v)) {
      const Label label = scene.label_of(tie.partner());
      if (label != kNone && tie.partner() != v)
        ties_.push_back({label, tie.partner(), tie.days(), tie.has_ended()});
    }
    return find_move(scene, v, ties_, [&](Label other) {
      const auto own = std::ranges::count_if(
          ties_, [&](const LabelledTie& tie) { return tie.label == other && !tie.has_ended; });
      return static_cast<double>(ties_to.of(other) - own + 1) / static_cast<double>(outer_.size() + 1);
    });
  }

  // The tracker may have joined two communities before the evidence was in, at once or member by member.
  std::optional<Finding> find_absorbed(const Scene& scene, const Roll& roll, Label label) {
    origins_.clear();
    for (const Vertex v : group_.members) {
      if (scene.recent_id(v) != kNoCommunity) origins_.push_back(scene.recent_id(v));
    }
    std::ranges::sort(origins_);
    for (const CommunityId* first = origins_.begin(); first != origins_.end();) {
      const CommunityId id = *first;
      const auto size = static_cast<std::size_t>(std::ranges::count(origins_, id));
      first += size;
      if (size < kLeastSideSize) continue;
      const Label rest = roll.label_of(id);
      if (rest != kNone && (rest == label || scene.community(rest).size > 2 * size)) continue;
      if (std::optional<Finding> found =
              rest != kNone ? test_pair(scene, roll, label, rest) : test_ended(scene, id))
        return found;
    }
    return std::nullopt;
  }

  std::optional<Finding> test_ended(const Scene& scene, CommunityId id) {
    sides_.clear();
    for (const Vertex v : group_.members) sides_.push_back(scene.recent_id(v) == id ? 1 : 0);
    std::optional<Finding> found = test_merge(group_, sides_);
    if (found) std::tie(found->former, found->other) = std::pair(id, group_.members[0]);
    return found;
  }

  // It may also have parted them before, so two communities are tested for both.
  std::optional<Finding> test_pair(const Scene& scene, const Roll& roll, Label label, Label other) {
    const std::span<const Vertex> theirs = roll.members_of(other);
    const auto own_size = static_cast<std::uint32_t>(group_.members.size());
    both_.members = group_.members.copy();
    both_.members.append(theirs);
    both_.pairs = group_.pairs.copy();
    both_.span = std::min(group_.span, span_of_most(scene, theirs));
    for (std::uint32_t place = 0; place < theirs.size(); ++place) {
      for (const Tie& tie : scene.ties_of(theirs[place])) {
        const std::uint64_t seat = roll.seat_of(tie.partner());
        if (high_half(seat) == label || (high_half(seat) == other && low_half(seat) > place))
          both_.pairs.push_back({own_size + place, low_half(seat) + (high_half(seat) == other ? own_size : 0),
                                 tie.days(), tie.has_ended()});
      }
    }
    // Those who have lately gone from one to the other count where they were.
    const std::array ids{scene.community(label).id, scene.community(other).id};
    sides_.clear();
    for (const Vertex v : group_.members) sides_.push_back(scene.recent_id(v) == ids[1] ? 1 : 0);
    for (const Vertex v : theirs) sides_.push_back(scene.recent_id(v) == ids[0] ? 0 : 1);
    std::optional<Finding> found = test_merge(both_, sides_);
    if (found) {
      const bool stays = own_size > theirs.size();
      found->lasting = ids[stays ? 0 : 1];
      std::tie(found->former, found->other) =
          std::pair(ids[stays ? 1 : 0], stays ? group_.members[0] : theirs[0]);
    } else {
      std::fill(std::fill_n(sides_.begin(), own_size, 0), sides_.end(), 1);
      found = test_split(both_, sides_);
    }
    if (found) found->labels = {label, other};
    return found;
  }

  // From this side alone: whether at any time a good share of its contacts went there, at another few did,
  // and the difference is half of what a test would ask for.
  bool may_have_mixed(Label other, std::size_t size, const Clock& within) const {
    ByDay across_by_day;
    Days any = 0;
    for (std::size_t i = 0; i < outer_.size(); ++i) {
      if (outer_[i] != other) continue;
      across_by_day.add(leaving_[i]);
      any |= leaving_[i];
    }
    if (count_days(any) < kLeastDays) return false;
    const Clock across(across_by_day);
    const int span = group_.span;
    const double least =
        kMixed / 2 * static_cast<double>(size) / static_cast<double>(size + group_.members.size());
    const auto all = [&](int from, int to) {
      return across.between(from, to) + 2 * within.between(from, to) + 1;
    };
    bool may = false;
    // The best day is next to a contact.
    for_each_day((any | any << 1) & last_days(span) & ~last_days(kLeastDays), [&](int days) {
      const auto [low, high] =
          std::minmax({across.in_last(days) / all(0, days), across.between(days, span) / all(days, span)});
      may = may || (high > least && high > 2 * low &&
                    std::abs(rise_in_rate(across.between(days, span), across.in_last(days),
                                          all(0, days) / (all(0, span) + 1))) > kSplitNats / 2);
    });
    return may;
  }

  Group group_;
  Group both_;
  Sides sides_;
  // For each tie that leaves the community, where to, and its days.
  Array<Label> outer_;
  Array<Days> leaving_;
  // The members who may have two partners in one other community.
  Array<Vertex> wavering_;
  Array<Label> neighbours_;
  Array<LabelledTie> ties_;
  Array<int> spans_;
  Array<CommunityId> origins_;
  RatingPool pool_;
  Bisector bisector_;
};

}  // namespace

std::vector<Finding> survey_communities(const Scene& scene) {
  const Roll roll(scene);
  PerWorker<Surveyor> surveyors(scene.executor());
  std::vector<Finding> found =
      gather_findings(scene.executor(), roll.due_count(), uneven_grain(roll.due_count()),
                      [&](Range range, std::vector<Finding>& out) {
                        for (std::size_t i = range.begin; i < range.end; ++i)
                          surveyors[range.worker].survey(scene, roll, i, out);
                      });
  std::ranges::stable_sort(
      found, {}, [](const Finding& one) { return std::pair(one.kind == ChangeKind::kMove, -one.margin); });
  std::unordered_set<Label> regrouped;
  std::vector<Finding> kept;
  for (Finding& one : found) {
    const bool is_move = one.kind == ChangeKind::kMove;
    const auto [first, second] = one.labels;
    if (regrouped.contains(first) || regrouped.contains(second)) continue;
    if (!is_move) regrouped.insert({first, second});
    kept.push_back(std::move(one));
  }
  return kept;
}

}  // namespace shoal::confirm
