#include "python/bindings.hpp"

namespace shoal::python {
namespace {

// kNoCommunity becomes -1.
std::int64_t whole(std::uint64_t number) { return static_cast<std::int64_t>(number); }

}  // namespace

void Tables::add_step(const StepRecord& record, const NamedEngine& engine) {
  const Step& step = record.step;
  times_.push_back(record.time);
  for (const std::size_t count :
       {record.index, step.vertices, step.edges, step.changed_edges, step.communities,
        step.changes.moved_vertices(), static_cast<std::size_t>(step.abnormal)}) {
    steps_.push_back(whole(count));
  }
  measures_.push_back(step.modularity);
  measures_.push_back(record.update_seconds);
  measures_.push_back(step.quality);
  for (const Event& event : step.changes.events) {
    for (const std::uint64_t field : {std::uint64_t{record.index}, static_cast<std::uint64_t>(event.kind),
                                      event.community, event.other, event.size})
      events_.push_back(whole(field));
  }
  move_steps_.resize(move_steps_.size() + step.changes.moves.size(), whole(record.index));
  add_vertices(engine, step.changes.moves);
}

void Tables::add_vertices(const NamedEngine& engine, const Array<Membership>& members) {
  const std::size_t first = names_.size();
  names_.resize(first + members.size());
  communities_.resize(names_.size());
  for_each_index(engine.executor(), members.size(), [&](std::size_t i) {
    names_[first + i] = engine.vertices().name_of(members[i].vertex);
    communities_[first + i] = whole(members[i].community);
  });
}

void Tables::add_membership(const NamedEngine& engine, bool levels) {
  const Array<Membership> members = engine.by_slot().membership();
  add_vertices(engine, members);
  for (const Grouping& level : levels ? engine.by_slot().find_levels() : std::vector<Grouping>()) {
    levels_.push_back(tabulate(engine.executor(), members.size(),
                               [&](std::size_t i) { return level.of[members[i].vertex]; }));
  }
}

void Tables::close(const NamedEngine& engine, bool wants_numbers) {
  const Executor& executor = engine.executor();
  if (wants_numbers && std::ranges::all_of(names_, Names::is_plain_number)) {
    vertices_ = tabulate(executor, names_.size(), [&](std::size_t i) { return whole(names_[i]); });
    return;
  }
  Array<Name> distinct = names_.copy();
  sort_unique(executor, distinct);
  vertices_ = tabulate(executor, names_.size(), [&](std::size_t i) -> std::int64_t {
    return std::ranges::lower_bound(distinct, names_[i]) - distinct.begin();
  });
  texts_.emplace(distinct.size());
  for_each_index(executor, distinct.size(),
                 [&](std::size_t i) { (*texts_)[i] = engine.names().text(distinct[i]); });
}

nb::dict Tables::to_python() {
  nb::list levels;
  for (Array<Label>& level : levels_) levels.append(to_numpy(std::move(level)));
  nb::dict tables;
  tables["times"] = times_;
  tables["steps"] = to_numpy(std::move(steps_));
  tables["measures"] = to_numpy(std::move(measures_));
  tables["events"] = to_numpy(std::move(events_));
  tables["move_steps"] = to_numpy(std::move(move_steps_));
  tables["vertices"] = to_numpy(std::move(vertices_));
  tables["communities"] = to_numpy(std::move(communities_));
  tables["texts"] = texts_;
  tables["levels"] = levels;
  return tables;
}

}  // namespace shoal::python
