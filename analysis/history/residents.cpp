#include "analysis/history/residents.hpp"

#include "analysis/history/roster.hpp"
#include "io/text/leading_digits.hpp"
#include "parallel/atomics.hpp"
#include "parallel/sort.hpp"

namespace shoal {
namespace {

// A hash table that all threads write to. A resident is its own cell, so that a move is one cache miss.
class ResidentTable {
 public:
  explicit ResidentTable(const Executor& executor) : executor_(executor) {}

  void reserve(std::size_t count) {
    if (5 * count < 4 * cells_.size()) return;
    const Array<Resident> held = std::exchange(
        cells_, filled(executor_, count + count / 2 + 16, Resident{kNoName, kNoCommunity, kNoCommunity}));
    for_each_index(executor_, held.size(), [&](std::size_t i) {
      if (held[i].vertex == kNoName) return;
      Resident* cell = find(held[i].vertex, home(held[i].vertex), true).first;
      cell->community = held[i].community;
      cell->former = held[i].former;
    });
  }

  std::size_t size() const { return size_; }
  std::span<Resident> cells() { return cells_; }

  // Sets a field of one vertex after another, on one thread. Each waits for a few more, while its cell is
  // fetched.
  class Assigner {
   public:
    // A vertex that is not there is added or passed over.
    Assigner(ResidentTable& table, CommunityId Resident::*field, bool adds)
        : table_(table), field_(field), adds_(adds) {}

    [[gnu::always_inline]] void assign(Roster::Entry entry) {
      const std::size_t home = table_.home(entry.vertex);
      prefetch_line(&table_.cells_[home]);
      prefetch_line(&table_.cells_[std::min(home + 2, table_.cells_.size() - 1)]);
      Waiting& place = waiting_[count_ % waiting_.size()];
      if (count_++ >= waiting_.size()) carry_out(place);
      place = {entry, home};
    }

    void finish() {
      for (const Waiting& last : std::span(waiting_).first(std::min(count_, waiting_.size())))
        carry_out(last);
      atomics::add(table_.size_, added_);
    }

   private:
    struct Waiting {
      Roster::Entry entry;
      std::size_t home;
    };

    [[gnu::always_inline]] void carry_out(const Waiting& one) {
      const auto [cell, is_new] = table_.find(one.entry.vertex, one.home, adds_);
      added_ += is_new ? 1 : 0;
      if (cell != nullptr) atomics::store(cell->*field_, one.entry.community);
    }

    ResidentTable& table_;
    CommunityId Resident::*field_;
    bool adds_;
    std::array<Waiting, 16> waiting_{};
    std::size_t count_ = 0;
    std::size_t added_ = 0;
  };

 private:
  std::size_t home(Name vertex) const {
    __extension__ using Wide = unsigned __int128;
    return static_cast<std::size_t>(Wide{mix(vertex)} * cells_.size() >> 64);
  }

  // Null also if the table is full, which takes a folder whose files do not agree.
  [[gnu::always_inline]] std::pair<Resident*, bool> find(Name vertex, std::size_t at, bool adds) {
    for (std::size_t tries = cells_.size(); tries > 0; --tries, at = at + 1 == cells_.size() ? 0 : at + 1) {
      Name held = atomics::load(cells_[at].vertex);
      if (held == kNoName && !adds) break;
      if (held == kNoName) held = atomics::exchange_if(cells_[at].vertex, kNoName, vertex);
      if (held == kNoName || held == vertex) return {&cells_[at], held == kNoName};
    }
    return {nullptr, false};
  }

  Executor executor_;
  Array<Resident> cells_;
  std::size_t size_ = 0;
};

// Where a vertex's community is read: in the order of their columns, from 1.
enum class Source : std::uint8_t { kMembership, kMoves, kPrevious };

// No row of numbers is read further than this without a look at where the text ends.
constexpr std::ptrdiff_t kNumericReach = 80;

[[gnu::always_inline]] inline const char* read_community(const char* at, CommunityId& id) {
  const Digits digits = leading_digits(at);
  id = digits.length == 0 ? kNoCommunity : digits.value;
  return at + digits.length;
}

// Returns where the next row starts, or null unless this one has just the usual columns, and only numbers.
[[gnu::always_inline]] inline const char* read_numeric_row(const char* at, Source source,
                                                           Roster::Entry& entry) {
  if (source != Source::kMembership) {
    at += digits_in_word(at).length;
    if (*at++ != ',') return nullptr;
  }
  at = read_number_id(at, entry.vertex);
  if (at == nullptr || *at++ != ',') return nullptr;
  at = read_community(at, entry.community);
  if (source != Source::kMembership) {
    if (*at++ != ',') return nullptr;
    CommunityId previous = 0;
    at = read_community(at, previous);
    if (source == Source::kPrevious) entry.community = previous;
  }
  return *at == '\n' ? at + 1 : nullptr;
}

class ResidentFinder {
 public:
  explicit ResidentFinder(History& history)
      : history_(history), membership_(history.closing("membership.csv")), table_(history.executor()) {}

