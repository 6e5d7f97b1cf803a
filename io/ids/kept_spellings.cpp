#include "io/ids/kept_spellings.hpp"

#include <fmt/format.h>

#include <map>

#include "io/text/strings.hpp"
#include "parallel/sort.hpp"

namespace shoal {

KeptSpellings::KeptSpellings(Names& names, std::vector<std::string> facts) : facts_(std::move(facts)) {
  for (std::size_t i = 0; i + 1 < facts_.size(); i += 2)
    kept_[names.code(facts_[i])] = names.code(facts_[i + 1]);
}

KeptSpellings KeptSpellings::among(const Executor& executor, Names& names, const IdNormalizer& normalizer,
                                   Array<Name> ids, bool has_sides, std::string& notice) {
  struct Correction {
    Name former;
    Name present;
  };
  sort_unique(executor, ids);
  const auto corrections =
      collect<Correction>(executor, ids.size(), kMediumGrain, [&](Range range, auto& out) {
        for (std::size_t i = range.begin; i < range.end && ids[i] != kNoName; ++i) {
          const std::string id = names.text(ids[i]);
          const std::string side = id.substr(0, has_sides ? id.find(':') + 1 : 0);
          for (const std::string& written : normalizer.written_as_formerly(id.substr(side.size()))) {
            if (const std::string present = side + normalizer(written); present != id)
              out.push_back({ids[i], names.code(present)});
          }
        }
      });
  if (corrections.empty()) return {};

  // By text, since the codes of stored ids differ from run to run.
  std::map<std::string, std::string> kept;
  std::pair<std::string, std::string> example;
  for (const auto& [former, present] : corrections) {
    std::pair texts(names.text(present), names.text(former));
    example = std::max(example, texts);
    if (std::ranges::binary_search(ids, present)) continue;
    std::string& chosen = kept[texts.first];
    chosen = std::max(chosen, texts.second);
  }
  std::vector<std::string> facts;
  for (const auto& [present, former] : kept) facts.insert(facts.end(), {present, former});
  notice = fmt::format(
      "--normalize-ids has been corrected, and would now spell {} of this state otherwise, such as {} for "
      "{}. "
      "They keep their spelling and get their owners' new rows. Where the state has one person twice, new "
      "rows "
      "go to one of the two. A new state has the corrected spellings",
      counted(corrections.size(), "id"), quote(example.first), quote(example.second));
  return {names, std::move(facts)};
}

}  // namespace shoal
