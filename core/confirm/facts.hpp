// What a confirmer knows that cannot be worked out again, as plain data. run/state/README.md gives the
// layout.
#pragma once

#include <vector>

#include "core/archive.hpp"
#include "core/confirm/days.hpp"
#include "core/types.hpp"

namespace shoal::confirm {

// What has been settled about a vertex. Ages stop at kLongAgo.
struct Marks {
  static constexpr std::uint8_t kLongAgo = kDaysKept;

  // The age of its last confirmed change. Earlier days are no evidence for another.
  std::uint8_t changed = kLongAgo;
  // That of the step in which it last changed community, confirmed or not.
  std::uint8_t shifted = kLongAgo;
  std::uint8_t is_silent = 0;
};

struct TieFacts {
  Vertex slots = 0;
  std::uint8_t window = 0;
  std::vector<Array<char>> blocks;

  void serialize(Archive& archive) {
    archive(slots, window);
    archive.lasting_chunks(blocks);
  }
};

struct ConfirmerFacts {
  std::int64_t today = 0;
  std::int64_t examined = 0;
  // By age.
  Array<std::uint64_t> contacts;
  TieFacts ties;
  // By slot.
  Array<Marks> marks;
  Array<CommunityId> former_ids;

  void serialize(Archive& archive) {
    archive(today, examined, contacts, ties);
    archive.records(marks, &Marks::changed, &Marks::shifted, &Marks::is_silent);
    archive.packed(former_ids);
  }
};

}  // namespace shoal::confirm
