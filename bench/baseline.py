"""The working tree beside an earlier commit: are the results the same, and is it as fast?"""

import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from statistics import median

from harness import ROOT, Bench, Outcome, Row, call, data_folder, show

Measure = Callable[[Bench], float]
REPEATS = 5
REAL_LOGS = {
    "calls-copenhagen/calls.csv": "--every 1d --window 7d",
    "calls-copenhagen/sms.csv": "--every 6h --half-life 3d",
    "temporal/CollegeMsg.txt.gz": "--every 1d --window 30d",
    "temporal/facebook.dat": "--every 7d",
    "logs/soc-wiki-elec-combined.txt.xz": "--every 500rows --window 30000rows",
    "logs/tech-as-topology.txt.xz": "--every 1000rows",
}


def _results(outcome: Outcome) -> list[bytes]:
    return [(outcome.folder / name).read_bytes() for name in ("membership.csv", "moves.csv", "events.csv")]


def _same_results(bench: Bench, baseline: Bench) -> Iterator[Row]:
    logs = {ROOT / "examples/calls.csv": "--every 1d --window 7d"}
    if data := data_folder():
        logs |= {data / name: options for name, options in REAL_LOGS.items()}
    for log, options in logs.items():
        ours, theirs = (
            _results(one.shoal("track", log, *options.split(), "--deterministic"))
            for one in (bench, baseline)
        )
        yield (
            f"{log.parent.name}/{log.name}",
            f"`{options}`",
            *("same" if a == b else "differs" for a, b in zip(ours, theirs, strict=True)),
        )


def _beside_other_work(measure: Measure) -> Measure:
    """With a busy process for each thread."""

    def crowded(bench: Bench) -> float:
        with ExitStack() as stack:
            for _ in range(bench.threads):
                process = stack.enter_context(subprocess.Popen([sys.executable, "-c", "while True: pass"]))
                stack.callback(process.kill)
            return measure(bench)

    return crowded


def _measures(bench: Bench) -> dict[str, Measure]:
    log = bench.work / "baseline-calls.csv"
    people, rows = (max(100, round(size * bench.scale)) for size in (100_000, 1_500_000))
    call(bench.program, "generate", "calls", "--people", people, "--rows", rows, "--out", log, "--overwrite")
    small, large = bench.workload("gsm", scale=0.3), bench.workload("gsm", 30_000, scale=0.3)

    def calls(one: Bench) -> float:
        return one.shoal("track", log, "--every", "1d", "--window", "7d").wall_seconds

    def short(one: Bench) -> float:
        return one.track(bench.workload("gsm", scale=0.02)).wall_seconds

    def resumed(one: Bench) -> float:
        """The state is the same program's, and the second run has no new rows."""
        state = bench.work / "baseline.shoal"
        state.unlink(missing_ok=True)
        runs = [
            one.shoal("track", log, "--every", "15d", "--window", "30d", "--state", state) for _ in range(2)
        ]
        return float(runs[1].account["seconds"]["load_state"] + runs[1].account["seconds"]["save_state"])

    return {
        "`detect`, text in to files out": lambda one: one.shoal("detect", small / "base.txt").wall_seconds,
        "A small batch": lambda one: one.track(small).update_seconds,
        "A large batch": lambda one: one.track(large).update_seconds,
        "A month of calls": calls,
        "Loading and saving a state": resumed,
        "A short run": short,
        "The same beside other work": _beside_other_work(short),
    }


def _speed(bench: Bench, baseline: Bench) -> Iterator[Row]:
    """The two take turns, so that a noisy minute hits both."""
    for name, measure in _measures(bench).items():
        pairs = [(measure(bench), measure(baseline)) for _ in range(REPEATS if bench.scale >= 1 else 1)]
        ratios = sorted(ours / theirs for ours, theirs in pairs)
        seconds = (f"{median(times):.3g}" for times in zip(*pairs, strict=True))
        yield name, *seconds, f"{median(ratios):.2f}", f"{ratios[0]:.2f} to {ratios[-1]:.2f}"


def run(bench: Bench) -> None:
    baseline = bench.of_baseline()
    if bench.chosen(["results"]):
        show(
            "With `--deterministic`",
            ("Log", "Options", "Membership", "Moves", "Events"),
            _same_results(bench, baseline),
        )
    if bench.chosen(["speed"]):
        show("Speed", ("Run", "Seconds", "Baseline", "Ratio", "Range"), _speed(bench, baseline))
