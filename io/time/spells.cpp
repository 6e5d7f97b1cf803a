#include "io/time/spells.hpp"

#include "io/text/numbers.hpp"
#include "io/text/strings.hpp"

namespace shoal {
namespace {

std::string bound_in(std::string text) {
  std::erase_if(text, [](char c) { return contains("<>[]()\"", c); });
  return lower_case(text).find("inf") == std::string::npos ? std::string(trim(text)) : "";
}

}  // namespace

bool is_spell_list(std::string_view text) {
  return (text.starts_with("<[") || text.starts_with("<(")) && text.ends_with('>');
}

std::vector<SpellText> parse_spells(std::string_view text, bool are_moments) {
  std::vector<SpellText> spells;
  for (const std::string& item : split(text, ';')) {
    const std::vector<std::string> times = split(item, ',');
    if (!are_moments && times.size() == 2) {
      spells.push_back({bound_in(times[0]), bound_in(times[1]),
                        times[0].find_first_of("(]") != std::string::npos,
                        times[1].find_first_of(")[") != std::string::npos});
      continue;
    }
    for (const std::string& time : times) {
      if (const std::string moment = bound_in(time); !moment.empty()) spells.push_back({moment, moment});
    }
  }
  return spells;
}

Micros moment_after(std::string_view text, Micros time, const TimeFormat& format, Zone& zone) {
  if (const std::optional<std::uint64_t> count = parse_digits(text)) {
    const std::optional<Zone::Instant> next = format.parse(std::to_string(*count + 1), zone);
    if (next) return next->time;
  }
  return contains(text, ':') || format.is_number() ? time + 1 : zone.to_utc(zone.to_wall(time) + kDay).time;
}

std::vector<Spell> once_in_a_step(std::vector<Spell> spells, const std::optional<Period>& step, Zone& zone) {
  std::ranges::stable_sort(spells, {}, &Spell::start);
  std::vector<Spell> apart;
  for (const Spell& spell : spells) {
    const Micros step_start = step && !step->is_rows() ? step->step_start(spell.start, zone) : spell.start;
    if (!apart.empty() && apart.back().until >= step_start) {
      Spell& earlier = apart.back();
      if (earlier.weight == spell.weight) {
        earlier.until = std::max(earlier.until, spell.until);
        continue;
      }
      earlier.until = step_start - 1;
      if (earlier.until < earlier.start) apart.pop_back();
    }
    apart.push_back(spell);
  }
  return apart;
}

}  // namespace shoal
