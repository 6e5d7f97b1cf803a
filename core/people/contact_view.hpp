// Whom each vertex is in touch with, as its profile and its exposure count it.
#pragma once

#include <array>
#include <cmath>

#include "core/confirm/tie_history.hpp"
#include "core/graph/graph.hpp"

namespace shoal {

// A vertex with more than this many times the mean number of contacts is a service number.
inline constexpr std::size_t kServiceFactor = 20;

inline bool is_service(const Graph& graph, std::size_t contacts) {
  return contacts * graph.vertex_count() > kServiceFactor * 2 * graph.edge_count();
}

class ContactView {
 public:
  // A confirmed change takes edges out of the graph, though the calls were made. So with a history, its ties
  // count instead, but for those of `hidden`, which must ascend.
  explicit ContactView(const Graph& graph, const confirm::TieHistory* history = nullptr,
                       Array<Vertex> hidden = {})
      : graph_(graph), history_(history), hidden_(std::move(hidden)) {
    for (std::size_t age = 0; age < worth_.size(); ++age)
      worth_[age] = std::exp2(-static_cast<double>(age) / kHalfLifeOfEvidence);
  }

  const Graph& graph() const { return graph_; }
  Vertex slots() const { return std::max(graph_.slots(), history_ != nullptr ? history_->slots() : 0); }
  // It is in the graph, or has only ties that have ended.
  bool knows(Vertex v) const {
    return graph_.present(v) || (history_ != nullptr && !history_->ties_of(v).empty() && !is_hidden(v));
  }

  // Calls visit(partner, weight, evidence), by partner. A self-loop is no contact. The evidence of belonging
  // together is the weight, or where the days in touch are known, those, and the recent ones most.
  template <class Visit>
  [[gnu::always_inline]] void for_each(Vertex v, const Visit& visit) const {
    if (history_ != nullptr) return for_each_tie(v, visit);
    if (v >= graph_.slots()) return;
    const double unit = graph_.traits().unit();
    const std::span<const Vertex> partners = graph_.neighbours(v);
    for (std::uint32_t at = 0; at < partners.size(); ++at) {
      const double weight = unit == 1 ? graph_.weight_at(v, at) : graph_.weight_at(v, at) / unit;
      if (partners[at] != v) visit(partners[at], weight, weight);
    }
  }

  // There are no more than this.
  std::size_t most_contacts(Vertex v) const {
    return history_ != nullptr ? history_->ties_of(v).size() : graph_.row_size(v);
  }

  // Asks ahead for the entries of a vertex's partners.
  template <class T>
  void prefetch_partners(Vertex v, const T* by_slot) const {
    if (history_ != nullptr) {
      for (const confirm::Tie& tie : history_->ties_of(v)) prefetch_line(by_slot + tie.partner());
    } else if (v < graph_.slots()) {
      for (const Vertex partner : graph_.neighbours(v)) prefetch_line(by_slot + partner);
    }
  }

  // As much evidence as a usual contact gives.
  double usual_evidence(const Executor& executor) const {
    const std::size_t pairs = graph_.arc_count() - graph_.edge_count();
    if (history_ != nullptr || pairs == 0) return 1;
    Ticks volume = graph_.volume();
    if (pairs < graph_.edge_count())
      volume -= 2 * sum(executor, graph_.slots(), [&](Vertex v) { return loop_ticks(v); });
    return volume > 0 ? static_cast<double>(volume) / graph_.unit_ticks() / 2 / static_cast<double>(pairs)
                      : 1;
  }

 private:
  // In days. Most of those who are misplaced have moved lately.
  static constexpr double kHalfLifeOfEvidence = 4;

  Ticks loop_ticks(Vertex v) const {
    const double weight = graph_.weight(v, v);
    return weight > 0 ? graph_.scale()(weight) : 0;
  }

  bool is_hidden(Vertex v) const { return std::ranges::binary_search(hidden_, v); }

  template <class Visit>
  [[gnu::always_inline]] void for_each_tie(Vertex v, const Visit& visit) const {
    for (const confirm::Tie& tie : history_->ties_of(v)) {
      const double weight = history_->weight_of(tie);
      if (weight == 0 || tie.partner() == v || is_hidden(tie.partner())) continue;
      double evidence = 0;
      confirm::for_each_day(history_->days_of(tie),
                            [&](int age) { evidence += worth_[static_cast<std::size_t>(age)]; });
      visit(tie.partner(), weight, evidence);
    }
  }

  const Graph& graph_;
  const confirm::TieHistory* history_;
  Array<Vertex> hidden_;
  // Of a day in touch, by its age.
  std::array<double, confirm::kDaysKept> worth_{};
};

}  // namespace shoal
