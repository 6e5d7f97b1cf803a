// The changes that the report opens with, each with the groups that it concerns before and after.
#pragma once

#include "analysis/report/highlights.hpp"

namespace shoal {

// A story has its `kind`, `step` and `community`, and either its place in `confirmed` as `change`, or a
// `text`. `before` and `after` each have a `step`, and `groups` of an id and a size. `people` are a sample of
// the members: an id, its group before and after or null, and whether the story is about it.
Json tell_stories(History& history, const Json& confirmed, const Highlights& highlights);

// The rows of profiles.csv for these vertices, which must ascend. Null without that file.
Json profiles_among(History& history, std::span<const Name> vertices);

}  // namespace shoal
