#include "core/incremental/adoption.hpp"

#include "core/incremental/region.hpp"
#include "core/objectives/directed_modularity.hpp"
#include "core/phases/contraction.hpp"
#include "parallel/sort.hpp"
#include "parallel/union_find.hpp"

namespace shoal {
namespace {

// Moves cells between their present community and their proposed one, with exact gains in ticks.
class CellMover {
 public:
  CellMover(const PhaseContext& context, const Graph& cells, Array<Label> homes, Array<Label> goals,
            Label first_new, Label labels, Allowance& allowance)
      : context_(context),
        cells_(cells),
        plain_(context.resolution()),
        objective_(context.objective() != nullptr ? *context.objective() : plain_),
        allowance_(allowance),
        homes_(std::move(homes)),
        goals_(std::move(goals)),
        first_new_(first_new),
        labels_(copy_of(context.executor(), goals_)),
        cells_in_home_(sum_by_label(context.executor(), homes_, first_new, [](Vertex) { return 1; })) {
    const Volumes volumes = measure_sets(context, cells, labels_, labels);
    whole_ = volumes.graph_totals(cells);
    totals_ = tabulate(context.executor(), labels, [&](Label label) {
      return volumes.has_masses() ? volumes.totals(label) : Totals{{}, volumes[label]};
    });
  }

  // Starts from the proposal, and returns the gain of what is left of it.
  double sift() {
    Array<Vertex> moving = select(context_.executor(), cells_.slots(),
                                  [&](Vertex cell) { return homes_[cell] != goals_[cell]; });
    // Cells that only come along would tie all pieces into one.
    for (const Vertex cell : moving) {
      const Offer back = offer(cell, homes_[cell]);
      if (back.fits && -back.gain <= price(cell, back.to_other)) take(back);
    }
    UnionFind pieces(context_.executor(), static_cast<Label>(totals_.size()));
    const Array<Vertex> linked =
        filter<Vertex>(context_.executor(), moving, [&](Vertex cell) { return has_moved(cell); });
    for (const Vertex cell : linked) pieces.unite(homes_[cell], goals_[cell]);
    const auto piece_of = [&](Vertex cell) { return pieces.root(homes_[cell]); };
    const Array<Vertex> by_piece = sorted(
        context_.executor(), linked.size(), [&](std::size_t i) { return linked[i]; }, piece_of);
    const auto starts = run_starts(context_.executor(), by_piece.size(),
                                   [&](std::size_t i) { return piece_of(by_piece[i]); });
    std::vector<Piece> ranked;
    for (std::size_t i = 0; i + 1 < starts.size(); ++i)
      ranked.push_back(take_back({by_piece.begin() + starts[i], by_piece.begin() + starts[i + 1]}));
    std::ranges::stable_sort(ranked, std::greater<>{},
                             [](const Piece& piece) { return piece.gain / piece.volume; });
    double gain = 0;
    for (const Piece& piece : ranked) {
      if (!admit(piece)) continue;
      for (const Vertex cell : piece.cells) gain += take(offer(cell, goals_[cell]));
    }
    // Where a piece has failed, some of its cells may still do on their own.
    for (const Vertex cell : moving) {
      if (has_moved(cell)) continue;
      const Offer forth = offer(cell, goals_[cell]);
      if (forth.fits && admit({{},
                               forth.gain,
                               static_cast<double>(cells_.degree(cell)),
                               price(cell, forth.to_own),
                               torn_volume(cell)}))
        gain += take(forth);
    }
    return gain;
  }

  Array<Label> take_labels() { return std::move(labels_); }

 private:
  struct Offer {
    Vertex cell;
    Label to;
    Totals mover;
    Ticks to_own = 0;
    Ticks to_other = 0;
    double gain = 0;
    bool fits = true;
  };

  struct Piece {
    std::span<const Vertex> cells;
    double gain = 0;
    double volume = 0;
    double price = 0;
    double torn = 0;
  };

  bool has_moved(Vertex cell) const { return labels_[cell] != homes_[cell]; }

  Offer offer(Vertex cell, Label to) const {
    Offer made{cell, to, totals_of(cells_, cell)};
    cells_.for_each_arc(cell, [&](Vertex other, Ticks ticks) {
      made.to_own += other != cell && labels_[other] == labels_[cell] ? ticks : 0;
      made.to_other += labels_[other] == to ? ticks : 0;
    });
    GraphTotals apart = whole_;
    apart.inner -= 2 * made.to_own;
    const auto bond = [&](const Totals& set, Ticks between) {
      return set.volume == 0 ? 0 : objective_.bond(apart, made.mover, set, between);
    };
    made.gain = bond(totals_[to], made.to_other) - bond(rest_of(made), made.to_own);
    made.fits =
        context_.objective() == nullptr || (totals_[to] + made.mover).seats_taken() <= context_.max_size();
    return made;
  }

