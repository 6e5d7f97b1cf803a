#include <array>
#include <charconv>
#include <unordered_map>

#include "core/tracking/dirty.hpp"
#include "run/embedding.hpp"
#include "run/people/people.hpp"
#include "run/version.hpp"
#include "shoal/shoal.hpp"

namespace shoal {
namespace {

// By Edit::Kind.
constexpr std::array kOps{Op::kAddWeight, Op::kTakeWeight, Op::kRemoveEdge, Op::kAddVertex,
                          Op::kRemoveVertex};

NamedValues method_of(const Options& options) {
  NamedValues values{{"--algorithm", options.algorithm},
                     {"--seed", std::to_string(options.seed)},
                     {"--deterministic", options.deterministic ? "true" : "false"}};
  for (const auto& [name, value] : options.parameters) values.emplace_back("--" + name, value);
  if (options.parameters.contains("bipartite"))
    throw OptionError(
        "numbers cannot be kept apart; give the two sides different ids, and the objective bipartite");
  return values;
}

AssignmentSource source_of(const std::vector<Assignment>& assignments) {
  if (assignments.empty()) return {};
  return [&assignments](Names& names) {
    Assignments given;
    std::unordered_map<CommunityId, Label> labels;
    for (const auto& [vertex, community] : assignments) {
      const auto [entry, is_new] = labels.try_emplace(community, given.count);
      if (is_new) given.ids.push_back(Assignments::id_from(community));
      given.count += is_new ? 1 : 0;
      given.vertices.push_back(names.code_of_number(vertex));
      given.labels.push_back(entry->second);
    }
    return given;
  };
}

VertexId id_named(const NamedEngine& engine, Name name) {
  if (Names::is_plain_number(name)) return name;
  const std::string text = engine.names().text(name);
  VertexId id = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), id).ptr != text.data() + text.size()) {
    throw InputError("this state has ids that are not whole numbers from 0; load it from Python");
  }
  return id;
}

VertexId id_of(const NamedEngine& engine, Vertex v) { return id_named(engine, engine.vertices().name_of(v)); }

StepOrTime step_or_time(Stamp stamp) {
  if (stamp == kNoStamp) return {};
  if (is_time(stamp)) return Time(std::chrono::microseconds(stamp));
  return std::size_t{step_of(stamp)};
}

std::vector<Assignment> assignments_of(const NamedEngine& engine, const Array<Membership>& members) {
  std::vector<Assignment> assignments(members.size());
  for_each_index(engine.executor(), members.size(), [&](std::size_t i) {
    assignments[i] = {id_of(engine, members[i].vertex), members[i].community};
  });
  return assignments;
}

std::vector<ConfirmedChange> changes_of(const NamedEngine& engine, std::span<const ConfirmedRow> rows) {
  const auto id = [&](Vertex v) { return v == kNone ? std::nullopt : std::optional(id_of(engine, v)); };
  std::vector<ConfirmedChange> changes;
  for (const ConfirmedRow& row : rows) {
    changes.push_back({row.kind, id(row.vertex), id(row.old_number), row.community, row.other,
                       Time(std::chrono::microseconds(row.since)), row.evidence});
  }
  return changes;
}

StepResult result_of(const NamedEngine& engine, const StepRecord& record) {
  const Step& step = record.step;
  const MembershipChanges& changes = step.changes;
  std::vector<CommunityId> previous(changes.moves.size());
  for_each_index(engine.executor(), previous.size(),
                 [&](std::size_t i) { previous[i] = changes.former_of(i)[0].community; });
  const Array<CommunityId> ended = list_ended(engine.executor(), changes.events);
  return {record.index,
          step.vertices,
          step.edges,
          step.changed_edges,
          step.communities,
          step.modularity,
          record.update_seconds,
          step.abnormal,
          assignments_of(engine, step.changes.moves),
          {step.changes.events.begin(), step.changes.events.end()},
          step.quality,
          std::move(previous),
          {changes.other_sizes.begin(), changes.other_sizes.end()},
          {step.dirty.begin(), step.dirty.end()},
          {ended.begin(), ended.end()}};
}

}  // namespace

struct Tracker::State {
  std::unique_ptr<Embedded> embedded;
  std::vector<ConfirmedChange> confirmed = {};
};

std::string_view version() { return kVersion; }

Tracker::Tracker(const Options& options)
    : Tracker(std::make_unique<State>(State{std::make_unique<Embedded>(
          method_of(options), options.threads,
          TrackerStart{source_of(options.initial), options.keep_initial, source_of(options.fixed)})})) {}
Tracker::Tracker(std::unique_ptr<State> state) : state_(std::move(state)) {}
Tracker::Tracker(Tracker&& other) noexcept = default;
Tracker& Tracker::operator=(Tracker&& other) noexcept = default;
Tracker::~Tracker() = default;

