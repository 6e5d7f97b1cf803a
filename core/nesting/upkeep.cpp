#include "core/nesting/upkeep.hpp"

#include "core/nesting/cut_off.hpp"
#include "core/nesting/division.hpp"
#include "core/objectives/directed_modularity.hpp"
#include "core/phases/components.hpp"
#include "parallel/sort.hpp"

namespace shoal::nesting {
namespace {

// Communities that began together would otherwise all be searched again in the same step.
bool is_stale(const Scene& scene, Label parent) {
  const double stagger = 0.75 + 0.5 * 0x1p-64 * static_cast<double>(mix(0, scene.above[parent].id));
  const double share = scene.circles != nullptr ? tuning::kStaleGroupOfCircles : tuning::kStaleInTree;
  return static_cast<double>(scene.sums_above.churn(parent)) >=
         stagger * share * static_cast<double>(scene.sums_above.inner(parent));
}

class Upkeep {
 public:
  Upkeep(PhaseContext& context, const Scene& scene, Label parent, std::span<std::uint32_t> sizes)
      : context_(context),
        executor_(context.executor()),
        scene_(scene),
        labels_(scene.level.labels()),
        parent_(parent),
        size_(scene.above[parent].size),
        sizes_(sizes),
        plain_(context.resolution()),
        objective_(context.objective() != nullptr ? *context.objective() : plain_) {}

  Proposals run(bool has_parts, std::span<const Notice> notices) && {
    if (!has_parts) {
      search(false);
    } else if (scene_.circles == nullptr && size_ <= tuning::kSizeToRejoin * scene_.leaf_size) {
      for (const Vertex v : scene_.above.members_of(executor_, parent_)) assign(v, kNone);
      // Should it grow again, it is due at once.
      scene_.sums_above.churn(parent_) += 2 * scene_.sums_above.inner(parent_);
    } else {
      mend(notices);
    }
    return {std::move(assigned_), static_cast<Label>(new_parts_.size())};
  }

 private:
  using Kind = Notice::Kind;

  struct NewPart {
    std::uint32_t size;
    Ticks within;
  };

  struct Choice {
    // kNone if it is best on its own.
    Label part = kNone;
    double gain = 0;
    Ticks within = 0;
  };

  void mend(std::span<const Notice> notices) {
    const auto of_kind = [&](Kind kind) {
      Array<Vertex> vertices;
      for (const Notice& notice : notices) {
        if (notice.kind == kind) vertices.push_back(notice.vertex);
      }
      return vertices;
    };
    const Array<Vertex> arrivals = of_kind(Kind::kArrival);
    const Array<Vertex> restless = of_kind(Kind::kRestless);
    seeds_ = of_kind(Kind::kSeed);
    scene_.circles != nullptr ? place_circles(arrivals, restless) : place_vertices(arrivals);
    if (is_stale(scene_, parent_)) return search(true);
    for (const Vertex v : of_kind(Kind::kDeparture)) note_leaving(v, scene_.level.former()[v]);
    if (scene_.circles != nullptr) {
      for (const Vertex v : arrivals) {
        if (labels_[v] != scene_.level.former()[v]) note_leaving(v, scene_.level.former()[v]);
      }
    } else {
      for (const Vertex v : restless) reconsider(v);
    }
    reconnect();
    if (scene_.circles != nullptr) {
      for (const std::span<const Vertex> some : {std::span(arrivals), std::span<const Vertex>(seeds_)})
        std::ranges::for_each(some, [&](Vertex v) { release_if_alone(v); });
    }
    const Label part = labels_[scene_.above.any_member(parent_)];
    if (!scene_.is_under_root && part != kNone && size_of(part) == size_) search(false);
  }

  // ---- Proposing

  std::uint32_t& size_of(Label part) {
    return part < sizes_.size() ? sizes_[part] : new_parts_[part - sizes_.size()].size;
  }
  Ticks within(Label part) const {
    return part < sizes_.size() ? scene_.sums.within(part) : new_parts_[part - sizes_.size()].within;
  }
  Label found_part(Ticks within) {
    new_parts_.push_back({0, within});
    return static_cast<Label>(sizes_.size() + new_parts_.size() - 1);
  }

