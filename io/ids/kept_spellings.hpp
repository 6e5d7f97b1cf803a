// Releases before 1.2 normalised some ids wrongly. In a state that began then, those vertices keep their
// spelling, so that their results go on, and their owners' new rows are given it.
#pragma once

#include <unordered_map>

#include "io/ids/id_normalizer.hpp"

namespace shoal {

class KeptSpellings {
 public:
  KeptSpellings() = default;
  // From facts().
  KeptSpellings(Names& names, std::vector<std::string> facts);

  // Of an earlier release's ids. Says in `notice` what the user should know, if anything.
  static KeptSpellings among(const Executor& executor, Names& names, const IdNormalizer& normalizer,
                             Array<Name> ids, bool has_sides, std::string& notice);

  bool empty() const { return kept_.empty(); }
  // For an id that has been normalised.
  Name operator()(Name id) const {
    const auto found = kept_.find(id);
    return found == kept_.end() ? id : found->second;
  }
  // Today's spelling and the kept one, in turn.
  const std::vector<std::string>& facts() const { return facts_; }

 private:
  std::vector<std::string> facts_;
  std::unordered_map<Name, Name> kept_;
};

}  // namespace shoal
