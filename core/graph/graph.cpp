// Building and measuring a graph. Changing one is in apply.cpp and absorb.cpp.
#include "core/graph/graph.hpp"

#include <cmath>
#include <utility>

#include "core/graph/row_merge.hpp"

namespace shoal {
namespace {

// The volume stays below 2^52, so that any sum of ticks is exact in a double too. With fractional
// weights it also stays above 2^44, which keeps rounding out of the digits that are reported.
constexpr double kLargestVolume = 0x1p52;
constexpr double kSmallestFractionalVolume = 0x1p44;
constexpr int kFreshVolumeExponent = 47;

}  // namespace

Graph::Graph(const Executor& executor, Array<Row> rows, ArcStore arcs)
    : rows_(std::move(rows)),
      degrees_(rows_.size()),
      declared_(filled<std::uint8_t>(executor, rows_.size(), 0)),
      arcs_(std::move(arcs)) {
  if (arcs_.kind() > WeightKind::kSmallWhole) choose_scale(executor);
  recount(executor);
  if (!scale_suits(arcs_.kind(), static_cast<double>(volume()))) rescale(executor);
}

Graph::Graph(const Executor& executor, Array<Row> rows, ArcStore arcs, Array<Ticks> degrees,
             std::size_t loops)
    : rows_(std::move(rows)),
      degrees_(std::move(degrees)),
      declared_(filled<std::uint8_t>(executor, rows_.size(), 0)),
      arcs_(std::move(arcs)),
      counts_(sum(executor, slots(), [&](Vertex v) {
        return Counts{present(v) ? 1U : 0U, rows_[v].size, 0, degrees_[v]};
      })) {
  counts_.loops = loops;
}

void Graph::add_slots_up_to(Vertex slots) {
  if (slots <= this->slots()) return;
  degrees_.resize(slots, 0);
  declared_.resize(slots, 0);
  rows_.resize(slots, Row{});
}

void Graph::rescale(const Executor& executor) {
  choose_scale(executor);
  recount(executor);
}

double Graph::weight(Vertex u, Vertex v) const {
  if (u >= slots()) return 0;
  const std::span<const Vertex> row = neighbours(u);
  const std::uint32_t position = count_below(row.data(), rows_[u].size, v);
  return position < row.size() && row[position] == v ? weight_at(u, position) : 0;
}

bool Graph::scale_suits(WeightKind kind, double volume) const {
  const bool exact = kind != WeightKind::kFractional && scale_.exponent() == 0;
  return volume < kLargestVolume && (exact || volume == 0 || volume >= kSmallestFractionalVolume);
}

void Graph::choose_scale(const Executor& executor) {
  const long double total = sum(executor, slots(), [&](Vertex v) {
    long double degree = 0;
    for (std::uint32_t at = 0; at < rows_[v].size; ++at) {
      degree += weight_at(v, at) * (neighbours(v)[at] == v ? 2.0L : 1.0L);
    }
    return degree;
  });
  if (total == 0 || (arcs_.kind() != WeightKind::kFractional && total < kLargestVolume)) {
    scale_ = TickScale();
    return;
  }
  // Only the wide kinds are read through the scale.
  arcs_.widen(executor, WeightKind::kLargeWhole);
  scale_ = TickScale(kFreshVolumeExponent - std::ilogb(total));
}

void Graph::recount(const Executor& executor) {
  const auto count_row = [&](Vertex v) {
    Ticks degree = 0;
    Ticks loop = 0;
    for_each_arc(v, [&](Vertex neighbour, Ticks ticks) {
      degree += ticks;
      loop += neighbour == v ? ticks : 0;
    });
    degrees_[v] = degree + loop;
    return Counts{present(v) ? 1U : 0U, rows_[v].size, loop > 0 ? 1U : 0U, degree + loop};
  };
  counts_ = reduce(executor, slots(), kMediumGrain, count_row, std::plus<>{});
}

void Graph::declare(std::span<const Vertex> vertices) {
  ever_declared_ = ever_declared_ || !vertices.empty();
  for (const Vertex v : vertices) {
    counts_.vertices += present(v) ? 0 : 1;
    declared_[v] = 1;
  }
}

void Graph::shift_weights(const Executor& executor, int exponent) {
  arcs_.widen(executor, WeightKind::kFractional);
  for_each_index(executor, slots(), kMediumGrain, [&](Vertex v) {
    for (std::uint32_t at = 0; at < rows_[v].size; ++at) {
      const double shifted = std::ldexp(weight_at(v, at), exponent);
      arcs_.set(rows_[v].offset + at, neighbours(v)[at],
                std::max(shifted, std::numeric_limits<double>::min()));
    }
  });
  scale_ = TickScale(counts_.arcs == 0 ? 0 : scale_.exponent() - exponent);
  recount(executor);
}

void Graph::sort_rows(const Executor& executor) {
  for_each_range(executor, slots(), kMediumGrain, [&](Range range) {
    std::vector<std::pair<Vertex, double>> arcs;
    for (auto v = static_cast<Vertex>(range.begin); v < range.end; ++v) {
      if (std::ranges::is_sorted(neighbours(v))) continue;
      arcs.clear();
      for (std::uint32_t at = 0; at < rows_[v].size; ++at)
        arcs.emplace_back(neighbours(v)[at], weight_at(v, at));
      std::ranges::sort(arcs);
      for (std::size_t at = 0; at < arcs.size(); ++at)
        arcs_.set(rows_[v].offset + at, arcs[at].first, arcs[at].second);
    }
  });
}

}  // namespace shoal
