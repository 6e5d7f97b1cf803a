"""Both runtimes beside the baseline: detection, batches and a day's step."""

from collections.abc import Callable, Iterator
from statistics import median

from graphs import MORE_RUNS, TIMED, graphs_named
from harness import Bench, Row, data_folder, show, spread

Measure = Callable[[Bench, tuple[str, ...]], float]


def _measures(bench: Bench) -> Iterator[tuple[str, Measure, int]]:
    if bench.chosen(["detect"]):
        for name, edges in graphs_named(bench, data_folder(), TIMED):

            def detect(side: Bench, options: tuple[str, ...], graph: object = edges) -> float:
                return side.shoal("detect", graph, *options).first_seconds

            yield f"`detect` on {name}", detect, MORE_RUNS.get(name, 1)
    for size in (1, 100, 1000) if bench.chosen(["batches"]) else ():

        def batch(side: Bench, options: tuple[str, ...], changes: int = size) -> float:
            workload = bench.workload("gsm", changes, max(20, round(300 * min(1, bench.scale))), 0.3, 1)
            return side.track(workload, *options).update_seconds

        yield f"A batch of {size:,}", batch, 1
    if bench.chosen(["day"]):

        def day(side: Bench, options: tuple[str, ...]) -> float:
            days = sorted((bench.calls() / "calls").iterdir())[:14]
            steps = side.shoal("track", *days, "--every", "1d", "--window", "7d", *options).steps
            return float(steps.update_seconds.tail(7).mean())

        yield "A day's step", day, 1


def _compared(bench: Bench) -> Iterator[Row]:
    sides = [(bench.of_baseline(), ()), (bench, ("--runtime", "tbb")), (bench, ("--runtime", "openmp"))]
    for name, measure, runs in _measures(bench):
        turns = [[measure(*side) for side in sides] for _ in range(bench.repeats * runs)]
        ratios = (spread((turn[at] / turn[0] for turn in turns), ".2f") for at in (1, 2))
        yield name, f"{1000 * median(turn[0] for turn in turns):.3g}", *ratios


def run(bench: Bench) -> None:
    header = ("Work", "The baseline, ms", "oneTBB over that", "OpenMP over that")
    show("Runtimes (targets: 1.05 and 1.15)", header, _compared(bench))
