// Changing a history. Saving it, and making its graph, are in tie_facts.cpp.
#include "core/confirm/tie_history.hpp"

#include "core/graph/direction.hpp"
#include "parallel/sort.hpp"

namespace shoal::confirm {

// Merges one block's rows with their edits.
class TieHistory::Rewriter {
 public:
  Rewriter(const TieHistory& history, int days, int window, Array<Tie>& scratch, Outcome& outcome)
      : weights_(history.weights_),
        is_directed_(history.is_directed_),
        days_(days),
        window_before_(last_days(history.window_)),
        window_(last_days(window)),
        lasting_flags_(~kAllDays & ~(days > 0 && !weights_.rule().lasts ? kUndated : 0)),
        undated_(weights_.rule().lasts ? kUndated : 0),
        reweighing_(days > 0 && weights_.rule().half_life > 0
                        ? kAllDays
                        : (window_before_ ^ window_ >> days) | (kUndated & ~lasting_flags_)),
        scratch_(scratch),
        outcome_(outcome) {}

  bool changes_all() const { return days_ > 0 || reweighing_ != 0; }

  void rewrite(Block& block, Vertex first, std::span<const TieEdit> edits) {
    scratch_.resize(block.ties.size() + edits.size() + 1);
    Tie* out = scratch_.data();
    const Tie* tie = block.ties.begin();
    const TieEdit* edit = edits.data();
    const TieEdit* const last_edit = edit + edits.size();
    for (Vertex row = 0; row < kRowsInBlock; ++row) {
      const Vertex v = first + row;
      const Tie* const begin = tie;
      const Tie* const end = block.ties.begin() + block.starts[row + 1];
      const Tie* const row_out = out;
      block.starts[row] = static_cast<std::uint32_t>(out - scratch_.data());
      while (edit != last_edit && edit->u == v) {
        const Vertex partner = edit->v;
        for (; tie != end && tie->partner() < partner; ++tie) out = carry(v, *tie, out);
        const TieBits before = tie != end && tie->partner() == partner ? (tie++)->bits() : 0;
        TieBits bits = aged(before);
        for (; edit != last_edit && edit->u == v && edit->v == partner; ++edit)
          bits = edited(bits, edit->bits);
        if (v < partner)
          for_each_day(bits & kAllDays & ~aged(before),
                       [&](int age) { ++outcome_.added[static_cast<std::size_t>(age)]; });
        note_weights(v, partner, before, bits);
        *out = {partner, bits};
        out += is_kept(bits) ? 1 : 0;
      }
      if (!changes_all()) out = std::copy(std::exchange(tie, end), end, out);
      for (; tie != end; ++tie) out = carry(v, *tie, out);
      if (out == row_out && begin != end) outcome_.forgotten.push_back(v);
    }
    block.starts.back() = static_cast<std::uint32_t>(out - scratch_.data());
    block.make_room(block.starts.back());
    std::copy(scratch_.data(), out, block.ties.data());
  }

 private:
  static bool is_kept(TieBits bits) {
    return (bits & kAllDays) != 0 || (bits & (kUndated | kEnded)) == kUndated;
  }

  TieBits aged(TieBits bits) const { return (bits << days_ & kAllDays) | (bits & lasting_flags_); }

  TieBits edited(TieBits bits, TieBits edit) const {
    if (edit == 0) return 0;
    return edit == kEnded ? bits | kEnded : (bits & ~kEnded) | edit | undated_;
  }

  [[gnu::always_inline]] Tie* carry(Vertex v, const Tie& tie, Tie* out) {
    const TieBits bits = aged(tie.bits());
    if ((tie.bits() & reweighing_) != 0) note_weights(v, tie.partner(), tie.bits(), bits);
    *out = {tie.partner(), bits};
    return out + (is_kept(bits) ? 1 : 0);
  }