  Totals rest_of(const Offer& made) const {
    return totals_[labels_[made.cell]].joined(made.mover.negated(), -made.to_own);
  }

  double take(const Offer& made) {
    totals_[labels_[made.cell]] = rest_of(made);
    totals_[made.to] = totals_[made.to].joined(made.mover, made.to_other);
    whole_.inner += 2 * (made.to_other - made.to_own);
    labels_[made.cell] = made.to;
    return made.gain;
  }

  // In a large graph, modularity gains next to nothing even by a clean split. So a cell that sets up on its
  // own pays in full only if a twentieth of its weight ties it to those that it leaves.
  double price(Vertex cell, Ticks to_home) const {
    constexpr double kVolumePerTie = 20;
    auto volume = static_cast<double>(cells_.degree(cell));
    if (goals_[cell] >= first_new_) volume = std::min(volume, kVolumePerTie * static_cast<double>(to_home));
    return context_.price_of_moving() * volume;
  }

  double torn_volume(Vertex cell) const {
    return static_cast<double>(cells_.degree(cell)) *
           (cells_in_home_[homes_[cell]] > 1 ? 1 : allowance_.whole_as_torn);
  }

  bool admit(const Piece& piece) {
    const auto gains = [&](double merit) {
      return 2 * piece.gain > merit * static_cast<double>(cells_.volume());
    };
    if (piece.gain <= piece.price || (piece.volume > allowance_.volume && !gains(allowance_.decisive_gain)))
      return false;
    if (piece.torn > std::max(0.0, allowance_.torn_volume) && !gains(allowance_.gain_to_tear)) return false;
    allowance_.torn_volume -= piece.torn;
    allowance_.volume -= piece.volume;
    return true;
  }

  // Undoing a piece shows what it gains.
  Piece take_back(std::span<const Vertex> cells) {
    Piece piece{cells};
    for (const Vertex cell : cells) {
      Ticks to_home = 0;
      cells_.for_each_arc(cell, [&](Vertex other, Ticks ticks) {
        to_home += homes_[other] == homes_[cell] && labels_[other] != labels_[cell] ? ticks : 0;
      });
      piece.volume += static_cast<double>(cells_.degree(cell));
      piece.price += price(cell, to_home);
      piece.torn += torn_volume(cell);
    }
    for (const Vertex cell : cells) piece.gain -= take(offer(cell, homes_[cell]));
    return piece;
  }

  const PhaseContext& context_;
  const Graph& cells_;
  DirectedModularity plain_;
  const Objective& objective_;
  Allowance& allowance_;
  // By cell. Labels from `first_new_` on are the proposal's own.
  Array<Label> homes_;
  Array<Label> goals_;
  Label first_new_;
  Array<Label> labels_;
  Array<Ticks> cells_in_home_;
  Array<Totals> totals_;
  GraphTotals whole_{};
};

}  // namespace

Adoption adopt_pieces(PhaseContext& context, const Graph& graph, const Grouping& present,
                      const Grouping& proposed, Allowance& allowance) {
  const Executor& executor = context.executor();
  Array<Label> matched = match_labels(executor, graph, present.of, proposed);
  Label labels = present.count;
  for (Label& label : matched) label = label == kNone ? labels++ : label;

  const Contraction cells(context, graph,
                          linked_only(executor, graph, intersect(executor, present, proposed)));
  const Vertex count = cells.graph().slots();
  CellMover mover(
      context, cells.graph(),
      tabulate(executor, count, [&](Vertex cell) { return present.of[cells.member_of(cell)]; }),
      tabulate(executor, count, [&](Vertex cell) { return matched[proposed.of[cells.member_of(cell)]]; }),
      present.count, labels, allowance);
  const double gain = mover.sift();
  const Array<Label> by_cell = mover.take_labels();
  const auto label_of = [&](Vertex v) {
    return graph.degree(v) > 0 ? by_cell[cells.group_of(v)] : present.of[v];
  };
  return {renumber(executor, tabulate(executor, graph.slots(), label_of), labels),
          2 * gain / static_cast<double>(graph.volume())};
}

}  // namespace shoal
