#include "analysis/scaling/timed_run.hpp"

#include <fmt/format.h>

#include "core/generators/calls.hpp"
#include "core/generators/random.hpp"
#include "core/phase.hpp"
#include "io/results/result_folder.hpp"
#include "run/ids/named_engine.hpp"

namespace shoal {
namespace {

Batch draw_batch(const Graph& graph, std::size_t size, Random& random) {
  const auto neighbour = [&](Vertex v) { return graph.neighbours(v)[random.below(graph.row_size(v))]; };
  Batch batch;
  for (std::size_t tries = 0; batch.size() < size && tries < 10 * size; ++tries) {
    const auto v = static_cast<Vertex>(random.below(graph.slots()));
    if (graph.row_size(v) == 0) continue;
    const Vertex u = neighbour(v);
    const SlotEdit change = random.below(3) == 0 ? SlotEdit{Op::kSetWeight, v, u, 0}
                                                 : SlotEdit{Op::kSetWeight, v, neighbour(u), 1};
    if (change.u != change.v) batch.push_back(change);
  }
  return batch;
}

// The workload as the text that a user would have.
Input as_text(const Executor& executor, const EdgeList& list) {
  const auto text = std::make_shared<Spill>();
  constexpr std::size_t kRound = std::size_t{1} << 22;
  for (std::size_t first = 0; first < list.edges.size(); first += kRound) {
    const auto lines = collect<char>(
        executor, std::min(kRound, list.edges.size() - first), kLightGrain,
        [&](Range range, Array<char>& out) {
          std::string part;
          for (std::size_t i = first + range.begin; i < first + range.end; ++i) {
            fmt::format_to(std::back_inserter(part), "{} {}", list.edges[i].u, list.edges[i].v);
            if (list.repeats == Repeats::kAddUp)
              fmt::format_to(std::back_inserter(part), " {}", list.weights.empty() ? 1 : list.weights[i]);
            part += '\n';
          }
          out.append(part);
        });
    text->append({lines.data(), lines.size()});
  }
  return {"the workload", text};
}

// Deleting the files afterwards is no part of a real run, and is not timed.
Meter::Reading time_writing(const Executor& executor, const NamedEngine& engine, Step step,
                            const std::filesystem::path& scratch) {
  ResultFolder folder(executor, scratch, {.has_tree = engine.by_slot().is_nested()});
  folder.start();
  folder.add_only_step({0, "0", std::move(step), 0}, engine.by_slot(), engine.vertex_names());
  folder.finish(engine.by_slot(), engine.vertex_names(), false, false);
  folder.sync();
  return executor.meter()->take();
}

}  // namespace

void TimedRun::add_stage(const std::string& stage, const Meter::Reading& reading, bool by_phase) {
  Meter::Times total;
  for (std::size_t phase = 0; phase < reading.size(); ++phase) {
    total = {total.seconds + reading[phase].seconds, total.serial_seconds + reading[phase].serial_seconds};
    if (by_phase && reading[phase].seconds > 0)
      timings.push_back({stage, std::string(kPhaseNames[phase]), reading[phase]});
  }
  timings.push_back({stage, "total", total});
}

Workload generate_workload(const Executor& executor, Vertex vertices, std::uint64_t seed) {
  const std::size_t calls = 7 * std::size_t{vertices};
  const CallModel model({vertices, calls, 30, seed});
  const auto edge = [&](std::size_t i) {
    const Call call = model.call(i);
    // Scattered, as real ids are, so that the cache gets no help from the numbering.
    const auto scattered = [&](Vertex person) {
      return static_cast<Vertex>(person * std::uint64_t{2654435761} % vertices);
    };
    return Edge{scattered(call.caller), scattered(call.callee)};
  };
  return {vertices, {tabulate(executor, calls, edge), {}, Repeats::kCountOnce}};
}

Workload read_workload(const Executor& executor, const RunOptions& options, const ReadListener& listener) {
  Names names;
  Reader reader(executor, options.read, names, listener);
  std::vector<OpenInput> inputs = reader.open(options.inputs, Content::kGraph);
  VertexTable table;
  PlacedRows rows = place_rows(executor, names, table, read_graph_rows(reader, inputs));
  if (rows.list.edges.empty()) inputs[0].file.fail(0, "the graph has no edges to time");
  return {table.slots(), std::move(rows.list)};
}

Workload copies_of(const Executor& executor, const Workload& workload, std::size_t count) {
  if (count * workload.vertices > kNone / 2)
    throw InputError("the scaled graph would have too many vertices; use fewer threads or a smaller graph");
  const EdgeList& list = workload.list;
  const auto edge = [&](std::size_t i) {
    const auto offset = static_cast<Vertex>(i / list.edges.size() * workload.vertices);
    return Edge{list.edges[i % list.edges.size()].u + offset, list.edges[i % list.edges.size()].v + offset};
  };
  const auto weight = [&](std::size_t i) { return list.weights[i % list.weights.size()]; };
  return {static_cast<Vertex>(count * workload.vertices),
          {tabulate(executor, count * list.edges.size(), edge),
           tabulate(executor, count * list.weights.size(), weight), list.repeats}};
}

TimedRun time_run(const Executor& executor, const Workload& workload, const Trial& trial) {
  Meter meter(kPhaseNames.size());
  const Executor metered = executor.metered(&meter);
  NamedEngine engine(metered, trial.method, {}, false);
  const Input input = as_text(executor, workload.list);
  ReadOptions format;
  format.columns = workload.list.repeats == Repeats::kAddUp ? "source,target,weight" : "source,target";
  Reader reader(metered, format, engine.names(), {});
  std::vector<OpenInput> inputs = reader.open({&input, 1}, Content::kGraph);
  TimedRun run;

  meter.take();
  GraphRows rows = read_graph_rows(reader, inputs);
  run.add_stage("read", meter.take(), false);
  engine.set_base(engine.make_graph(std::move(rows)));
  run.add_stage("build", meter.take(), true);
  Step first = engine.step({});
  run.add_stage("detect", meter.take(), true);
  run.edges = first.edges;
  run.add_stage("write", time_writing(metered, engine, std::move(first), trial.scratch), false);
  meter.take();
  engine.prepare_for_changes();
  run.add_stage("prepare", meter.take(), false);

  Random random(trial.method.seed);
  Meter::Reading mean(kPhaseNames.size());
  for (std::size_t done = 0; done < trial.batches; ++done) {
    const Batch batch = draw_batch(engine.by_slot().graph(), trial.batch_size, random);
    meter.take();
    engine.step(batch);
    const Meter::Reading reading = meter.take();
    for (std::size_t phase = 0; phase < mean.size(); ++phase) {
      mean[phase].seconds += reading[phase].seconds / static_cast<double>(trial.batches);
      mean[phase].serial_seconds += reading[phase].serial_seconds / static_cast<double>(trial.batches);
    }
  }
  run.add_stage("update", mean, true);
  return run;
}

}  // namespace shoal
