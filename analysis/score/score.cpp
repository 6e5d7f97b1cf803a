#include "analysis/score/score.hpp"

#include <fmt/format.h>

#include "core/graph/direction.hpp"
#include "core/metrics/agreement.hpp"
#include "core/metrics/structure.hpp"
#include "core/permanence/permanence.hpp"
#include "core/phases/volumes.hpp"
#include "io/text/strings.hpp"
#include "run/ids/graph_rows.hpp"
#include "run/options/method_flags.hpp"

namespace shoal {
namespace {

Score count(std::string name, std::size_t value) {
  return {std::move(name), static_cast<double>(value), true};
}

PlacedRows copy_of(const PlacedRows& rows) {
  return {{rows.list.edges.copy(), rows.list.weights.copy(), rows.list.repeats}, rows.declared.copy()};
}

// The two directions of each edge added up, with every vertex's lean.
Graph with_leans(const Executor& executor, Vertex slots, PlacedRows rows) {
  rows.direct(executor);
  const Graph directed = make_graph(executor, 2 * slots, std::move(rows));
  Graph graph = undirected(executor, directed, false);
  graph.traits().leans() = tabulate(executor, slots, [&](Vertex v) { return lean_of(directed, v, false); });
  return graph;
}

double quality_of(const Executor& executor, const MethodOptions& method, const Graph& graph,
                  const Cover& partition) {
  const PhaseContext context(executor, method);
  Array<Label> labels = partition.first_labels(executor);
  labels.resize(graph.slots(), kNone);
  return measure_sets(context, graph, labels, partition.count).quality(executor, *context.objective(), graph);
}

// The members come first in the table, so a later slot is a vertex that the membership lacks.
void score_on_graph(const ScoreRequest& request, const MethodOptions& method, Reader& reader,
                    VertexTable& table, const Cover& cover, std::vector<Score>& scores) {
  const Executor& executor = reader.executor();
  std::vector<OpenInput> inputs = reader.open(request.graph.inputs, Content::kGraph);
  PlacedRows rows = place_rows(executor, reader.names(), table, read_graph_rows(reader, inputs));
  const auto require_member = [&](Vertex v) {
    if (!cover.of(v).empty()) return;
    throw InputError(fmt::format(
        "the graph's vertex {} is in no community; give the graph that the membership was found on",
        quote(reader.names().text(table.name_of(v)))));
  };

  const double resolution = method.modularity_resolution();
  const bool overlaps = cover.overlaps();
  const bool is_filtered = request.graph.filter != FilterOptions{};
  const bool has_objective = make_objective(method) != nullptr;
  if ((overlaps && has_objective) || (is_filtered && method.is_directed())) {
    throw OptionError(
        "objectives other than modularity are for communities that do not overlap, and those with "
        "direction for a graph that is not filtered");
  }
  std::optional<double> quality;
  std::optional<double> modularity;
  if (method.is_directed()) {
    if (table.slots() > cover.vertices()) require_member(cover.vertices());
    const Graph both_ways = with_leans(executor, table.slots(), copy_of(rows));
    quality = quality_of(executor, method, both_ways, cover);
    modularity = request.directed ? *quality : overlapping_modularity(executor, both_ways, cover, resolution);
  }
  Graph graph = make_graph(executor, table.slots(), std::move(rows));
  if (is_filtered) graph = filtered(executor, graph, request.graph.filter);
  for (Vertex v = cover.vertices(); v < graph.slots(); ++v) {
    if (graph.row_size(v) > 0) require_member(v);
  }

  const double shared_modularity = overlapping_modularity(executor, graph, cover, resolution);
  if (!quality) quality = has_objective ? quality_of(executor, method, graph, cover) : shared_modularity;
  if (!overlaps) scores.push_back({"modularity", modularity.value_or(shared_modularity)});
  scores.push_back({"eq", shared_modularity});
  if (!overlaps) {
    const auto label = [&](Vertex v) { return cover.of(v).empty() ? kNone : cover.of(v).front(); };
    scores.push_back(
        {"permanence", mean_permanence(executor, graph, tabulate(executor, graph.slots(), label))});
  }
  scores.push_back({"conductance", mean_conductance(executor, graph, cover)});
  scores.push_back(count("disconnected", count_disconnected(executor, graph, cover)));
  scores.push_back(count("edges", graph.edge_count()));
  if (!overlaps) scores.push_back({"quality", *quality});
}

}  // namespace

Cover cover_in(const Executor& executor, const VertexTable& table, const Assignments& assignments) {
  auto entries =
      collect<std::uint64_t>(executor, assignments.vertices.size(), kLightGrain, [&](Range range, auto& out) {
        for (std::size_t i = range.begin; i < range.end; ++i) {
          if (const Vertex v = table.find(assignments.vertices[i]); v != kNone)
            out.push_back(pack(v, assignments.labels[i]));
        }
      });
  return cover_from(executor, std::move(entries), table.slots(), assignments.count);
}

std::vector<Score> score_communities(const Executor& executor, const ScoreRequest& request,
                                     const ReadListener& listener) {
  if (request.graph.inputs.empty() && !request.truth)
    throw OptionError("give --graph, --truth or both to score against");
  if (request.graph.inputs.empty() && request.directed) throw OptionError("--directed needs --graph");
  RunOptions options = request.graph;
  if (request.directed && (options.method.bipartite || options.method.circles ||
                           (!options.method.objective.empty() && options.method.objective != "directed")))
    throw OptionError("--directed cannot be combined with another objective");
  if (request.directed) options.method.objective = "directed";
  derive_options(options);
  check_options(options.method);
  Names names;
  Reader reader(executor, options.read, names, listener);
  VertexTable table;
  const Assignments membership = request.membership(names);
  Array<Vertex> fresh;
  table.admit(executor, names, membership.vertices, fresh);
  const Cover cover = cover_in(executor, table, membership);

  std::vector<Score> scores{count("vertices", cover.vertices()), count("communities", cover.count)};
  if (!request.graph.inputs.empty()) score_on_graph(request, options.method, reader, table, cover, scores);
  if (reader.counts().rejected() > 0) scores.push_back(count("rejected_rows", reader.counts().rejected()));
  if (!request.truth) return scores;

  const Agreement agreement =
      compare_covers(executor, cover, cover_in(executor, table, request.truth(names)));
  if (agreement.vertices == 0)
    throw InputError(
        "the truth has no vertex in common with the membership; check its ids, and --truth-format");
  scores.push_back(count("vertices_compared", agreement.vertices));
  for (const auto& [name, value] : {std::pair("nmi", agreement.nmi), std::pair("ari", agreement.ari),
                                    std::pair("onmi", agreement.overlapping_nmi)}) {
    if (value) scores.push_back({name, *value});
  }
  return scores;
}

}  // namespace shoal
