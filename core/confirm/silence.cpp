#include "core/confirm/silence.hpp"

#include "core/confirm/evidence.hpp"

namespace shoal::confirm {
namespace {

// In nats, for each day with a contact during the silence.
constexpr double kStrayContact = 4;
// As kTieChange, for the few days that a silence takes to show.
constexpr double kSuddenTieChange = 0.03;

double cost_of_strays(const Activity& activity, int days) {
  return kStrayContact * count_days(activity.days & last_days(days));
}

// Someone whose contacts were nearly all with one partner may only have lost that one.
double surprise_by_ties(const Scene& scene, Vertex v, int days) {
  const Activity& activity = scene.activity(v);
  const MissedStretch missed(scene.clock().share(days, span_of(activity.days)), kSuddenTieChange);
  double nats = 0;
  for (const Tie& tie : scene.ties_of(v)) {
    if (!tie.has_ended() && tie.partner() != v) nats += missed.of_tie(count_days(tie.days() >> days));
  }
  return nats - cost_of_strays(activity, days);
}

}  // namespace

// The pace follows from the share of days with any contact, so that a mail to fifty counts once. It is only
// an estimate, which makes the chance of a silence fall like a power and not exponentially.
double surprise_of_silence(const Scene& scene, Vertex v, int days) {
  const Activity& activity = scene.activity(v);
  const int active = count_days(activity.days >> days);
  if (active == 0) return 0;
  const double before = std::max<double>(active, scene.clock().between(days, span_of(activity.days)));
  const double contacts = std::min<double>(activity.contacts, -before * std::log1p(-active / (before + 1)));
  return contacts * std::log1p(scene.clock().in_last(days) / before) - cost_of_strays(activity, days);
}

Finding as_silent(const Scene& scene, Vertex v, int days) {
  const auto others = [v](Vertex partner) { return partner != v; };
  return {.kind = ChangeKind::kSilent,
          .vertex = v,
          .former = scene.last_community(v),
          .evidence = {.days = days,
                       .span = span_of(scene.activity(v).days),
                       .ended_after = contacts_among(scene.ties_of(v), last_days(days), others),
                       .ended_before = contacts_among(scene.ties_of(v), ~last_days(days), others)},
          .age = std::max(days - 1, 0)};
}

std::vector<Finding> find_silent(const Scene& scene) {
  return gather_findings(
      scene.executor(), scene.history().slots(), 4 * kMediumGrain,
      [&](Range range, std::vector<Finding>& out) {
        for (auto v = static_cast<Vertex>(range.begin); v < range.end; ++v) {
          Days left = scene.marks(v).is_silent != 0 ? 0 : scene.activity(v).days;
          // Even someone who is in touch every day must miss a few, and more for each stray contact.
          for (int strays = 0; left != 0 && strays <= kMostStrays; ++strays, left &= left - 1) {
            const int days = quiet_days(left);
            if (days < 3 * (strays + 1) || surprise_of_silence(scene, v, days) < kSilenceNats ||
                surprise_by_ties(scene, v, days) < kSilenceTieNats)
              continue;
            out.push_back(as_silent(scene, v, days));
            break;
          }
        }
      });
}

}  // namespace shoal::confirm
