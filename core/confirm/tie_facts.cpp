// A history to and from bytes, and to its graph.
#include <cstring>

#include "core/confirm/tie_history.hpp"
#include "core/graph/direction.hpp"
#include "parallel/atomics.hpp"
#include "parallel/hash.hpp"

namespace shoal::confirm {
namespace {

// Most ties have a day or two, which take a byte each. Four are always made and read, and only the count
// tells how many of them mean anything, since a branch on it could not be predicted.
constexpr int kListedDays = 4;
constexpr std::size_t kLongestBits = 1 + sizeof(Days);

char* put_bits(char* out, TieBits bits) {
  Days days = bits & kAllDays;
  const int count = std::min(count_days(days), kListedDays + 1);
  *out++ = static_cast<char>(bits >> kDaysKept << 4 | static_cast<unsigned>(count));
  if (count > kListedDays) return static_cast<char*>(std::memcpy(out, &days, sizeof(days))) + sizeof(days);
  for (int i = 0; i < kListedDays; ++i, days &= days - 1)
    out[i] = static_cast<char>(quiet_days(days | kEnded));
  return out + count;
}

// Reads kLongestBits bytes, and moves past those that it has used.
TieBits get_bits(const char*& in) {
  const auto head = static_cast<std::uint8_t>(*in++);
  const int count = head & 15;
  std::uint64_t word = 0;
  std::memcpy(&word, in, sizeof(word));
  in += count > kListedDays ? static_cast<int>(sizeof(word)) : count;
  Days days = word;
  if (count <= kListedDays) {
    word |= ~std::uint64_t{0} << 8 * count;
    days = 0;
    for (int i = 0; i < kListedDays; ++i) days |= Days{1} << (word >> 8 * i & 63);
  }
  return TieBits{head} >> 4 << kDaysKept | (days & kAllDays);
}

// Over all rows these cancel, if each tie is the same from both its ends.
std::uint64_t signed_hash(Vertex v, const Tie& tie) {
  const Vertex partner = tie.partner();
  if (v == partner) return tie.bits() ^ mirrored(tie.bits());
  const bool is_smaller = v < partner;
  const std::uint64_t hash =
      mix(pack(std::min(v, partner), std::max(v, partner)), is_smaller ? tie.bits() : mirrored(tie.bits()));
  return is_smaller ? hash : 0 - hash;
}

}  // namespace

void TieHistory::Block::write(Array<char>& bytes) const {
  bytes.resize(sizeof(starts) + ties.size() * (sizeof(Vertex) + kLongestBits) + kLongestBits);
  std::memcpy(bytes.data(), starts.data(), sizeof(starts));
  char* out = bytes.data() + sizeof(starts);
  for (const Tie& tie : ties) {
    const Vertex partner = tie.partner();
    std::memcpy(out, &partner, sizeof(partner));
    out = put_bits(out + sizeof(partner), tie.bits());
  }
  bytes.resize(static_cast<std::size_t>(std::fill_n(out, sizeof(Days), 0) - bytes.data()));
}

void TieHistory::Block::read(std::span<const char> bytes) {
  Archive::require(bytes.size() >= sizeof(starts) + sizeof(Days));
  std::memcpy(starts.data(), bytes.data(), sizeof(starts));
  Archive::require(starts[0] == 0 && std::ranges::is_sorted(starts) && starts.back() <= bytes.size());
  make_room(starts.back());
  const char* in = bytes.data() + sizeof(starts);
  const char* const end = bytes.data() + bytes.size() - sizeof(Days);
  for (Tie& tie : ties) {
    Vertex partner = 0;
    Archive::require(end - in > static_cast<std::ptrdiff_t>(sizeof(partner)));
    std::memcpy(&partner, in, sizeof(partner));
    in += sizeof(partner);
    tie = {partner, get_bits(in)};
  }
  Archive::require(in == end);
}

TieFacts TieHistory::facts(const Executor& executor) const {
  TieFacts facts{slots_, static_cast<std::uint8_t>(window_), std::vector<Array<char>>(blocks_.size())};
  PerWorker<Array<char>> scratch(executor);
  for_each_range(executor, blocks_.size(), 4, [&](Range range) {
    for (std::size_t at = range.begin; at < range.end; ++at) {
      blocks_[at].write(scratch[range.worker]);
      facts.blocks[at] = scratch[range.worker].copy();
    }
  });
  return facts;
}

void TieHistory::resume(const Executor& executor, TieFacts facts) {
  Archive::require(facts.window <= kDaysKept &&
                   facts.blocks.size() == (std::size_t{facts.slots} + kRowsInBlock - 1) / kRowsInBlock);
  slots_ = facts.slots;
  window_ = facts.window;
  blocks_ = std::vector<Block>(facts.blocks.size());
  std::uint64_t imbalance = 0;
  for_each_range(executor, blocks_.size(), 4, [&](Range range) {
    std::uint64_t own = 0;
    for (std::size_t at = range.begin; at < range.end; ++at) {
      // Its memory then serves a later block.
      blocks_[at].read(std::exchange(facts.blocks[at], {}));
      const auto first = static_cast<Vertex>(at * kRowsInBlock);
      const Vertex rows = std::min(kRowsInBlock, slots_ - first);
      bool is_sound = blocks_[at].starts[rows] == blocks_[at].starts.back();
      for (Vertex v = first; v < first + rows; ++v) {
        Vertex least = 0;
        for (const Tie& tie : ties_of(v)) {
          is_sound = is_sound && tie.partner() >= least && tie.partner() < slots_ &&
                     (tie.bits() & (kSent | kReceived)) != 0;
          least = tie.partner() + 1;
          own += signed_hash(v, tie);
        }
      }
      Archive::require(is_sound);
    }
    atomics::add(imbalance, own);
  });
  Archive::require(imbalance == 0);
}

Graph TieHistory::graph(const Executor& executor, Vertex slots) const {
  const auto for_each_arc = [&](Vertex end, const auto& visit) {
    const bool sends = end == sending_end(vertex_of_end(end));
    const TieBits ways = !is_directed_ ? kSent | kReceived : sends ? kSent : kReceived;
    for (const Tie& tie : ties_of(is_directed_ ? vertex_of_end(end) : end)) {
      const std::uint32_t weight = weights_.of(tie.bits(), last_days(window_));
      if (weight == 0 || (tie.bits() & ways) == 0) continue;
      const Vertex partner = tie.partner();
      visit(!is_directed_ ? partner : sends ? receiving_end(partner) : sending_end(partner), weight);
    }
  };
  const std::size_t ends = std::size_t{slots_} * (is_directed_ ? 2 : 1);
  Archive::require(slots <= ends);
  Array<Row> rows = tabulate(executor, static_cast<Vertex>(ends), [&](Vertex end) {
    std::uint32_t size = 0;
    for_each_arc(end, [&](Vertex /*target*/, std::uint32_t /*weight*/) { ++size; });
    Archive::require(end < slots || size == 0);
    return Row{0, size, size};
  });
  rows.resize(slots);
  ArcStore arcs(WeightKind::kSmallWhole,
                scan(
                    executor, slots, [&](Vertex end) { return rows[end].size; },
                    [&](Vertex end, std::size_t offset) { rows[end].offset = offset; }));
  const ArcColumns columns = arcs.columns<std::uint32_t>();
  for_each_index(executor, slots, 4 * kMediumGrain, [&](Vertex end) {
    std::size_t at = rows[end].offset;
    for_each_arc(end, [&](Vertex target, std::uint32_t weight) { columns.set(at++, target, weight); });
  });
  return {executor, std::move(rows), std::move(arcs)};
}

}  // namespace shoal::confirm
