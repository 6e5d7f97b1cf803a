// What an engine knows that cannot be worked out again, as plain data. Any version can carry on from
// this, however it keeps its graph and its communities.
#pragma once

#include <cstdint>
#include <optional>

#include "core/archive.hpp"
#include "core/types.hpp"

namespace shoal {

// Each edge once, packed. run/state/README.md gives the layout of the bytes.
struct GraphFacts {
  static constexpr Vertex kRowsInChunk = 4096;

  // Ticks are weights times two to this power.
  std::int32_t tick_exponent = 0;
  // As WeightKind.
  std::uint8_t weight_kind = 0;
  Vertex slots = 0;
  std::vector<Array<char>> chunks;

  // `heads` has for each row twice its number of edges, plus 1 if it is declared. A graph without weights
  // gives none.
  template <class Weight>
  static Array<char> pack_chunk(std::span<const std::uint64_t> heads, std::span<const Vertex> targets,
                                std::span<const Weight> weights, Array<char>& buffer) {
    buffer.resize(kLongestVarint + room_for_narrow(heads.size()) + 2 * room_for_narrow(targets.size()));
    VarintWriter out(buffer.data());
    out.put(targets.size());
    put_list(heads, out);
    put_list(targets, out);
    put_list(weights, out);
    return Array<char>(std::span<const char>(buffer.data(), out.end()));
  }

  void serialize(Archive& archive) {
    archive(tick_exponent, weight_kind, slots);
    archive.lasting_chunks(chunks);
  }

 private:
  static std::uint64_t bits_of(double weight) { return std::bit_cast<std::uint64_t>(weight); }
  static std::uint64_t bits_of(std::integral auto number) { return number; }

  template <class T>
  static void put_list(std::span<const T> numbers, VarintWriter& out) {
    out.put_narrow(numbers.size(), [all = numbers.data()](std::size_t i) { return bits_of(all[i]); });
  }
};

struct CommunityFacts {
  struct Entry {
    CommunityId id;
    // At its last event.
    std::uint32_t noted_size;
  };

  // An entry that has no member means nothing.
  Array<Entry> entries;
  // For each vertex, how many communities it is in; and then which entries those are, ascending.
  Array<std::uint32_t> membership_counts;
  Array<std::uint32_t> memberships;
  CommunityId next_id = 0;
};

// One level of nested communities.
struct LevelFacts {
  // By vertex, and kNone for one that is in no community here.
  Array<Label> labels;
  // By label. An unused one has no id.
  Array<CommunityFacts::Entry> entries;
  Array<Ticks> churn;

  void serialize(Archive& archive) {
    archive.packed(labels);
    archive.packed(entries, &CommunityFacts::Entry::id, &CommunityFacts::Entry::noted_size);
    archive.packed(churn);
  }
};

struct TreeFacts {
  std::vector<LevelFacts> levels;
  CommunityId next_id = 0;

  void serialize(Archive& archive) { archive(levels, next_id); }
};

struct EngineFacts {
  CommunityFacts communities;
  double modularity = 0;
  // How far the sequence of random numbers has come.
  std::uint64_t draws = 0;
  // Of the last steps that changed anything, oldest first.
  Array<double> recent_churn;
  std::optional<TreeFacts> tree = std::nullopt;
};

}  // namespace shoal