  void note_weights(Vertex v, Vertex partner, TieBits before, TieBits after) {
    if (v > partner) return;
    const auto note = [&](TieBits way, Vertex a, Vertex b) {
      const auto weight = [&](TieBits bits, Days window) {
        return (bits & way) != 0 ? static_cast<double>(weights_.of(bits, window)) : 0;
      };
      const double gained = weight(after, window_) - weight(before, window_before_);
      if (gained != 0) outcome_.changes.push_back({std::min(a, b), std::max(a, b), gained});
    };
    if (!is_directed_) return note(kSent | kReceived, v, partner);
    note(kSent, sending_end(v), receiving_end(partner));
    if (v != partner) note(kReceived, sending_end(partner), receiving_end(v));
  }

  const TieWeights& weights_;
  bool is_directed_;
  int days_;
  Days window_before_;
  Days window_;
  TieBits lasting_flags_;
  TieBits undated_;
  // A tie that has none of these keeps its weight, unless it is edited.
  TieBits reweighing_;
  Array<Tie>& scratch_;
  Outcome& outcome_;
};

void TieHistory::Block::make_room(std::size_t size) {
  // An array would grow by half, which for all blocks together is much memory.
  if (size > ties.capacity() || size < ties.capacity() / 2) {
    ties = {};
    ties.reserve(size + size / 8);
  }
  ties.resize(size);
}

std::size_t TieHistory::arc_count() const {
  std::size_t count = 0;
  for (const Block& block : blocks_) count += block.ties.size();
  return count;
}

void TieHistory::prefetch_ties(Vertex v) const {
  constexpr std::size_t kTiesInLine = 5;
  const std::span<const Tie> ties = ties_of(v);
  for (std::size_t at = 0; at < std::min(ties.size(), 4 * kTiesInLine); at += kTiesInLine)
    prefetch_line(&ties[at]);
}

TieHistory::Outcome TieHistory::advance(const Executor& executor, std::int64_t days, int window,
                                        std::span<const TieEdit> edits, Vertex slots) {
  slots_ = std::max(slots_, slots);
  blocks_.resize((std::size_t{slots_} + kRowsInBlock - 1) / kRowsInBlock);
  const int width = static_cast<int>(std::bit_width(slots_));
  const Array<TieEdit> arcs = sorted(
      executor, 2 * edits.size(),
      [&](std::size_t i) {
        const TieEdit& edit = edits[i / 2];
        return i % 2 == 0 ? edit : TieEdit{edit.v, edit.u, mirrored(edit.bits)};
      },
      [width](const TieEdit& arc) { return std::uint64_t{arc.u} << width | arc.v; });

  constexpr std::size_t kBlocksInTask = 16;
  std::vector<Outcome> parts(range_count(executor, blocks_.size(), kBlocksInTask));
  PerWorker<Array<Tie>> scratch(executor);
  for_each_range(executor, blocks_.size(), kBlocksInTask, [&](Range range) {
    Rewriter rewriter(*this, static_cast<int>(std::min<std::int64_t>(days, kDaysKept)), window,
                      scratch[range.worker], parts[range.index]);
    const auto first_of = [&](std::size_t block) {
      return std::ranges::lower_bound(arcs, block * kRowsInBlock, {}, &TieEdit::u);
    };
    for (std::size_t block = range.begin; block < range.end; ++block) {
      const std::span<const TieEdit> own(first_of(block), first_of(block + 1));
      if (rewriter.changes_all() || !own.empty())
        rewriter.rewrite(blocks_[block], static_cast<Vertex>(block * kRowsInBlock), own);
    }
  });
  window_ = window;

  Outcome whole{collect<WeightEdit>(executor, parts.size(), 1, [&](Range range, Array<WeightEdit>& out) {
    out = std::move(parts[range.begin].changes);
    for (std::size_t part = range.begin + 1; part < range.end; ++part) out.append(parts[part].changes);
  })};
  for (const Outcome& part : parts) {
    whole.forgotten.append(part.forgotten);
    std::ranges::transform(whole.added, part.added, whole.added.begin(), std::plus<>{});
  }
  if (is_directed_)
    sort_by_key(executor, whole.changes,
                [](const WeightEdit& change) { return pack(change.smaller, change.larger); });
  return whole;
}

}  // namespace shoal::confirm
