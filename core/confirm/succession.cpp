#include "core/confirm/succession.hpp"

#include <numeric>
#include <optional>
#include <unordered_set>

#include "core/confirm/evidence.hpp"
#include "core/confirm/silence.hpp"

namespace shoal::confirm {
namespace {

// A number has come into use, or gone out of it, if it has this many times fewer contacts at the other time.
constexpr double kFewer = 4;
constexpr double kOnsetNats = 2;

// The share of numbers that are new on a day, at which half of them are taken for strangers.
constexpr double kUsualNewNumbers = 0.002;
// The chance that a number is given up just then by someone else.
constexpr double kUnrelatedEnd = 3e-5;

// The chance that a stranger's contact goes to a given person far away, and the most that goes to the circle
// in which the stranger has other partners. A larger community is no circle, and counts as this size.
constexpr double kFarChance = 0.001;
constexpr double kNearChance = 0.2;
constexpr double kLargestCircle = 30;

// When a number came into use.
struct Onset {
  // Today included.
  int days;
  double contacts;
  double earlier_contacts;
};

// A number may have had a stray contact before, as one has that is given out again.
std::optional<Onset> onset_of(const Scene& scene, Vertex v, int most_days) {
  const std::span<const Tie> ties = scene.ties_of(v);
  const Activity& activity = scene.activity(v);
  const auto is_old = [&](const Tie& tie) { return span_of(tie.days()) > most_days; };
  if (quiet_days(activity.days) >= most_days || activity.contacts < 2 ||
      (kFewer + 1) * count_days(activity.days >> most_days) > activity.contacts ||
      3 * std::ranges::count_if(ties, is_old) > std::ssize(ties))
    return std::nullopt;
  ByDay contacts;
  for (const Tie& tie : ties) contacts.add(tie.partner() != v ? tie.days() : 0);
  const Clock own(contacts);
  std::optional<Onset> best;
  double most = kOnsetNats;
  for_each_day(activity.days & last_days(most_days), [&](int age) {
    const double after = own.in_last(age + 1);
    const double before = own.between(age + 1, kDaysKept);
    const double share = scene.clock().share(age + 1, scene.span());
    if (kFewer * before > after) return;
    if (const double nats = rise_in_rate(before, after, share); nats > most) {
      most = nats;
      best = {age + 1, after, before};
    }
  });
  return best;
}

// How many numbers each day has seen for the first time, by how busy they have been since.
class Newcomers {
 public:
  explicit Newcomers(const Scene& scene) {
    for_each_range(scene.executor(), scene.history().slots(), 4 * kLightGrain, [&](Range range) {
      Counts own{};
      for (auto v = static_cast<Vertex>(range.begin); v < range.end; ++v)
        ++own[static_cast<std::size_t>(span_of(scene.activity(v).days))][rank_of(scene.activity(v).contacts)];
      for (std::size_t span = 1; span < own.size(); ++span) {
        for (std::size_t rank = 0; rank < kRanks; ++rank) atomics::add(counts_[span][rank], own[span][rank]);
      }
    });
    for (const auto& by_rank : counts_) people_ += std::accumulate(by_rank.begin(), by_rank.end(), 0.0);
  }

  // Of all numbers, the others that began with this one and are about as busy, or busier.
  double share_like(Onset onset) const {
    const auto& by_rank = counts_[static_cast<std::size_t>(onset.days)];
    const auto* first = by_rank.begin() + rank_of(static_cast<std::uint32_t>(0.7 * onset.contacts));
    return std::max(0.0, std::accumulate(first, by_rank.end(), -1.0)) / people_;
  }

 private:
  static constexpr std::size_t kRanks = 12;
  using Counts = std::array<std::array<std::uint32_t, kRanks>, kDaysKept + 1>;

  static std::size_t rank_of(std::uint32_t contacts) {
    return std::min<std::size_t>(std::bit_width(contacts), kRanks - 1);
  }

  Counts counts_{};
  double people_ = 0;
};

class Matcher {
 public:
  Matcher(const Scene& scene, const Newcomers& newcomers) : scene_(scene), newcomers_(newcomers) {}

  std::optional<Finding> find_old_number(Vertex v, Onset onset) {
    if (!list_partners(v, onset)) return std::nullopt;
    if (!list_hits(v, onset)) return std::nullopt;
    rate_fits();
    // As a stranger's, which count 1 for each whose place it could have taken.
    double others = places_;
    for (const Fit& fit : fits_) others += fit.odds;
    const double prior = prior_of(onset);
    Vertex best = kNone;
    double best_odds = 0;
    double all_odds = 1;
    for (const auto& [other, shared, fit] : fits_) {
      if (!has_stopped(other, onset)) continue;
      const double odds = prior * odds_of_timing(other, onset) * fit / std::max(others - fit, places_);
      all_odds += odds;
      if (odds > best_odds && shared >= 2) std::tie(best, best_odds) = std::pair(other, odds);
    }
    const double margin = std::log(best_odds / std::max(all_odds - best_odds, 1.0)) - kSuccessionNats;
    if (!(margin > 0) || has_tie(v, best)) return std::nullopt;
    return describe(v, best, onset, margin);
  }