  void assign(Vertex v, Label part) {
    if (labels_[v] == part) return;
    if (labels_[v] != kNone) --size_of(labels_[v]);
    if (part != kNone) ++size_of(part);
    scene_.level.propose(v, part);
    assigned_.push_back(v);
  }

  void note_leaving(Vertex v, Label part) {
    if (part == kNone) return;
    for (const Vertex u : scene_.graph.neighbours(v)) {
      if (scene_.is_in(u, parent_, part)) seeds_.push_back(u);
    }
  }

  // ---- Placing

  // The best part for vertices that are all in `own`, or in none, and what it gains over staying.
  Choice rate(std::span<const Vertex> piece, Label own) {
    std::size_t arcs = 0;
    for (const Vertex v : piece) arcs += scene_.graph.row_size(v);
    RatingMap ratings = context_.open_ratings(0, arcs, sizes_.size() + new_parts_.size());
    Choice best;
    Ticks to_own = 0;
    for (const Vertex v : piece) {
      scene_.graph.for_each_arc(v, [&](Vertex u, Ticks ticks) {
        if (scene_.above.labels()[u] != parent_ ||
            (scene_.circles != nullptr && scene_.unit_of(u) == scene_.unit_of(v)))
          return;
        best.within += u == v ? 2 * ticks : ticks;
        if (labels_[u] == own) to_own += u != v ? ticks : 0;
        if (labels_[u] != own && labels_[u] != kNone) ratings.add(labels_[u], ticks);
      });
    }
    const Totals mover{{.size = static_cast<std::uint32_t>(piece.size())}, best.within};
    const GraphTotals whole{std::max<Ticks>(1, scene_.sums_above.inner(parent_)), 0,
                            scene_.graph.unit_ticks()};
    const auto bond = [&](std::uint32_t size, Ticks volume, Ticks between) {
      return objective_.bond(whole, mover, {{.size = size}, std::max<Ticks>(0, volume)}, between);
    };
    ratings.drain([&](Label part, Ticks ticks) {
      const double gain = bond(size_of(part), within(part), ticks);
      if (gain > best.gain || (gain == best.gain && gain > 0 && part < best.part))
        best = {part, gain, best.within};
    });
    if (own != kNone) best.gain -= bond(size_of(own) - mover.size, within(own) - mover.volume, to_own);
    return best;
  }

  // For vertices that are in no part.
  void place(std::span<const Vertex> piece, bool may_found_part, double price = 0) {
    Choice choice = rate(piece, kNone);
    if (choice.gain < price * static_cast<double>(choice.within)) choice.part = kNone;
    if (choice.part == kNone && !may_found_part) return;
    const Label part = choice.part != kNone ? choice.part : found_part(choice.within);
    for (const Vertex v : piece) assign(v, part);
  }

  template <class Key, class Visit>
  void for_each_run(Array<Vertex> vertices, const Key& key, const Visit& visit) {
    sort_by_key(executor_, vertices, key);
    for (const Vertex *first = vertices.begin(), *end = first; first != vertices.end(); first = end) {
      while (end != vertices.end() && key(*end) == key(*first)) ++end;
      visit(std::span(first, end));
    }
  }

  void place_vertices(std::span<const Vertex> arrivals) {
    const Array<Label>& former = scene_.level.former();
    const auto place_piece = [&](std::span<const Vertex> piece) {
      if (former[piece[0]] == kNone || piece.size() == 1) return;
      // Most of a part that has come here would otherwise end, and so might all below it.
      const bool is_part = 2 * piece.size() > scene_.level[former[piece[0]]].size;
      place(piece, true, is_part ? tuning::kPriceOfEnding : 0);
      seeds_.append(piece);
    };
    for_each_run(
        Array<Vertex>(arrivals), [&](Vertex v) { return former[v] + 1; }, place_piece);
    // One whose neighbours are all new as well waits for them.
    for (const bool is_last_chance : {false, false, true}) {
      for (const Vertex& v : arrivals) {
        if (labels_[v] == kNone) place({&v, 1}, is_last_chance);
      }
    }
  }

