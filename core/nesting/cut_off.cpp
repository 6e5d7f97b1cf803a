#include "core/nesting/cut_off.hpp"

namespace shoal::nesting {
namespace {

class MeetingSearches {
 public:
  MeetingSearches(const Scene& scene, Label parent, Label part)
      : scene_(scene), parent_(parent), part_(part) {}
  MeetingSearches(const MeetingSearches&) = delete;
  MeetingSearches& operator=(const MeetingSearches&) = delete;
  ~MeetingSearches() {
    for (const Visit& visit : visits_) scene_.places[visit.unit] = kNone;
  }

  void start_at(Vertex seed) {
    if (scene_.places[scene_.unit_of(seed)] != kNone) return;
    const auto search = static_cast<std::uint32_t>(searches_.size());
    searches_.push_back({search, kNone, kNone});
    reach(scene_.unit_of(seed), search);
    ++running_;
  }

  std::vector<Array<Vertex>> run(std::size_t members) {
    Array<std::uint32_t> turns(searches_.size());
    std::iota(turns.begin(), turns.end(), 0);
    Array<std::uint32_t> ended;
    while (running_ > 1) {
      std::size_t kept = 0;
      for (const std::uint32_t search : turns) {
        if (searches_[search].joined != search) continue;
        if (running_ == 1 || take_turn(search)) {
          turns[kept++] = search;
        } else {
          ended.push_back(search);
          --running_;
        }
      }
      turns.resize(kept);
    }
    if (ended.empty()) return {};
    std::vector<Array<Vertex>> pieces = pieces_of(ended);
    for (const Array<Vertex>& piece : pieces) members -= piece.size();
    if (members > pieces.back().size()) return pieces;
    // Which search was the last is chance, and which piece stays must not be.
    ended.push_back(root_of(turns[0]));
    while (take_turn(ended.back())) {
    }
    pieces = pieces_of(ended);
    pieces.pop_back();
    return pieces;
  }

 private:
  // So that a hub holds nobody up.
  static constexpr std::size_t kArcsInTurn = 32;

  struct Visit {
    std::uint32_t unit;
    std::uint32_t search;
    // The next in its search's queue.
    std::uint32_t next = kNone;
    // How far the unit's members have been read, and that member's row.
    std::uint32_t member = 0;
    std::uint32_t arc = 0;
  };

  struct Search {
    // Itself, until it meets another.
    std::uint32_t joined;
    // Its queue.
    std::uint32_t first;
    std::uint32_t last;
  };

  std::span<const Vertex> roster_of(const std::uint32_t& unit) const {
    return scene_.circles != nullptr ? scene_.circles->roster(unit) : std::span(&unit, 1);
  }

  std::uint32_t root_of(std::uint32_t search) {
    while (searches_[search].joined != search)
      search = searches_[search].joined = searches_[searches_[search].joined].joined;
    return search;
  }

  void enqueue(Search& search, std::uint32_t first, std::uint32_t last) {
    (search.first == kNone ? search.first : visits_[search.last].next) = first;
    search.last = last;
  }

  void reach(std::uint32_t unit, std::uint32_t search) {
    const auto place = static_cast<std::uint32_t>(visits_.size());
    visits_.push_back({unit, search});
    scene_.places[unit] = place;
    enqueue(searches_[search], place, place);
  }

  void meet(std::uint32_t search, std::uint32_t other) {
    if (other == search) return;
    searches_[other].joined = search;
    enqueue(searches_[search], searches_[other].first, searches_[other].last);
    --running_;
  }

  // False if the search has nowhere left to go.
  bool take_turn(std::uint32_t search) {
    const std::uint32_t place = searches_[search].first;
    const Visit visit = visits_[place];
    const std::span<const Vertex> roster = roster_of(visit.unit);
    const Vertex v = roster[visit.member];
    const auto rest = scene_.unit_of(v) == visit.unit ? scene_.graph.neighbours(v).subspan(visit.arc)
                                                      : std::span<const Vertex>();
    for (const Vertex u : rest.first(std::min(rest.size(), kArcsInTurn))) {
      const std::uint32_t unit = scene_.unit_of(u);
      if (unit == visit.unit || !scene_.is_in(u, parent_, part_)) continue;
      const std::uint32_t reached = scene_.places[unit];
      reached == kNone ? reach(unit, search) : meet(search, root_of(visits_[reached].search));
    }
    Visit& own = visits_[place];
    own.arc = rest.size() > kArcsInTurn ? own.arc + kArcsInTurn : 0;
    if (own.arc == 0 && ++own.member == roster.size()) searches_[search].first = own.next;
    return searches_[search].first != kNone;
  }

  // The largest comes last.
  std::vector<Array<Vertex>> pieces_of(std::span<const std::uint32_t> ended) {
    Array<std::uint32_t> piece_of(searches_.size(), kNone);
    for (std::uint32_t piece = 0; piece < ended.size(); ++piece) piece_of[ended[piece]] = piece;
    std::vector<Array<Vertex>> pieces(ended.size());
    const Executor alone;
    for (const Visit& visit : visits_) {
      const std::uint32_t piece = piece_of[root_of(visit.search)];
      if (piece == kNone) continue;
      if (scene_.circles != nullptr) {
        pieces[piece].append(scene_.circles->members_of(alone, visit.unit));
      } else {
        pieces[piece].push_back(visit.unit);
      }
    }
    for (Array<Vertex>& piece : pieces) std::ranges::sort(piece);
    std::ranges::sort(pieces, {},
                      [](const Array<Vertex>& piece) { return std::pair(piece.size(), piece[0]); });
    return pieces;
  }

  const Scene& scene_;
  Label parent_;
  Label part_;
  Array<Visit> visits_;
  Array<Search> searches_;
  std::size_t running_ = 0;
};

}  // namespace

std::vector<Array<Vertex>> find_cut_off(const Scene& scene, Label parent, Label part, std::size_t members,
                                        std::span<const Vertex> seeds) {
  if (seeds.size() < 2) return {};
  MeetingSearches searches(scene, parent, part);
  for (const Vertex seed : seeds) searches.start_at(seed);
  return searches.run(members);
}

}  // namespace shoal::nesting
