// Profiles and exposure, for an engine with users' ids.
#pragma once

#include "core/people/exposure.hpp"
#include "core/people/profiles.hpp"
#include "io/bytes/draft_file.hpp"
#include "run/ids/named_engine.hpp"

namespace shoal {

// These three throw OptionError where communities overlap.
MemberProfiles profiles_in(const NamedEngine& engine);
std::optional<MemberProfile> profile_in(const NamedEngine& engine, Name vertex);

struct Ranking {
  Array<Exposed> rows;
  // Listed ids that are not in the network, each once and in the order given.
  std::vector<Name> unknown;
};
Ranking rank_near(const NamedEngine& engine, std::span<const Name> listed, std::optional<std::size_t> top);

// It has a community, or ties that have ended.
bool knows_any(const NamedEngine& engine, std::span<const Name> vertices);

// Those without a successor. Throws OptionError unless the engine confirms changes.
Array<Name> silent_numbers(const NamedEngine& engine);

// The rows of profiles.csv. The engine must keep tenures.
void append_profiles(const NamedEngine& engine, const Zone& zone, bool guards_ids, DraftFile& file);

// A sentence, or nothing if no number has so many contacts.
std::optional<std::string> warning_of_service_numbers(const NamedEngine& engine);

}  // namespace shoal