  // A circle stays where those are who have stayed in it.
  void place_circles(std::span<const Vertex> arrivals, std::span<const Vertex> restless) {
    Array<Vertex> vertices(arrivals);
    vertices.append(restless);
    Array<Vertex> homeless;
    const auto follow_circle = [&](std::span<const Vertex> some) {
      const Label circle = scene_.unit_of(some[0]);
      const std::span<const Vertex> roster = scene_.circles->roster(circle);
      const auto stayer = std::ranges::find_if(
          roster, [&](Vertex v) { return scene_.unit_of(v) == circle && labels_[v] != kNone; });
      if (stayer == roster.end()) return homeless.push_back(scene_.circles->any_member(circle));
      for (const Vertex v : some) assign(v, labels_[*stayer]);
    };
    for_each_run(
        std::move(vertices), [&](Vertex v) { return scene_.unit_of(v); }, follow_circle);
    for (const Vertex v : homeless) place(scene_.circles->members_of(executor_, scene_.unit_of(v)), false);
  }

  void reconsider(const Vertex& v) {
    const Label own = labels_[v];
    const Choice choice = rate({&v, 1}, own);
    if (choice.part == kNone || choice.gain <= tuning::kPriceInTree * static_cast<double>(choice.within))
      return;
    assign(v, choice.part);
    note_leaving(v, own);
  }

  void reconnect() {
    sort_unique(executor_, seeds_);
    const Array<Vertex> seeds =
        filter<Vertex>(executor_, seeds_, [&](Vertex v) { return labels_[v] != kNone; });
    const Array<Vertex> by_part = sorted(
        executor_, seeds.size(), [&](std::size_t i) { return seeds[i]; },
        [&](Vertex v) { return labels_[v]; });
    if (by_part.size() < 2) return;
    const auto starts =
        run_starts(executor_, by_part.size(), [&](std::size_t i) { return labels_[by_part[i]]; });
    std::vector<std::vector<Array<Vertex>>> pieces(starts.size() - 1);
    for_each_index(executor_, pieces.size(), 1, [&](std::size_t run) {
      const std::span own(by_part.begin() + starts[run], by_part.begin() + starts[run + 1]);
      pieces[run] = find_cut_off(scene_, parent_, labels_[own[0]], size_of(labels_[own[0]]), own);
    });
    // None may join another before that has left.
    std::vector<Array<Vertex>> all;
    for (std::vector<Array<Vertex>>& some : pieces) std::ranges::move(some, std::back_inserter(all));
    for (const Array<Vertex>& piece : all) {
      for (const Vertex v : piece) assign(v, kNone);
    }
    for (const Array<Vertex>& piece : all) place(piece, true);
  }

  // A group of one circle would only be that circle again.
  void release_if_alone(Vertex v) {
    const Label circle = scene_.unit_of(v);
    if (labels_[v] == kNone || size_of(labels_[v]) != (*scene_.circles)[circle].size) return;
    for (const Vertex member : scene_.circles->members_of(executor_, circle)) assign(member, kNone);
  }

  // ---- Searching

  // The connected pieces of a labelling of the members, unless it says next to nothing about them.
  std::optional<Grouping> start_from(const Array<Label>& labels, std::span<const Vertex> members,
                                     const Subgraph& cut, bool is_present) const {
    const Vertex units = cut.graph.slots();
    Array<Label> of_unit(units, kNone);
    for (std::size_t i = 0; i < members.size(); ++i) {
      if (of_unit[cut.unit_of[i]] == kNone) of_unit[cut.unit_of[i]] = labels[members[i]];
    }
    if (2 * std::ranges::count(of_unit, kNone) > std::ssize(of_unit)) return std::nullopt;
    Array<Label> used = of_unit.copy();
    sort_unique(executor_, used);
    Array<std::uint32_t> sizes(used.size(), 0);
    for (Label& label : of_unit) {
      if (label == kNone) continue;
      label = static_cast<Label>(std::ranges::lower_bound(used, label) - used.begin());
      ++sizes[label];
    }
    if (!is_present && std::ranges::max(sizes) > tuning::kMostOfOnePart * units) return std::nullopt;
    Grouping pieces = connected_pieces(executor_, cut.graph, of_unit, static_cast<Label>(used.size()));
    return complete(executor_, cut.graph, std::move(pieces.of), pieces.count);
  }

