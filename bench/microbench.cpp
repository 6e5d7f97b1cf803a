// Each phase, applying a batch, and parsing. The first argument is the number of threads.
#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include "analysis/scaling/timed_run.hpp"
#include "core/generators/calls.hpp"
#include "core/generators/random.hpp"
#include "core/graph/netting.hpp"
#include "core/phases/aggregation.hpp"
#include "core/phases/components.hpp"
#include "core/phases/local_moving.hpp"
#include "core/phases/refinement.hpp"
#include "io/input/reader.hpp"

namespace shoal {
namespace {

constexpr Vertex kVertices = 300'000;

struct Fixture {
  explicit Fixture(const benchmark::State& state)
      : executor(static_cast<int>(state.range(0))),
        context(executor, {}),
        graph(build_graph(executor, kVertices, generate_workload(executor, kVertices, 1).list)) {}

  Grouping move_from_singletons() {
    Array<Label> labels = linked_singletons(executor, graph);
    Volumes volumes = measure_singletons(context, graph);
    move_vertices(context, graph, labels, volumes, {.share = 0.06});
    return renumber(executor, std::move(labels), volumes.size());
  }

  // Times `phase`, which must give a number above zero, as arcs a second.
  template <class Phase>
  void measure(benchmark::State& state, const Phase& phase) const {
    while (state.KeepRunning()) {
      if (phase() == 0) state.SkipWithError("the phase did nothing");
    }
    state.SetItemsProcessed(state.iterations() * static_cast<std::int64_t>(graph.arc_count()));
  }

  Executor executor;
  PhaseContext context;
  Graph graph;
};

void local_moving(benchmark::State& state) {
  Fixture on(state);
  on.measure(state, [&] { return on.move_from_singletons().count; });
}

void refinement(benchmark::State& state) {
  Fixture on(state);
  const Grouping communities = on.move_from_singletons();
  on.measure(state, [&] { return refine(on.context, on.graph, communities.of).count; });
}

void aggregation(benchmark::State& state) {
  Fixture on(state);
  const Grouping groups = on.move_from_singletons();
  on.measure(state, [&] {
    return aggregate(on.context, on.graph, groups, list_members(on.executor, groups)).volume() ==
                   on.graph.volume()
               ? 1
               : 0;
  });
}

void connectivity(benchmark::State& state) {
  Fixture on(state);
  const Grouping communities = on.move_from_singletons();
  on.measure(state, [&] {
    return connected_pieces(on.executor, on.graph, communities.of, communities.count).count;
  });
}

// Edges come and go in turn. With the third argument set, all of them are at one hub of that degree.
void apply_batch(benchmark::State& state) {
  Fixture on(state);
  Batch batch;
  for (Vertex leaf = 1; leaf <= state.range(2); ++leaf) batch.push_back({Op::kSetWeight, 0, leaf});
  on.graph.apply(on.executor, net_batch(on.executor, on.graph, batch));
  Random random(1);
  batch.resize(static_cast<std::size_t>(state.range(1)));
  for (Change& change : batch) {
    change = {Op::kSetWeight, state.range(2) > 0 ? 0 : static_cast<Vertex>(random.below(kVertices)),
              static_cast<Vertex>(random.below(kVertices))};
  }
  while (state.KeepRunning()) {
    on.graph.apply(on.executor, net_batch(on.executor, on.graph, batch));
    for (Change& change : batch) change.weight = 1 - change.weight;
  }
  state.SetItemsProcessed(state.iterations() * state.range(1));
}

void parse_calls(benchmark::State& state) {
  constexpr std::size_t kRows = 150'000;
  const CallModel model({kVertices, kRows});
  auto text = std::make_shared<Spill>();
  for (std::size_t i = 0; i < kRows; ++i) {
    const Call call = model.call(i);
    text->append(fmt::format("+999{:09},+999{:09},{}\n", call.caller, call.callee,
                             Zone().format(call.second * kSecond)));
  }
  const Input input{.name = "calls", .bytes = text};
  while (state.KeepRunning()) {
    Names names;
    Reader reader(Executor(static_cast<int>(state.range(0))), {}, names);
    reader.read(reader.open({&input, 1}, Content::kLog)[0], [](const RowBlock&) {});
    if (reader.counts().used != kRows) state.SkipWithError("rows were lost");
  }
  state.SetBytesProcessed(state.iterations() * static_cast<std::int64_t>(text->size()));
}

void on_threads(benchmark::internal::Benchmark* benchmark) {
  benchmark->Arg(1)->Arg(2)->UseRealTime()->Unit(benchmark::kMillisecond);
}

BENCHMARK(local_moving)->Apply(on_threads);
BENCHMARK(refinement)->Apply(on_threads);
BENCHMARK(aggregation)->Apply(on_threads);
BENCHMARK(connectivity)->Apply(on_threads);
BENCHMARK(parse_calls)->Apply(on_threads);
BENCHMARK(apply_batch)
    ->ArgsProduct({{1, 2}, {1000, 100'000}, {0, kVertices / 2}})
    ->UseRealTime()
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace shoal