  Array<Resident> find(std::size_t earlier, std::size_t later) {
    const std::size_t all = history_.steps().size();
    const bool starts_at_end =
        membership_.rows().end + bytes_between(later + 1, all) < bytes_between(0, later + 1);
    table_.reserve(history_.steps()[later].vertices / 8 * 9);
    if (starts_at_end) {
      table_.reserve(history_.steps().back().vertices);
      take(membership_, membership_.rows(), Source::kMembership, &Resident::community);
    }
    for (std::size_t position = all - 1; starts_at_end && position > later; --position)
      take_step(position, Source::kPrevious, &Resident::community);
    for (std::size_t position = 0; !starts_at_end && position <= later; ++position) {
      take_step(position, Source::kMoves, &Resident::community);
      if (position == earlier) make_present_former();
    }
    if (starts_at_end && bytes_between(0, earlier + 1) < bytes_between(earlier + 1, later + 1)) {
      for (std::size_t position = 0; position <= earlier; ++position)
        take_step(position, Source::kMoves, &Resident::former);
    } else if (starts_at_end) {
      make_present_former();
      for (std::size_t position = later; position > earlier; --position)
        take_step(position, Source::kPrevious, &Resident::former);
    }
    const std::span<const Resident> cells = table_.cells();
    const auto present = select(history_.executor(), cells.size(),
                                [&](std::size_t i) { return cells[i].community != kNoCommunity; });
    return sorted(
        history_.executor(), present.size(), [&](std::size_t i) { return cells[present[i]]; },
        [](const Resident& any) { return any.community; });
  }

 private:
  std::uint64_t bytes_between(std::size_t first, std::size_t end) const {
    const Stretch stretch = history_.stretch(Growing::kMoves, first, end);
    return stretch.end - stretch.begin;
  }

  void make_present_former() {
    const std::span<Resident> cells = table_.cells();
    for_each_index(history_.executor(), cells.size(),
                   [&](std::size_t i) { cells[i].former = cells[i].community; });
  }

  void take_step(std::size_t position, Source source, CommunityId Resident::*field) {
    const StepRow& step = history_.steps()[position];
    if (field == &Resident::community)
      table_.reserve(table_.size() + (position == 0 ? step.vertices : step.moved));
    const ResultTable& moves = history_.table(Growing::kMoves);
    take(moves, history_.stretch(Growing::kMoves, position, position + 1), source, field);
  }

  // Only those who are present at the later step need a former community.
  void take(const ResultTable& table, Stretch stretch, Source source, CommunityId Resident::*field) {
    table.for_each_piece(stretch, [&](ResultTable::Piece piece) {
      ResidentTable::Assigner assigner(table_, field, field == &Resident::community);
      Tokenizer records(piece.text, ',');
      for (const char *at = piece.text.data(), *end = at + piece.text.size(); at != end;) {
        Roster::Entry entry{};
        const char* next = end - at >= kNumericReach ? read_numeric_row(at, source, entry) : nullptr;
        if (next == nullptr) {
          records.skip(static_cast<std::size_t>(at - records.position()), 0);
          records.next();
          const ResultRow row(table, records.fields(),
                              piece.offset + static_cast<std::uint64_t>(at - piece.text.data()));
          entry = {history_.name_in(row, source == Source::kMembership ? 0 : 1),
                   row.community(1 + static_cast<std::size_t>(source))};
          next = records.position();
        }
        assigner.assign(entry);
        at = next;
      }
      assigner.finish();
    });
  }

  History& history_;
  ResultTable membership_;
  ResidentTable table_;
};

// A vertex then has several rows in a step, so the steps are gone through from the first.
Array<Resident> list_with_overlap(History& history, std::size_t earlier, std::size_t later) {
  Roster roster(history);
  std::vector<std::vector<CommunityId>> before;
  for (std::size_t position = 0; position <= later; ++position) {
    roster.advance();
    for (Vertex v = 0; position == earlier && v < roster.vertex_count(); ++v)
      before.emplace_back(roster.communities_of(v).begin(), roster.communities_of(v).end());
  }
  before.resize(roster.vertex_count());
  Array<Resident> residents;
  for (Vertex v = 0; v < roster.vertex_count(); ++v) {
    const CommunityId first = before[v].empty() ? kNoCommunity : before[v][0];
    for (const CommunityId id : roster.communities_of(v))
      residents.push_back(
          {roster.vertices().name_of(v), id, std::ranges::count(before[v], id) > 0 ? id : first});
  }
  sort_by_key(history.executor(), residents, [](const Resident& any) { return any.community; });
  return residents;
}

}  // namespace

Array<Resident> list_residents(History& history, std::size_t earlier, std::size_t later) {
  return history.may_overlap() ? list_with_overlap(history, earlier, later)
                               : ResidentFinder(history).find(earlier, later);
}

}  // namespace shoal