StepResult Tracker::update(std::span<const Edit> edits) {
  NamedEngine& engine = state_->embedded->engine();
  const auto row = [&](std::size_t i) {
    const Op op = kOps.at(static_cast<std::size_t>(edits[i].kind));
    const Name u = engine.names().code_of_number(edits[i].u);
    return make_row(op, u, is_vertex_op(op) ? u : engine.names().code_of_number(edits[i].v), edits[i].weight);
  };
  StepResult result;
  engine.executor().host([&] {
    result =
        result_of(engine, state_->embedded->update(tabulate(engine.executor(), edits.size(), row),
                                                   [&](Name name) { return engine.names().text(name); }));
  });
  return result;
}

StepResult Tracker::advance(std::span<const TimedRow> rows, std::optional<Time> until) {
  NamedEngine& engine = state_->embedded->engine();
  const auto row = [&](std::size_t i) {
    return make_row(Op::kAddWeight, engine.names().code_of_number(rows[i].u),
                    engine.names().code_of_number(rows[i].v), rows[i].weight,
                    rows[i].time.time_since_epoch().count());
  };
  StepResult result;
  engine.executor().host([&] {
    const StepRecord record =
        state_->embedded->advance(tabulate(engine.executor(), rows.size(), row),
                                  until ? std::optional(until->time_since_epoch().count()) : std::nullopt);
    state_->confirmed = changes_of(engine, record.confirmed);
    result = result_of(engine, record);
  });
  return result;
}

std::vector<std::string> Tracker::warnings() const {
  return state_->embedded->engine().executor().warnings();
}

std::vector<ConfirmedChange> Tracker::confirmed() const { return state_->confirmed; }

std::vector<Assignment> Tracker::membership() const {
  const NamedEngine& engine = state_->embedded->engine();
  return assignments_of(engine, engine.by_slot().membership());
}

std::vector<CommunityId> Tracker::communities_of(VertexId vertex) const {
  NamedEngine& engine = state_->embedded->engine();
  return engine.by_slot().communities_of(engine.vertices().find(engine.names().code_of_number(vertex)));
}

std::vector<VertexId> Tracker::members(CommunityId community) const {
  const NamedEngine& engine = state_->embedded->engine();
  std::vector<VertexId> members;
  for (const Vertex v : engine.by_slot().members_of(community)) members.push_back(id_of(engine, v));
  return members;
}

std::vector<TreeNode> Tracker::tree() const {
  const Array<TreeNode> nodes = state_->embedded->engine().by_slot().tree();
  return {nodes.begin(), nodes.end()};
}

std::optional<VertexProfile> Tracker::profile(VertexId vertex) const {
  NamedEngine& engine = state_->embedded->engine();
  const std::optional<MemberProfile> found = profile_in(engine, engine.names().code_of_number(vertex));
  if (!found) return std::nullopt;
  const Tenures& tenures = *engine.tenures();
  return VertexProfile{found->community,
                       found->size,
                       found->contacts,
                       found->weight,
                       found->inner_share,
                       found->rank,
                       found->role,
                       found->second_community,
                       step_or_time(tenures.joined(found->vertex)),
                       step_or_time(tenures.last_seen(found->vertex)),
                       found->strength};
}

Nearness Tracker::near(std::span<const VertexId> listed, std::optional<std::size_t> top) const {
  NamedEngine& engine = state_->embedded->engine();
  Array<Name> names;
  for (const VertexId id : listed) names.push_back(engine.names().code_of_number(id));
  const Ranking ranking = rank_near(engine, names, top);
  Nearness nearness;
  for (const Name name : ranking.unknown) nearness.unknown.push_back(id_named(engine, name));
  for (const Exposed& row : ranking.rows) {
    nearness.ranking.push_back(
        {id_of(engine, row.vertex), row.exposure, row.listed_contacts, row.listed_in_community, row.community,
         row.nearest == kNone ? std::nullopt : std::optional(id_of(engine, row.nearest))});
  }
  return nearness;
}

std::vector<VertexId> Tracker::silent() const {
  const NamedEngine& engine = state_->embedded->engine();
  std::vector<VertexId> ids;
  for (const Name name : silent_numbers(engine)) ids.push_back(id_named(engine, name));
  return ids;
}

void Tracker::save(const std::filesystem::path& path) const { state_->embedded->save(path); }

Tracker Tracker::load(const std::filesystem::path& path, int threads) {
  return load(path, threads, name_of(RuntimeKind::kTbb));
}

Tracker Tracker::load(const std::filesystem::path& path, int threads, std::string_view runtime) {
  return Tracker(std::make_unique<State>(State{Embedded::load(path, threads, runtime)}));
}

}  // namespace shoal
