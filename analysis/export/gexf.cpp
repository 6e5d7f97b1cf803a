#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

#include "analysis/export/export.hpp"
#include "analysis/history/history.hpp"
#include "run/run.hpp"

namespace shoal {
namespace {

// Both ends are included.
template <class Value>
struct Spell {
  std::size_t start;
  std::size_t end;
  Value value;
};

using EdgeSpells = std::map<std::pair<Vertex, Vertex>, std::vector<Spell<double>>>;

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
  }
  return out;
}

template <class Value>
std::string spells_xml(const std::vector<Spell<Value>>& spells) {
  std::string values;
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

RunOptions options_of(const nlohmann::json& account) {
  RunOptions options;
  for (const Option& option : option_table()) {
    std::string key(option.flag.substr(2));
    std::ranges::replace(key, '-', '_');
    const auto value = account["options"].find(key);
    if (option.group == OptionGroup::kMethod || value == account["options"].end()) continue;
    option.set(options, value->is_string() ? value->get<std::string>() : value->dump());
  }
  options.read.two_mode = account["options"].contains("bipartite");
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

EdgeSpells read_edges_again(const Executor& executor, History& history) {
  const auto mismatch = [] {
    return InputError("the files named in run.json are not the whole input of these results");
  };
  Run run(executor, options_of(history.account()));
  run.open();
  EdgeSpells edges;
  for (const StepRow& expected : history.steps()) {
    if (run.look() == Outlook::kDone) throw mismatch();
    const StepRecord record = run.advance();
    if (record.index != expected.index || record.step.edges != expected.edges ||
        record.step.vertices != expected.vertices)
      throw mismatch();
    const Graph& graph = run.engine().by_slot().graph();
    Array<Vertex> numbers(graph.slots(), kNone);
    for (Vertex v = 0; v < graph.slots(); ++v) {
      if (graph.row_size(v) == 0) continue;
      numbers[v] = history.find(run.engine().names().text(run.engine().vertices().name_of(v)));
      if (numbers[v] == kNone) throw mismatch();
      for (std::uint32_t at = 0; at < graph.row_size(v); ++at) {
        const Vertex u = graph.neighbours(v)[at];
        if (u > v) continue;
        // Decayed weights are kept in a unit that changes over time, so they are left out.
        const double weight = run.options().half_life ? 1 : graph.weight_at(v, at);
        auto& spells = edges[std::minmax(numbers[u], numbers[v])];
        if (spells.empty() || spells.back().end + 1 != record.index || spells.back().value != weight)
          spells.push_back({record.index, 0, weight});
        spells.back().end = record.index;
      }
    }
  }
  return edges;
}

}  // namespace

std::string export_gexf(const Executor& executor, const std::filesystem::path& folder,
                        const TextSink& write) {
  History history(executor, folder);
  const std::size_t last = history.steps().back().index;
  std::vector<std::vector<Spell<std::string>>> vertices;
  bool overlaps = false;
  history.replay(
      [&](Vertex v, std::size_t step, History::Communities before, History::Communities after) {
        vertices.resize(history.vertex_count());
        if (!before.empty()) vertices[v].back().end = step - 1;
        if (!after.empty()) vertices[v].push_back({step, last, fmt::format("{}", fmt::join(after, "|"))});
        overlaps = overlaps || after.size() > 1;
      },
      [](std::size_t) {});
  EdgeSpells edges;
  std::string why_no_edges;
  try {
    edges = read_edges_again(executor, history);
  } catch (const InputError& error) {
    why_no_edges = error.what();
  }

  std::string text = fmt::format(R"(<?xml version="1.0" encoding="UTF-8"?>
<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">
<meta><creator>Shoal</creator></meta>
<graph mode="dynamic" defaultedgetype="undirected" timeformat="integer">
<attributes class="node" mode="dynamic"><attribute id="0" title="community" type="{}"/></attributes>
<attributes class="edge" mode="dynamic"><attribute id="0" title="strength" type="double"/></attributes>
<nodes>
)",
                                 overlaps ? "liststring" : "long");
  const auto add = [&](const std::string& line) {
    text += line;
    if (text.size() > kChunkBytes) write(std::exchange(text, {}));
  };
  for (Vertex v = 0; v < vertices.size(); ++v) {
    add(fmt::format("<node id=\"{0}\" label=\"{0}\">{1}</node>\n", escaped(history.id_of(v)),
                    spells_xml(vertices[v])));
  }
  add("</nodes>\n<edges>\n");
  std::size_t number = 0;
  for (const auto& [ends, spells] : edges) {
    add(fmt::format("<edge id=\"{}\" source=\"{}\" target=\"{}\" weight=\"{}\">{}</edge>\n", number++,
                    escaped(history.id_of(ends.first)), escaped(history.id_of(ends.second)),
                    spells.back().value, spells_xml(spells)));
  }
  write(text + "</edges>\n</graph>\n</gexf>\n");
  return why_no_edges;
}

}  // namespace shoal
