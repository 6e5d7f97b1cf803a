#include "run/confirming/wording.hpp"

#include <fmt/format.h>

namespace shoal {
namespace {

class Witness {
 public:
  explicit Witness(const DayScale& scale) : scale_(scale) {
    for (int age = 0; age < confirm::kDaysKept; ++age)
      times_.push_back(scale.zone().describe(scale.start_of(age)));
  }

  ConfirmedRow testify(const confirm::Confirmation& one) const {
    const int age = std::clamp(one.age, 0, confirm::kDaysKept - 1);
    return {one.kind,
            one.vertex,
            one.old_number,
            one.community,
            one.other,
            scale_.start_of(age),
            times_[static_cast<std::size_t>(age)],
            evidence_for(one.kind, one.evidence)};
  }

 private:
  static std::string some(std::int64_t count, std::string_view noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
  }
  std::string days(std::int64_t count) const { return some(count, scale_.unit_name()); }

  // The first of the last `count` days.
  std::string first_of(int count) const {
    const std::string& time = times_[static_cast<std::size_t>(std::clamp(count, 1, confirm::kDaysKept) - 1)];
    // From 2024-03-25T14:00:00Z. Other times count seconds from the start of a study.
    if (time.size() < 19 || time[10] != 'T') return time + " s";
    return time.substr(0, 10) + (scale_.is_shorter_than_a_day() ? " " + time.substr(11, 8) : "");
  }

  std::string with(confirm::Contacts contacts, std::string_view community) const {
    if (contacts.count == 0) return fmt::format("no contact with {}", community);
    return fmt::format("{} in touch with {} of {}", days(contacts.count), some(contacts.ties, "member"),
                       community);
  }

  std::string across(confirm::Contacts contacts) const {
    return contacts.count == 0
               ? "no contact"
               : fmt::format("{} in touch summed over {}", days(contacts.count), some(contacts.ties, "pair"));
  }

  std::string evidence_for(ChangeKind kind, const confirm::Evidence& seen) const {
    const std::string since = first_of(seen.days);
    const std::string before = days(seen.span - seen.days);
    switch (kind) {
      case ChangeKind::kMove:
        return fmt::format("since {}, {}, and {}; in the {} before, {}, and {}", since,
                           with(seen.begun_after, "the new community"), with(seen.ended_after, "the old"),
                           before, with(seen.begun_before, "the new"), with(seen.ended_before, "the old"));
      case ChangeKind::kMerge:
        return fmt::format("between the two sides, {} since {}, and {} in the {} before",
                           across(seen.begun_after), since, across(seen.begun_before), before);
      case ChangeKind::kSplit:
        return fmt::format(
            "between the two parts, {} since {}, and {} in the {} before; within them, {} in touch since, "
            "summed likewise",
            across(seen.ended_after), since, across(seen.ended_before), before, days(seen.within_after));
      case ChangeKind::kRenumbered:
        return fmt::format("{} of its {} were the old number's, which has had {}", seen.begun_after.ties,
                           some(seen.begun_before.ties, "partner"), silence(seen));
      case ChangeKind::kSilent:
        return silence(seen);
    }
    return "";
  }

  std::string silence(const confirm::Evidence& seen) const {
    return fmt::format("{} since {}, after {} in touch with {} in the {} before",
                       seen.ended_after.count == 0
                           ? "no contact"
                           : fmt::format("contact on only {}", days(seen.ended_after.count)),
                       first_of(seen.days), days(seen.ended_before.count),
                       some(seen.ended_before.ties, "partner"), days(seen.span - seen.days));
  }

  const DayScale& scale_;
  // By age.
  std::vector<std::string> times_;
};

}  // namespace

std::vector<ConfirmedRow> put_into_words(std::span<const confirm::Confirmation> confirmed,
                                         const DayScale& scale) {
  if (confirmed.empty()) return {};
  const Witness witness(scale);
  std::vector<ConfirmedRow> rows;
  for (const confirm::Confirmation& one : confirmed) rows.push_back(witness.testify(one));
  return rows;
}

}  // namespace shoal
