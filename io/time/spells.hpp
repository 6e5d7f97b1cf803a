// The stretches of time in which an edge or a vertex is there, as Gephi lists them.
#pragma once

#include <vector>

#include "io/time/period.hpp"
#include "io/time/time_format.hpp"

namespace shoal {

// An empty bound is none.
struct SpellText {
  std::string start;
  std::string end;
  bool excludes_start = false;
  bool excludes_end = false;
};

// As in <[2001, 2003]; (2005, 2006)>. With `are_moments`, each time is a spell of its own.
std::vector<SpellText> parse_spells(std::string_view text, bool are_moments);
bool is_spell_list(std::string_view text);

// The first moment after an open start: the next day after a date, and the next count after a whole number.
Micros moment_after(std::string_view text, Micros time, const TimeFormat& format, Zone& zone);

struct Spell {
  Micros start;
  // Its last moment.
  Micros until;
  // Equal for equal weights.
  std::uint64_t weight = 0;
};

// Makes the spells of one edge touch each step at most once. Of two weights in a step, the later counts.
std::vector<Spell> once_in_a_step(std::vector<Spell> spells, const std::optional<Period>& step, Zone& zone);

}  // namespace shoal
