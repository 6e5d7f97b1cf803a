#include "analysis/history/remaking.hpp"

#include <map>

#include "analysis/history/roster.hpp"
#include "analysis/history/rows.hpp"
#include "io/results/columns.hpp"
#include "io/results/lines.hpp"
#include "io/text/csv.hpp"

namespace shoal {
namespace {

class TableMaker {
 public:
  explicit TableMaker(History& history) : history_(history), roster_(history) {
    for (File& file : files_.items) file = File::open_temporary();
    files_[Growing::kMoves].append(kMovesHeader);
    files_[Growing::kEvents].append(kEventsHeader);
    files_[Growing::kCommunities].append(kCommunitiesHeader);
  }

  std::vector<ResultTable> make() {
    const ResultTable& events = history_.table(Growing::kEvents);
    events_ = events.gather<EventRow>(
        events.rows(), [](const ResultRow& row, auto& out) { out.push_back(EventRow::of(row)); });
    history_.table(Growing::kMoves).for_each_row([&](const ResultRow& row) {
      if (history_.position_of(row) < position_) row.fail();
      while (position_ < history_.position_of(row)) end_step();
      moves_.push_back({history_.name_in(row, 1), row.community(2)});
    });
    while (position_ < history_.steps().size()) end_step();
    std::vector<ResultTable> tables;
    tables.reserve(files_.items.size());
    for (File& file : files_.items)
      tables.emplace_back(history_.executor(), std::move(file), history_.folder().string());
    return tables;
  }

 private:
  struct Passing {
    std::size_t joiners = 0;
    std::size_t leavers = 0;
  };

  void end_step() {
    const StepRow& step = history_.steps()[position_++];
    std::string time;
    append_csv_field(time, step.time);
    add_events(step.index, time);
    LineWriter out;
    for (const auto& [id, passing] : add_moves(step.index)) {
      const std::size_t size = sizes_[id] += passing.joiners - passing.leavers;
      out.number(step.index)
          .verbatim(time)
          .number(id)
          .number(size)
          .number(passing.joiners)
          .number(passing.leavers)
          .verbatim(",")
          .end_line();
      if (size == 0) sizes_.erase(id);
    }
    files_[Growing::kCommunities].append(out.text());
  }

  void add_events(std::size_t step, std::string_view time) {
    LineWriter out;
    for (; next_event_ < events_.size() && events_[next_event_].step <= step; ++next_event_) {
      const EventRow& event = events_[next_event_];
      out.number(step)
          .verbatim(name_of(event.kind))
          .number(event.community)
          .community(event.other)
          .number(event.size)
          .verbatim(time);
      (event.other == kNoCommunity ? out.verbatim("") : out.number(sizes_[event.other])).end_line();
    }
    files_[Growing::kEvents].append(out.text());
  }

  std::map<CommunityId, Passing> add_moves(std::size_t step) {
    std::map<CommunityId, Passing> passed;
    LineWriter out;
    Array<Membership> former;
    const auto on_move = [&](Vertex v, Roster::Communities before, Roster::Communities after) {
      former.clear();
      for (const CommunityId id : before) {
        former.push_back({v, id});
        if (std::ranges::count(after, id) == 0) ++passed[id].leavers;
      }
      if (before.empty()) former.push_back({v, kNoCommunity});
      for (const CommunityId id : after.empty() ? Roster::Communities(&kNoCommunity, 1) : after) {
        if (id != kNoCommunity && std::ranges::count(before, id) == 0) ++passed[id].joiners;
        out.number(step)
            .vertex({history_.names(), roster_.vertices().names()}, v, history_.guards_ids())
            .community(id)
            .communities(former)
            .end_line();
      }
    };
    roster_.apply(std::exchange(moves_, {}), on_move);
    files_[Growing::kMoves].append(out.text());
    return passed;
  }

  History& history_;
  Roster roster_;
  ByTable<File> files_;
  std::size_t position_ = 0;
  Array<Roster::Entry> moves_;
  Array<EventRow> events_;
  std::size_t next_event_ = 0;
  std::unordered_map<CommunityId, std::size_t> sizes_;
};

void for_keys_of(History& history, Growing table, const ResultRow& row, FunctionRef<void(RowKey)> add) {
  const auto add_community = [&](CommunityId id) { add(key_of_community(id)); };
  if (table == Growing::kMoves) add(key_of_vertex(history.names(), history.name_in(row, 1)));
  if (table != Growing::kMoves) add_community(row.whole(2));
  if (table == Growing::kMoves) row.for_each_community(2, add_community);
  if (table == Growing::kCommunities && history.is_nested())
    row.for_each_community(kParentColumn, add_community);
  if (table != Growing::kCommunities) row.for_each_community(3, add_community);
}

}  // namespace

std::vector<ResultTable> remake_tables(History& history) { return TableMaker(history).make(); }

File remake_index(History& history) {
  struct Found {
    std::size_t position;
    std::uint64_t offset;
    RowKey key;
  };
  std::vector<ByTable<IndexedRows>> steps(history.steps().size());
  ByTable<std::uint64_t> starts;
  for (const Growing which : kGrowingTables) {
    const ResultTable& table = history.table(which);
    std::size_t position = 0;
    std::uint64_t start = starts[which] = table.rows().begin;
    const auto parse = [&](const ResultRow& row, Array<Found>& out) {
      for_keys_of(history, which, row, [&](RowKey key) {
        out.push_back({history.position_of(row), row.offset(), key});
      });
    };
    table.scan<Found>(table.rows(), parse, [&](std::span<const Found> part) {
      for (const Found& found : part) {
        if (found.position < position) table.fail(found.offset);
        for (; position < found.position; ++position) start = steps[position][which].end = found.offset;
        steps[position][which].entries.push_back(found.key + (found.offset - start));
      }
    });
    for (; position < steps.size(); ++position) steps[position][which].end = table.rows().end;
  }
  File file = File::open_temporary();
  const TextSink write = [&](std::string_view bytes) { file.append(bytes); };
  write_index_header(starts, write);
  for (const ByTable<IndexedRows>& step : steps) write_index_step(history.executor(), step, write);
  return file;
}

}  // namespace shoal