 private:
  struct Partner {
    Vertex vertex;
    // That a stranger in the same place would have turned to this one.
    double chance;
  };
  // Someone who has a tie with one of the partners.
  struct Hit {
    Vertex vertex;
    float chance;
    Days days;
  };
  struct Fit {
    Vertex vertex;
    std::uint32_t shared;
    double odds;
  };

  // A first contact is less likely to be a successor's in a young log, on a day when many numbers are new,
  // and for a number that has been used before.
  double prior_of(Onset onset) const {
    constexpr double kReuse = 2.5;
    return static_cast<double>(scene_.span()) / kDaysKept /
           (1 + newcomers_.share_like(onset) / kUsualNewNumbers) /
           std::pow(1 + onset.earlier_contacts, kReuse);
  }

  bool has_tie(Vertex u, Vertex v) const {
    return std::ranges::binary_search(scene_.ties_of(u), v, {}, &Tie::partner);
  }

  bool list_partners(Vertex v, Onset onset) {
    partners_.clear();
    labels_.clear();
    for (const Tie& tie : scene_.ties_of(v)) {
      if (quiet_days(tie.days()) >= onset.days || tie.partner() == v || scene_.is_service(tie.partner()))
        continue;
      partners_.push_back({tie.partner(), 0});
      labels_.push_back(scene_.label_of(tie.partner()));
    }
    std::ranges::sort(labels_);
    // Of the share of the other partners who are in a circle.
    constexpr double kNearShare = 0.3;
    places_ = 1;
    for (Partner& partner : partners_) {
      const Label label = scene_.label_of(partner.vertex);
      const auto ties = static_cast<double>(scene_.ties_of(partner.vertex).size());
      partner.chance =
          std::max(kFarChance * ties / scene_.mean_ties(), ties / static_cast<double>(scene_.arc_count()));
      const auto others_there = static_cast<double>(std::ranges::upper_bound(labels_, label) -
                                                    std::ranges::lower_bound(labels_, label) - 1);
      if (label == kNone || others_there == 0) continue;
      const double fellows = std::clamp<double>(scene_.community(label).size, 4, kLargestCircle);
      partner.chance = std::max(
          partner.chance,
          std::min(kNearChance, kNearShare * others_there / static_cast<double>(partners_.size() - 1)) /
              fellows);
      places_ = std::max(places_, fellows);
    }
    return partners_.size() >= 2;
  }

  // False if no one who has stopped shares enough of the partners.
  bool list_hits(Vertex v, Onset onset) {
    hits_.clear();
    for (const auto& [partner, chance] : partners_) {
      for (const Tie& tie : scene_.ties_of(partner)) {
        if (tie.partner() == v || tie.partner() == partner) continue;
        hits_.push_back({tie.partner(), static_cast<float>(chance), tie.days()});
      }
    }
    std::ranges::sort(hits_, {}, [](const Hit& hit) { return std::tuple(hit.vertex, hit.days, hit.chance); });
    for (std::size_t i = 1; i < hits_.size(); ++i) {
      if (hits_[i].vertex == hits_[i - 1].vertex && has_stopped(hits_[i].vertex, onset)) return true;
    }
    return false;
  }

  void rate_fits() {
    fits_.clear();
    for (std::size_t first = 0, last = 0; first < hits_.size(); first = last) {
      while (last < hits_.size() && hits_[last].vertex == hits_[first].vertex) ++last;
      fits_.push_back(rate_fit({&hits_[first], last - first}));
    }
  }

  // How much likelier the partners are for someone than for a stranger. People turn to new partners, to those
  // of their last days, or to any, by how often they were in touch.
  Fit rate_fit(std::span<const Hit> hits) const {
    // Their past counts as this many of the new number's partners.
    constexpr double kNoveltyWeight = 4;
    constexpr double kRecency = 0.4;
    constexpr int kLatestDays = 7;
    const Activity& activity = scene_.activity(hits[0].vertex);
    const double contacts = activity.contacts + 1.0;
    const auto all = static_cast<double>(partners_.size());
    const double unshared = all - static_cast<double>(hits.size());
    // By their past, and by the new number's own partners.
    const double novelty =
        (kNoveltyWeight * (activity.rare_ties + 1.0) / (contacts + 1) + unshared) / (kNoveltyWeight + all);
    const Days latest = last_days(std::min(kDaysKept, quiet_days(activity.days) + kLatestDays));
    const double latest_contacts =
        contacts * count_days(activity.days & latest) / std::max(1, count_days(activity.days));
    double nats = unshared * std::log(novelty);
    for (const Hit& hit : hits) {
      const double share = (1 - kRecency) * count_days(hit.days) / contacts +
                           kRecency * count_days(hit.days & latest) / (latest_contacts + 1);
      nats += std::log(novelty + (1 - novelty) * share / hit.chance);
    }
    constexpr double kBeyondDoubt = 200;
    return {hits[0].vertex, static_cast<std::uint32_t>(hits.size()), std::exp(std::min(nats, kBeyondDoubt))};
  }

