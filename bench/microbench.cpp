// Each phase, applying a batch, parsing, and a bare loop, on both runtimes. The first two arguments are the
// number of threads and the runtime.
#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <thread>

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

Executor executor_for(benchmark::State& state) {
  const RuntimeKind kind = kRuntimeKinds.at(static_cast<std::size_t>(state.range(1)));
  state.SetLabel(std::string(name_of(kind)));
  return {static_cast<int>(state.range(0)), {}, kind};
}

struct Fixture {
  explicit Fixture(benchmark::State& state)
      : executor(executor_for(state)),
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

// Edges come and go in turn. With the last argument set, all of them are at one hub of that degree.
void apply_batch(benchmark::State& state) {
  Fixture on(state);
  Batch batch;
  for (Vertex leaf = 1; leaf <= state.range(3); ++leaf) batch.push_back({Op::kSetWeight, 0, leaf});
  on.graph.apply(on.executor, net_batch(on.executor, on.graph, batch));
  Random random(1);
  batch.resize(static_cast<std::size_t>(state.range(2)));
  for (SlotEdit& change : batch) {
    change = {Op::kSetWeight, state.range(3) > 0 ? 0 : static_cast<Vertex>(random.below(kVertices)),
              static_cast<Vertex>(random.below(kVertices))};
  }
  while (state.KeepRunning()) {
    on.graph.apply(on.executor, net_batch(on.executor, on.graph, batch));
    for (SlotEdit& change : batch) change.weight = 1 - change.weight;
  }
  state.SetItemsProcessed(state.iterations() * state.range(2));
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
  const Executor executor = executor_for(state);
  while (state.KeepRunning()) {
    Names names;
    Reader reader(executor, {}, names);
    reader.read(reader.open({&input, 1}, Content::kLog)[0], [](const RowBlock&) {});
    if (reader.counts().used != kRows) state.SkipWithError("rows were lost");
  }
  state.SetBytesProcessed(state.iterations() * static_cast<std::int64_t>(text->size()));
}

// What a loop costs beyond its work. Each thread has a task, and none ends before all have begun.
void barrier(benchmark::State& state) {
  const Executor executor = executor_for(state);
  executor.host([&] {
    while (state.KeepRunning()) {
      std::atomic<int> missing = executor.threads();
      executor.run(static_cast<std::size_t>(executor.threads()), [&](std::size_t /*task*/, int /*worker*/) {
        for (--missing; missing > 0;) std::this_thread::yield();
      });
    }
  });
}

void on_threads(benchmark::internal::Benchmark* benchmark) {
  benchmark->Args({1, 0})->Args({2, 0})->Args({2, 1})->UseRealTime()->Unit(benchmark::kMillisecond);
}

BENCHMARK(barrier)->Apply(on_threads)->Unit(benchmark::kMicrosecond);
BENCHMARK(local_moving)->Apply(on_threads);
BENCHMARK(refinement)->Apply(on_threads);
BENCHMARK(aggregation)->Apply(on_threads);
BENCHMARK(connectivity)->Apply(on_threads);
BENCHMARK(parse_calls)->Apply(on_threads);
BENCHMARK(apply_batch)
    ->ArgsProduct({{1, 2}, {0, 1}, {1000, 100'000}, {0, kVertices / 2}})
    ->UseRealTime()
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace shoal
