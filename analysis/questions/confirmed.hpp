// The changes in confirmed.csv, chosen and told.
#pragma once

#include "analysis/questions/answers.hpp"

namespace shoal {

// With neither, all changes are meant.
struct Concerning {
  std::optional<Name> vertex;
  std::optional<CommunityId> community;
};

// Gives the answer `confirmed`, which is null for a run without --confirm, and `confirmed_counts`. Of more
// than `most`, each kind gets an equal share of its latest. They are listed kind by kind.
void add_confirmed(History& history, StepSpan span, Concerning concerning, std::size_t most, Json& answer);

// The places of that many among an answer's `confirmed`, chosen in the same way.
std::vector<std::size_t> choose_confirmed(const Json& confirmed, std::size_t most);

// The ids that these changes name.
std::vector<std::string> ids_in_confirmed(const Json& confirmed);

// A sentence without its full stop, in which `person` spells each id.
std::string tell_confirmed(const Json& change, FunctionRef<std::string(const Json&)> person);

// For a run without --confirm.
std::string_view caveat_of_chance(const History& history);

}  // namespace shoal
