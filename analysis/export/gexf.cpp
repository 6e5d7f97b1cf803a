#include <fmt/format.h>
#include <fmt/ranges.h>

#include "analysis/export/joined.hpp"
#include "analysis/history/roster.hpp"
#include "parallel/sort.hpp"
#include "run/run.hpp"

namespace shoal {
namespace {

// Both ends are included.
template <class Value>
struct SpellOf {
  std::size_t start;
  std::size_t end;
  Value value;
};

// An edge has this weight from this step on. Zero is none.
struct EdgeChange {
  std::uint64_t ends;
  std::size_t step;
  double weight;
};

std::string escaped(std::string_view text) {
  std::string out;
  for (const char c : text) {
    if (std::string_view("<>&\"\t\n\r").find(c) != std::string_view::npos) {
      out += fmt::format("&#{};", static_cast<int>(c));
    } else if (static_cast<unsigned char>(c) < ' ') {
      // XML cannot hold control characters at all, so they become their Unicode pictures.
      out += fmt::format("&#{};", 0x2400 + c);
    } else {
      out += c;
    }
    // Nor can it hold U+FFFE and U+FFFF. The letter keeps them apart.
    if (out.ends_with("\xEF\xBF\xBE") || out.ends_with("\xEF\xBF\xBF"))
      out.replace(out.size() - 3, 3, c == '\xBE' ? "\uFFFDE" : "\uFFFDF");
  }
  return out;
}

template <class Value>
std::string spells_xml(const std::vector<SpellOf<Value>>& spells, std::string values = "") {
  std::string presence;
  for (std::size_t i = 0, since = 0; i < spells.size(); ++i) {
    values += fmt::format(R"(<attvalue for="0" value="{}" start="{}" end="{}"/>)", spells[i].value,
                          spells[i].start, spells[i].end);
    if (i + 1 < spells.size() && spells[i + 1].start == spells[i].end + 1) continue;
    presence += fmt::format(R"(<spell start="{}" end="{}"/>)", spells[std::exchange(since, i + 1)].start,
                            spells[i].end);
  }
  return fmt::format("<attvalues>{}</attvalues><spells>{}</spells>", values, presence);
}

RunOptions options_to_read_again(const History& history) {
  const nlohmann::json account = history.account();
  RunOptions options = history.options();
  // Only the graph is wanted, and this is the method that does least.
  options.method.algorithm = "gremod";
  options.snapshots = account.value("mode", "") == "snapshots";
  if (account.value("mode", "") == "graph") {
    options.tracks = false;
    options.method.algorithm = "louvain";
  }
  const std::size_t graphs =
      account["inputs"].size() - account["options"].value("change_logs", std::size_t{0});
  for (const nlohmann::json& input : account["inputs"]) {
    const std::filesystem::path path =
        std::filesystem::path(account.value("working_folder", "")) / input.value("file", "");
    if (!std::filesystem::is_regular_file(path))
      throw InputError(fmt::format("the input {} is no longer there", input.value("file", "")));
    (options.inputs.size() < graphs ? options.inputs : options.changes).push_back({.name = path});
  }
  return options;
}

// By edge, and then by step. After the first step, only what changes is looked at.
Array<EdgeChange> read_edges_again(History& history, const Roster& roster, const Export& request) {
  const auto mismatch = [] {
    return InputError("the files named in run.json are not the whole input of these results");
  };
  RunOptions options = options_to_read_again(history);
  options.read.converter = request.attributes.converter;
  Run run(history.executor(), std::move(options));
  run.open();
  const NamedEngine& engine = run.engine();
  Array<EdgeChange> changes;
  const auto number_of = [&](Vertex v) {
    const Name name = engine.vertices().name_of(v);
    const Vertex number = roster.vertices().find(
        Names::is_stored(name) ? history.name_of(engine.names().stored_text(name)) : name);
    if (number == kNone && !history.confirms()) throw mismatch();
    return number;
  };
  // Decayed weights are kept in a unit that changes over time, so they are left out.
  const auto shown = [&](double weight) { return run.options().half_life && weight > 0 ? 1 : weight; };
  std::size_t step = 0;
  const auto note = [&](Vertex u, Vertex v, double before, double after) {
    if (u > v || shown(before) == shown(after)) return;
    const std::array ends{number_of(u), number_of(v)};
    if (std::ranges::max(ends) == kNone) return;
    changes.push_back({pack(std::ranges::min(ends), std::ranges::max(ends)), step, shown(after)});
  };
  run.engine().watch([&](const Delta& delta) {
    for (const ArcDelta& arc : delta.arcs) note(arc.source, arc.target, arc.before, arc.after);
  });
  for (const StepRow& expected : history.steps()) {
    if (run.look() == Outlook::kDone) throw mismatch();
    step = expected.index;
    const StepRecord record = run.advance();
    // Confirmed changes end ties and hand them on, so that graph has other sizes than the log's.
    const bool is_alike =
        history.confirms() ? record.time == expected.time
                           : record.step.edges == expected.edges && record.step.vertices == expected.vertices;
    if (record.index != step || !is_alike) throw mismatch();
    const Graph& graph = engine.by_slot().graph();
    for (Vertex v = 0; step == 0 && v < graph.slots(); ++v) {
      for (std::uint32_t at = 0; at < graph.row_size(v); ++at)
        note(v, graph.neighbours(v)[at], 0, graph.weight_at(v, at));
    }
  }
  sort_by_key(history.executor(), changes, [](const EdgeChange& change) { return change.ends; });
  return changes;
}

std::string gexf_head(bool overlaps, const JoinedAttributes& joined) {
  std::string more;
  for (std::size_t column = 0; column < joined.columns(); ++column)
    more += fmt::format(R"(<attribute id="{}" title="{}" type="string"/>)", column + 1,
                        escaped(joined.title(column)));
  return fmt::format(
      R"(<?xml version="1.0" encoding="UTF-8"?>
<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">
<meta><creator>Shoal</creator></meta>
<graph mode="dynamic" defaultedgetype="undirected" timeformat="integer">
<attributes class="node" mode="dynamic"><attribute id="0" title="community" type="{}"/></attributes>
{}<attributes class="edge" mode="dynamic"><attribute id="0" title="strength" type="double"/></attributes>
<nodes>
)",
      overlaps ? "liststring" : "long",
      more.empty() ? "" : R"(<attributes class="node" mode="static">)" + more + "</attributes>\n");
}

using Stays = std::vector<SpellOf<std::string>>;

// The parts of the spells in which the vertex was present. A silent number leaves before its rows do.
std::vector<SpellOf<double>> while_present(const std::vector<SpellOf<double>>& spells, const Stays& stays) {
  std::vector<SpellOf<double>> parts;
  for (const auto& [start, end, weight] : spells) {
    const std::size_t earlier = parts.size();
    for (auto stay = std::ranges::lower_bound(stays, start, {}, &Stays::value_type::end);
         stay != stays.end() && stay->start <= end; ++stay) {
      if (parts.size() == earlier || parts.back().end + 1 != stay->start)
        parts.push_back({std::max(start, stay->start), end, weight});
      parts.back().end = std::min(end, stay->end);
    }
  }
  return parts;
}

void write_edges(const Array<EdgeChange>& changes, std::span<const std::string> ids,
                 std::span<const Stays> stays, std::size_t last, const TextSink& add) {
  std::vector<SpellOf<double>> spells;
  for (std::size_t i = 0, number = 0; i < changes.size(); ++i) {
    const auto [ends, step, weight] = changes[i];
    const bool goes_on = i + 1 < changes.size() && changes[i + 1].ends == ends;
    if (weight > 0) spells.push_back({step, goes_on ? changes[i + 1].step - 1 : last, weight});
    if (goes_on) continue;
    spells = while_present(while_present(spells, stays[high_half(ends)]), stays[low_half(ends)]);
    if (spells.empty()) continue;
    add(fmt::format("<edge id=\"{}\" source=\"{}\" target=\"{}\" weight=\"{}\">{}</edge>\n", number++,
                    escaped(ids[high_half(ends)]), escaped(ids[low_half(ends)]), spells.back().value,
                    spells_xml(spells)));
    spells.clear();
  }
}

}  // namespace