  // Both numbers may be used on the day of the change.
  int quiet_before(Vertex old, Onset onset) const {
    return onset.days - 1 + quiet_days(scene_.activity(old).days >> (onset.days - 1));
  }

  // A few may still call it: on a stray day, or far fewer than used to.
  bool has_stopped(Vertex old, Onset onset) const {
    const Activity& activity = scene_.activity(old);
    const Days since = last_days(onset.days - 1);
    const int strays = count_days(activity.days & since);
    if (strays > kMostStrays || span_of(activity.days) <= onset.days || quiet_before(old, onset) < 2)
      return false;
    if (strays * kLeastDays < onset.days) return true;
    const double most =
        activity.contacts * scene_.clock().share(onset.days - 1, span_of(activity.days)) / kFewer;
    if (most < strays || strays + 1 >= onset.days) return false;
    int contacts = 0;
    for (const Tie& tie : scene_.ties_of(old)) contacts += count_days(tie.days() & since);
    return contacts <= most;
  }

  // How well the end of a number fits the onset: in time, and in pace.
  double odds_of_timing(Vertex old, Onset onset) const {
    const Activity& activity = scene_.activity(old);
    const int quiet = quiet_before(old, onset);
    const double surprise = surprise_of_silence(scene_, old, quiet);
    const Clock& clock = scene_.clock();
    // Its owner would have been in touch meanwhile, by one number or the other.
    const double gap = std::max(0.0, surprise) * (1 - clock.share(std::min(quiet, onset.days), quiet));
    const double expected = activity.contacts * clock.in_last(onset.days) /
                            std::max(1.0, clock.between(quiet, span_of(activity.days)));
    const double off = std::log((onset.contacts + 1) / (expected + 1));
    // A pace drifts, by this variance of its logarithm, and now and then by much more: Student's t.
    constexpr double kPaceDrift = 0.3;
    const double pace = 1.5 * std::log1p(off * off / (3 * (kPaceDrift + 1 / (onset.contacts + 1))));
    // It may also have been given up for good, by someone else.
    return std::exp(-gap - pace) / (std::exp(-surprise) + kUnrelatedEnd);
  }

  Finding describe(Vertex v, Vertex old, Onset onset, double margin) const {
    const Finding silence = as_silent(scene_, old, quiet_before(old, onset));
    Finding found{.kind = ChangeKind::kRenumbered,
                  .vertex = v,
                  .other = old,
                  .evidence = silence.evidence,
                  .age = onset.days - 1,
                  .margin = margin};
    found.evidence.begun_after = contacts_among(scene_.ties_of(v), last_days(onset.days),
                                                [&](Vertex partner) { return has_tie(old, partner); });
    found.evidence.begun_before = contacts_among(scene_.ties_of(v), last_days(onset.days),
                                                 [&](Vertex partner) { return partner != v; });
    return found;
  }

  const Scene& scene_;
  const Newcomers& newcomers_;
  Array<Partner> partners_;
  Array<Label> labels_;
  double places_ = 1;
  Array<Hit> hits_;
  Array<Fit> fits_;
};

}  // namespace

std::vector<Finding> find_successors(const Scene& scene) {
  const Newcomers newcomers(scene);
  std::vector<Finding> found = gather_findings(
      scene.executor(), scene.history().slots(), kMediumGrain, [&](Range range, std::vector<Finding>& out) {
        Matcher matcher(scene, newcomers);
        for (auto v = static_cast<Vertex>(range.begin); v < range.end; ++v) {
          if (!scene.has_turn(v) || scene.is_service(v)) continue;
          const std::optional<Onset> onset = onset_of(scene, v, scene.span() / 2);
          if (std::optional<Finding> one = onset ? matcher.find_old_number(v, *onset) : std::nullopt)
            out.push_back(std::move(*one));
        }
      });
  std::ranges::stable_sort(found, std::greater<>{}, &Finding::margin);
  std::unordered_set<Vertex> taken;
  std::vector<Finding> kept;
  for (Finding& one : found) {
    if (taken.contains(one.vertex) || !taken.insert(one.other).second) continue;
    taken.insert(one.vertex);
    kept.push_back(std::move(one));
  }
  std::ranges::sort(kept, {}, &Finding::vertex);
  return kept;
}

}  // namespace shoal::confirm