  // A community that is new here may have been one before: at this level, or as a part of one.
  std::optional<Grouping> find_parts(std::span<const Vertex> members, const Subgraph& cut, bool has_parts) {
    if (!scene_.is_under_root && !has_parts && cut.graph.slots() <= scene_.leaf_size) return std::nullopt;
    std::optional<Grouping> start =
        start_from(has_parts ? labels_ : scene_.level.former(), members, cut, has_parts);
    if (!start && scene_.below != nullptr) start = start_from(scene_.below->former(), members, cut, false);
    const double changed = static_cast<double>(scene_.sums_above.churn(parent_)) /
                           static_cast<double>(scene_.sums_above.inner(parent_) + 1);
    // Circles take no parts along, so moving one costs users little.
    const double share =
        has_parts && scene_.circles == nullptr ? tuning::kTornPerChurn * changed + scene_.batch_share : 1;
    std::optional<Grouping> parts =
        divide(context_, cut.graph, std::move(start), share * static_cast<double>(cut.graph.volume()));
    if (scene_.circles == nullptr) return parts;
    if (scene_.is_under_root)
      return parts ? std::move(parts)
                   : connected_pieces(executor_, cut.graph, Array<Label>(cut.graph.slots(), 0), 1);
    const double least_lead = has_parts ? tuning::kLeadOverChance / 2 : tuning::kLeadOverChance;
    return parts && lead_over_chance(context_, cut.graph, *parts) >= least_lead ? std::move(parts)
                                                                                : std::nullopt;
  }

  void search(bool has_parts) {
    const Array<Vertex> members = scene_.above.members_of(executor_, parent_);
    const Subgraph cut = cut_out(executor_, scene_, parent_, members);
    context_.skip_to_draw(mix(scene_.above[parent_].id, members.size()));
    const std::optional<Grouping> parts = find_parts(members, cut, has_parts);
    // One that is only too small is due as soon as it is not.
    if (parts || cut.graph.slots() > scene_.leaf_size || scene_.circles != nullptr)
      scene_.sums_above.churn(parent_) = 0;
    Array<Label> label_of(parts ? parts->count : 0, 0);
    for (const Label part : parts ? std::span<const Label>(parts->of) : std::span<const Label>())
      ++label_of[part];
    for (Label& label : label_of) label = scene_.circles != nullptr && label == 1 ? kNone : found_part(0);
    for (std::size_t i = 0; i < members.size(); ++i)
      assign(members[i], parts ? label_of[parts->of[cut.unit_of[i]]] : kNone);
  }

  PhaseContext& context_;
  const Executor& executor_;
  const Scene& scene_;
  const Array<Label>& labels_;
  Label parent_;
  std::uint32_t size_;
  std::span<std::uint32_t> sizes_;
  DirectedModularity plain_;
  const Objective& objective_;
  Array<NewPart> new_parts_;
  Array<Vertex> assigned_;
  Array<Vertex> seeds_;
};

}  // namespace

bool is_due_for_division(const Scene& scene, Label parent) {
  const std::uint32_t size = scene.above[parent].size;
  const bool is_quickly_searched = scene.circles == nullptr && size <= tuning::kAlwaysSearched;
  return size > scene.leaf_size && (is_quickly_searched || is_stale(scene, parent));
}

Proposals keep_up(PhaseContext& context, const Scene& scene, Label parent, bool has_parts,
                  std::span<const Notice> notices, std::span<std::uint32_t> sizes) {
  return Upkeep(context, scene, parent, sizes).run(has_parts, notices);
}

}  // namespace shoal::nesting
