"""Speed and memory on make-workload's graphs."""

from collections.abc import Iterator
from functools import partial
from statistics import median

from harness import Bench, Outcome, Row, show, spread

SHAPES = ("gsm", "youtube")
DYNAMIC = ("shoal", "dynamo", "dslm", "gremod", "dyperm", "dcdem", "batch", "qca", "lbtr-lr", "lbtr-svm")
STATIC = ("leiden", "louvain", "slm", "maxperm", "ocdedc")


def _batches(bench: Bench, shape: str, batch: int) -> Row:
    workload, baseline = bench.workload(shape, batch), bench.of_baseline()
    pairs = [[side.track(workload) for side in (baseline, bench)] for _ in range(bench.repeats)]
    tracked = pairs[-1][1].check(workload / "final.txt")
    return (
        shape,
        f"{tracked.steps.changes[1:].mean():,.0f}",
        spread(1000 * ours.update_seconds for _, ours in pairs),
        spread((theirs.update_seconds / ours.update_seconds for theirs, ours in pairs), ".1f"),
        f"{tracked.modularity / bench.shoal('detect', workload / 'final.txt').modularity:.2%}",
        tracked.megabytes,
    )


def batches(bench: Bench) -> None:
    show(
        "Batches",
        (
            "Graph",
            "Changes",
            "A step, ms",
            "Times faster than the baseline",
            "Of a fresh modularity",
            "Peak MB",
        ),
        (_batches(bench, shape, batch) for shape in bench.chosen(SHAPES) for batch in (1000, 100_000)),
    )


def _detection(outcome: Outcome) -> float:
    return float(outcome.steps.update_seconds.iloc[0])


def _ratios(bench: Bench, shape: str) -> dict[tuple[str, str], float]:
    """One trial, by each ratio's name and target."""
    small, large = bench.workload(shape), bench.workload(shape, 100_000)
    state = bench.work / "state.shoal"
    state.unlink(missing_ok=True)
    usual = bench.track(small, "--state", state)
    loaded = bench.shoal("track", "--changes", small / "changes.txt", "--state", state).account["seconds"]
    state.unlink()
    saved = usual.account["seconds"]
    reading = saved["read"] + saved["build"]
    tenth = bench.track(bench.workload(shape, scale=0.1))
    team, alone = bench.track(large), bench.track(large, threads=1)
    fixed = bench.track(large, "--deterministic")
    fresh, crowded = (bench.shoal("detect", small / "base.txt", threads=count) for count in (None, 64))
    long = bench.workload(shape, 10_000, 200, 0.1)
    drifted = bench.track(long).check(long / "final.txt").modularity
    threads = f"{bench.threads} threads against one"
    return {
        (f"Detection, {threads}", "at least 1.75"): _detection(alone) / _detection(team),
        (f"Large batches, {threads}", "at least 1.6"): alone.update_seconds / team.update_seconds,
        ("Peak memory of `detect` on 64 threads", "at most 1.25"): crowded.megabytes / fresh.megabytes,
        ("Small batches, against a graph a tenth the size", "at most 3"): usual.update_seconds
        / tenth.update_seconds,
        ("`--deterministic`: the first step", "at most 1.5"): fixed.first_seconds / team.first_seconds,
        ("`--deterministic`: large batches", "at most 1.5"): fixed.update_seconds / team.update_seconds,
        ("Saving the state, against reading the text into a graph", "below 1"): saved["save_state"] / reading,
        ("Loading it, likewise", "below 1"): loaded["load_state"] / reading,
        ("Modularity after 200 batches, against fresh, in percent", "99.5"): 100
        * drifted
        / bench.shoal("detect", long / "final.txt").modularity,
    }


def _full_size(bench: Bench) -> Row:
    full, gsm = bench.workload("gsm-full"), bench.workload("gsm")
    pairs = bench.repeated(lambda: (bench.track(full), bench.track(gsm)))
    return (
        spread(_detection(large) for large, _ in pairs),
        spread(_detection(large) / _detection(usual) for large, usual in pairs),
        spread(1000 * large.update_seconds for large, _ in pairs),
        pairs[0][0].megabytes,
    )


def limits(bench: Bench) -> None:
    for shape in bench.chosen(SHAPES):
        trials = [_ratios(bench, shape) for _ in range(bench.repeats)]
        rows = (
            (name, spread((trial[name, target] for trial in trials), ".2f"), target)
            for name, target in trials[0]
        )
        show(shape, ("Ratio", "Measured", "Target"), rows)
    if "gsm-full" in bench.only:
        header = ("Detection, s", "Against gsm (target 6.5)", "A batch, ms", "Peak MB (target 4,000)")
        show("gsm-full", header, [_full_size(bench)])


def _methods(bench: Bench, shape: str) -> Iterator[Row]:
    for name in [name for name in DYNAMIC + STATIC if name in bench.only] or DYNAMIC + STATIC:
        workload = bench.workload(shape, batches=2 if name == "dcdem" else 20)
        if name in STATIC:
            runs = bench.repeated(partial(bench.shoal, "detect", workload / "base.txt", "--algorithm", name))
        else:
            runs = bench.repeated(partial(bench.track, workload, "--algorithm", name))
        yield (
            f"`{name}`",
            spread(run.first_seconds for run in runs),
            "" if name in STATIC else spread(1000 * run.update_seconds for run in runs),
            median(run.modularity for run in runs),
            runs[0].megabytes,
        )


def methods(bench: Bench) -> None:
    for shape in [shape for shape in SHAPES if shape in bench.only] or ["gsm"]:
        show(
            shape,
            ("Algorithm", "First step, s", "A batch, ms", "Modularity", "Peak MB"),
            _methods(bench, shape),
        )