void export_gexf(const Executor& executor, const Export& request, const TextSink& write) {
  History history(executor, request.folder);
  Roster roster(history);
  const std::size_t last = history.steps().back().index;
  std::vector<Stays> vertices;
  bool overlaps = false;
  for (const StepRow& step : history.steps()) {
    const auto on_move = [&](Vertex v, Roster::Communities before, Roster::Communities after) {
      vertices.resize(roster.vertex_count());
      if (!before.empty()) vertices[v].back().end = step.index - 1;
      if (!after.empty()) vertices[v].push_back({step.index, last, fmt::format("{}", fmt::join(after, "|"))});
      overlaps = overlaps || after.size() > 1;
    };
    roster.advance(on_move);
  }
  std::vector<std::string> ids(vertices.size());
  for_each_index(executor, ids.size(), [&](std::size_t v) { ids[v] = roster.id_of(static_cast<Vertex>(v)); });
  const JoinedAttributes joined(executor, request, history.options().read, ids);
  Array<EdgeChange> edges;
  try {
    edges = read_edges_again(history, roster, request);
  } catch (const InputError& error) {
    request.note(fmt::format("the GEXF has vertices and no edges, because {}", error.what()));
  }

  std::string text = gexf_head(overlaps, joined);
  const TextSink add = [&](std::string_view line) {
    text += line;
    if (text.size() > kChunkBytes) write(std::exchange(text, {}));
  };
  for (std::size_t v = 0; v < vertices.size(); ++v) {
    std::string values;
    for (std::size_t column = 0; column < joined.columns(); ++column)
      values +=
          fmt::format(R"(<attvalue for="{}" value="{}"/>)", column + 1, escaped(joined.value(v, column)));
    const std::string name = joined.name(v);
    add(fmt::format("<node id=\"{}\" label=\"{}\">{}</node>\n", escaped(ids[v]),
                    escaped(name.empty() ? ids[v] : name), spells_xml(vertices[v], values)));
  }
  add("</nodes>\n<edges>\n");
  write_edges(edges, ids, vertices, last, add);
  write(text + "</edges>\n</graph>\n</gexf>\n");
}

}  // namespace shoal
