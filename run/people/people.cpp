#include "run/people/people.hpp"

#include <fmt/format.h>

#include <unordered_set>

#include "io/results/lines.hpp"
#include "io/text/strings.hpp"

namespace shoal {
namespace {

ContactView contacts_in(const NamedEngine& engine) {
  if (engine.by_slot().may_overlap()) {
    throw OptionError(
        fmt::format("profiles and exposure need each vertex in one community, and those of {} overlap; "
                    "choose another --algorithm",
                    engine.by_slot().options().algorithm));
  }
  const confirm::Confirmer* confirmer = engine.confirmer();
  if (confirmer == nullptr) return ContactView(engine.by_slot().graph());
  return ContactView(engine.by_slot().graph(), &confirmer->history(),
                     hidden_hubs(engine.executor(), engine.whole_graph(), engine.filter_options()));
}

// For the columns that are nearly always under 100.
char* put_count(char* at, std::uint32_t count) {
  if (count >= 100) return put_number(at, count);
  *at = static_cast<char>('0' + count / 10);
  at += count >= 10 ? 1 : 0;
  *at = static_cast<char>('0' + count % 10);
  return at + 1;
}

// A silent number counts towards the one that it has left.
CommunityId last_home_of(const NamedEngine& engine, Vertex v) {
  const std::vector<CommunityId> homes = engine.by_slot().communities_of(v);
  return homes.empty() ? engine.confirmer()->last_community_of(v) : homes[0];
}

}  // namespace

MemberProfiles profiles_in(const NamedEngine& engine) {
  return {engine.executor(), engine.by_slot(), contacts_in(engine)};
}

std::optional<MemberProfile> profile_in(const NamedEngine& engine, Name vertex) {
  const ContactView contacts = contacts_in(engine);
  const Vertex v = engine.vertices().find(vertex);
  if (!contacts.graph().present(v)) return std::nullopt;
  return profile_of_member(engine.executor(), engine.by_slot(), contacts, v);
}

Ranking rank_near(const NamedEngine& engine, std::span<const Name> listed, std::optional<std::size_t> top) {
  const ContactView contacts = contacts_in(engine);
  const VertexTable& table = engine.vertices();
  Ranking ranking;
  Array<Membership> known;
  std::unordered_set<Name> met;
  for (const Name name : listed) {
    if (!met.insert(name).second) continue;
    const Vertex v = table.find(name);
    contacts.knows(v) ? known.push_back({v, last_home_of(engine, v)}) : ranking.unknown.push_back(name);
  }
  ranking.rows = rank_by_exposure(
      engine.executor(), engine.by_slot(), contacts, known,
      [&](Vertex a, Vertex b) { return engine.names().less(table.name_of(a), table.name_of(b)); });
  if (top && *top < ranking.rows.size()) ranking.rows.resize(*top);
  return ranking;
}

bool knows_any(const NamedEngine& engine, std::span<const Name> vertices) {
  const ContactView contacts = contacts_in(engine);
  return std::ranges::any_of(vertices,
                             [&](Name vertex) { return contacts.knows(engine.vertices().find(vertex)); });
}

Array<Name> silent_numbers(const NamedEngine& engine) {
  const confirm::Confirmer* confirmer = engine.confirmer();
  if (confirmer == nullptr)
    throw OptionError("only a run with --confirm knows which numbers are silent; give a list of ids instead");
  const Array<Vertex> silent =
      select(engine.executor(), engine.vertices().slots(), [&](Vertex v) { return confirmer->is_silent(v); });
  return tabulate(engine.executor(), silent.size(),
                  [&](std::size_t i) { return engine.vertices().name_of(silent[i]); });
}

void append_profiles(const NamedEngine& engine, const Zone& zone, bool guards_ids, DraftFile& file) {
  const MemberProfiles profiles = profiles_in(engine);
  const Tenures& tenures = *engine.tenures();
  const StampTexts times = tenures.texts(engine.executor(), zone);
  const VertexNames ids = engine.vertex_names();
  const auto then = [](char* end) {
    *end = ',';
    return end + 1;
  };
  append_lines(engine.executor(), file, profiles.size(), [&](LineWriter& out, std::size_t i) {
    const MemberProfile row = profiles[i];
    out.vertex(ids, row.vertex, guards_ids).fields(3 * kRoomForNumber, [&](char* at) {
      return put_count(then(put_count(then(put_number(at, row.community)), row.size)), row.contacts);
    });
    out.weight(row.weight).fields(4 * kRoomForNumber, [&](char* at) {
      at = then(put_count(then(put_share(at, row.inner_share)), row.rank));
      at = then(std::ranges::copy(name_of(row.role), at).out);
      return row.second_community == kNoCommunity ? at : put_number(at, row.second_community);
    });
    out.stamp(times, tenures.joined(row.vertex))
        .stamp(times, tenures.last_seen(row.vertex))
        .share(row.strength);
  });
}

std::optional<std::string> warning_of_service_numbers(const NamedEngine& engine) {
  // Fewer may well be one person's.
  constexpr std::uint32_t kLeastContacts = 100;
  const Graph& graph = engine.by_slot().graph();
  const Array<Vertex> found = select(engine.executor(), graph.slots(), [&](Vertex v) {
    return graph.row_size(v) > kLeastContacts && is_service(graph, graph.row_size(v));
  });
  if (found.empty()) return std::nullopt;
  const Vertex largest = std::ranges::max(found, {}, [&](Vertex v) { return graph.row_size(v); });
  const double usual =
      2.0 * static_cast<double>(graph.edge_count()) / static_cast<double>(graph.vertex_count());
  const auto limit = std::max(kLeastContacts, static_cast<std::uint32_t>(kServiceFactor * usual));
  const std::string others = found.size() == 1
                                 ? ""
                                 : fmt::format(", and {} more than {}",
                                               counted(found.size() - 1, "other has", "others have"), limit);
  return fmt::format(
      "{} has {} contacts where {:.0f} are usual{}. Such a number ties communities together; if it is a "
      "service, "
      "leave it out with --exclude{}",
      quote(engine.names().text(engine.vertices().name_of(largest))), with_commas(graph.row_size(largest)),
      usual, others, engine.is_directed() ? "" : fmt::format(", or all such with --max-degree {}", limit));
}

}  // namespace shoal
