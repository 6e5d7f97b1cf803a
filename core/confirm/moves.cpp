#include "core/confirm/moves.hpp"

#include "core/confirm/evidence.hpp"

namespace shoal::confirm {
namespace {

// In nats: what a tie that was used on the wrong side of the day takes away, and the least that the ending
// and the beginning must each bring.
constexpr double kContraryTie = 1.5;
constexpr double kLeastSideNats = 1;

// A vertex's ties with one community.
struct Bond {
  std::span<const LabelledTie> ties;
  Days days = 0;
  int contacts = 0;
  int sum_of_ages = 0;

  Label label() const { return ties[0].label; }
  bool is_later_than(const Bond& other) const {
    return sum_of_ages * std::int64_t{other.contacts} < other.sum_of_ages * std::int64_t{contacts};
  }
};

// The strongest few of those with at least two partners. One partner may be a friend from anywhere.
class Bonds {
 public:
  Bonds(std::span<LabelledTie> ties, Days counted) {
    std::ranges::sort(ties, {}, [](const LabelledTie& tie) { return pack(tie.label, tie.partner); });
    for (std::size_t first = 0, last = 0; first < ties.size(); first = last) {
      while (last < ties.size() && ties[last].label == ties[first].label) ++last;
      if (last - first < 2) continue;
      Bond bond{ties.subspan(first, last - first)};
      for (const LabelledTie& tie : bond.ties) {
        bond.days |= tie.days & counted;
        bond.contacts += count_days(tie.days & counted);
        for_each_day(tie.days & counted, [&](int age) { bond.sum_of_ages += age; });
      }
      if (size_ < strongest_.size()) {
        strongest_[size_++] = bond;
      } else if (Bond& weakest = *std::ranges::min_element(strongest_, {}, &Bond::contacts);
                 weakest.contacts < bond.contacts) {
        weakest = bond;
      }
    }
  }

  std::span<const Bond> all() const { return std::span(strongest_).first(size_); }

 private:
  std::array<Bond, 10> strongest_;
  std::size_t size_ = 0;
};

// The share of its contacts that count as separate occasions. One mail reaches several people, so its sender
// is in touch on fewer days than as many calls would fill.
double independence_of(std::span<const LabelledTie> ties, int span, const Clock& clock) {
  Days any = 0;
  int contacts = 0;
  for (const LabelledTie& tie : ties) {
    any |= tie.days & last_days(span);
    contacts += count_days(tie.days & last_days(span));
  }
  const double filled = count_days(any);
  const double days = std::max(clock.in_last(span), filled) + 0.5;
  return std::min(1.0, -days * std::log(1 - filled / days) / std::max(contacts, 1));
}

// Ties that were used only on the days of `own`, less those that were used on `other` too.
struct Testimony {
  double nats = 0;
  int witnesses = 0;

  Testimony(const Bond& bond, Days own, Days other, double share_of_other, double independence) {
    const MissedStretch missed(1 - std::pow(1 - share_of_other, independence), kTieChange);
    for (const LabelledTie& tie : bond.ties) {
      if ((tie.days & other) != 0) {
        nats -= kContraryTie;
      } else if ((tie.days & own) != 0 && !tie.has_ended) {
        nats += missed.of_tie(count_days(tie.days & own));
        ++witnesses;
      }
    }
  }
};

// The new community must have had its time, or a merge would first show as many moves. And the old one must
// have been a home: more than the new, and at least half as much as any.
bool could_be_move(const Clock& clock, const Bonds& bonds, const Bond& left, const Bond& joined, Days after,
                   Days before) {
  const int at_home = count_days(left.days & before);
  return count_days(joined.days & after) >= 2 &&
         clock.in_last(span_of(joined.days & after)) > kLeastDays - 0.6 &&
         at_home > std::max(1, count_days(joined.days & before)) &&
         std::ranges::none_of(bonds.all(),
                              [&](const Bond& any) { return count_days(any.days & before) > 2 * at_home; });
}

struct Candidate {
  const Bond* left = nullptr;
  const Bond* joined = nullptr;
  int days = 0;
  double nats = 0;
};

Finding describe_move(const Scene& scene, Vertex v, const Candidate& best, int span) {
  const Days after = last_days(best.days);
  const Days before = last_days(span) & ~after;
  const auto with = [&](const Bond* bond, Days days) {
    return contacts_among(scene.ties_of(v), days, [&](Vertex partner) {
      return partner != v && scene.label_of(partner) == bond->label();
    });
  };
  // It happened between the last contact with the old community and the first with the new.
  const int first_new = span_of(best.joined->days & after);
  const int last_old = quiet_days(best.left->days & before);
  Finding found{
      .kind = ChangeKind::kMove,
      .vertex = v,
      .other = std::ranges::max(best.joined->ties, {},
                                [&](const LabelledTie& tie) { return count_days(tie.days & after); })
                   .partner,
      .former = scene.community(best.left->label()).id,
      .labels = {scene.label_of(v), best.joined->label()},
      .evidence = {first_new, span, with(best.joined, after), with(best.joined, before),
                   with(best.left, last_days(first_new)),
                   with(best.left, last_days(span) & ~last_days(first_new))},
      .age = (first_new + last_old) / 2 - 1,
      .margin = best.nats - kMoveNats};
  for (const LabelledTie& tie : best.left->ties) {
    if ((tie.days & after) == 0) found.side.push_back(tie.partner);
  }
  return found;
}

}  // namespace

std::optional<Finding> find_move(const Scene& scene, Vertex v, std::span<LabelledTie> ties,
                                 Affinity affinity) {
  const int span = std::min(scene.span_for(v), span_of(scene.activity(v).days));
  const Bonds bonds(ties, last_days(span));
  const double independence = independence_of(ties, span, scene.clock());
  Candidate best{.nats = kMoveNats};
  for (const Bond& left : bonds.all()) {
    for (const Bond& joined : bonds.all()) {
      if (!joined.is_later_than(left)) continue;
      const auto outside = static_cast<double>(ties.size() - std::max(left.ties.size(), joined.ties.size()));
      const Label own = scene.label_of(v);
      const bool is_own = own == left.label() || own == joined.label();
      // Several partners in one community are themselves unlikely, unless the two have much to do with each
      // other.
      const double by_partner =
          is_own
              ? std::max(0.0,
                         -std::log(outside * affinity(own == left.label() ? joined.label() : left.label())))
              : 0;
      // The best day is next to a contact.
      for_each_day((joined.days << 1 | left.days) & last_days(span) & ~Days{3}, [&](int days) {
        const Days after = last_days(days);
        const Days before = last_days(span) & ~after;
        if (!could_be_move(scene.clock(), bonds, left, joined, after, before)) return;
        const double share = scene.clock().share(days, span);
        const Testimony leaving(left, before, after, share, independence);
        if (leaving.witnesses < 2 || leaving.nats < kLeastSideNats) return;
        const Testimony joining(joined, after, before, 1 - share, independence);
        if (joining.witnesses < 2 || joining.nats < kLeastSideNats) return;
        const double nats = leaving.nats + joining.nats +
                            by_partner * std::min({leaving.witnesses - 1, joining.witnesses - 1, 2});
        if (nats > best.nats) best = {&left, &joined, days, nats};
      });
    }
  }
  if (best.left == nullptr) return std::nullopt;
  return describe_move(scene, v, best, span);
}

}  // namespace shoal::confirm
