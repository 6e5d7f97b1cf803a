"""Speed and memory on make-workload's graphs."""

from collections.abc import Iterator
from pathlib import Path

from harness import Bench, Row, show, spread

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


def _state_rows(bench: Bench, workload: Path) -> Iterator[Row]:
    state = bench.work / "state.shoal"
    state.unlink(missing_ok=True)
    saved = bench.track(workload, "--state", state).account["seconds"]
    loaded = bench.shoal("track", "--changes", workload / "changes.txt", "--state", state).account["seconds"]
    for name, seconds in (("Saving", saved["save_state"]), ("Loading", loaded["load_state"])):
        yield (
            f"{name} the state, against reading the text into a graph",
            f"{seconds / (saved['read'] + saved['build']):.2f}",
            "below 1",
        )
    state.unlink()


def _limits(bench: Bench, shape: str) -> Iterator[Row]:
    small, large = bench.workload(shape), bench.workload(shape, 100_000)
    usual = {workload: bench.track(workload) for workload in (small, large)}
    tenth = bench.track(bench.workload(shape, scale=0.1))
    yield (
        "Small batches, against a graph a tenth the size",
        f"{usual[small].update_seconds / tenth.update_seconds:.2f}",
        "at most 3",
    )

    fixed = bench.track(large, "--deterministic")
    first = fixed.first_seconds / usual[large].first_seconds
    ratios = f"{first:.2f}, {fixed.update_seconds / usual[large].update_seconds:.2f}"
    yield "`--deterministic`: time of the first step, and of large batches", ratios, "at most 1.5"
    alone = bench.track(large, threads=1)
    yield (
        f"Large batches: speed-up on {bench.threads} threads",
        f"{alone.update_seconds / usual[large].update_seconds:.2f}",
        "at least 1.6",
    )

    fresh = bench.shoal("detect", small / "base.txt")
    alone = bench.shoal("detect", small / "base.txt", threads=1)
    yield (
        f"`detect`: speed-up on {bench.threads} threads",
        f"{alone.first_seconds / fresh.first_seconds:.2f}",
        "at least 1.75",
    )
    crowded = bench.shoal("detect", small / "base.txt", threads=64).check(small / "base.txt")
    yield "`detect`: peak memory on 64 threads", f"{crowded.megabytes / fresh.megabytes:.2f}", "at most 1.25"

    long = bench.workload(shape, 10_000, 200, 0.1)
    drifted = bench.track(long).check(long / "final.txt").modularity
    yield (
        "Modularity after 200 batches at a tenth the size",
        f"{drifted / bench.shoal('detect', long / 'final.txt').modularity:.2%} of fresh",
        "99.5%",
    )
    yield from _state_rows(bench, small)


def limits(bench: Bench) -> None:
    for shape in bench.chosen(SHAPES):
        show(shape, ("Ratio", "Measured", "Target"), _limits(bench, shape))
    if "gsm-full" in bench.only:
        full, gsm = bench.workload("gsm-full"), bench.workload("gsm")
        seconds = [bench.shoal("detect", workload / "base.txt").first_seconds for workload in (full, gsm)]
        tracked = bench.track(full)
        row = (
            f"{seconds[0]:.1f}",
            f"{seconds[0] / seconds[1]:.2f}",
            f"{tracked.update_seconds:.4f}",
            tracked.megabytes,
        )
        show(
            "gsm-full",
            (
                "`detect`, seconds",
                "Against gsm (target 6.5)",
                "A batch, seconds",
                "Tracked, peak MB (target 4,000)",
            ),
            [row],
        )


def _methods(bench: Bench, shape: str) -> Iterator[Row]:
    workload = bench.workload(shape)
    for name in [name for name in DYNAMIC + STATIC if name in bench.only] or DYNAMIC + STATIC:
        if name in STATIC:
            found = bench.shoal("detect", workload / "base.txt", "--algorithm", name)
        else:
            found = bench.track(
                bench.workload(shape, batches=2) if name == "dcdem" else workload, "--algorithm", name
            )
        update = "" if name in STATIC else f"{found.update_seconds:.3g}"
        yield (
            name,
            f"{found.first_seconds:.1f}",
            update,
            f"{found.wall_seconds:.0f}",
            found.modularity,
            found.megabytes,
        )


def methods(bench: Bench) -> None:
    for shape in [shape for shape in SHAPES if shape in bench.only] or ["gsm"]:
        show(
            shape,
            ("Algorithm", "First step, s", "A batch, s", "Whole run, s", "Modularity", "Peak MB"),
            _methods(bench, shape),
        )
