"""A generated month of calls, with a window of a week."""

import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pandas as pd
from harness import SHOAL, Bench, Outcome, call, show, spread


def _trial(bench: Bench, log: Path, rows: int) -> tuple[Outcome, float]:
    """Shoal's run, and the seconds of pandas.read_csv."""
    tracked = bench.shoal("track", log, "--every", "1d", "--window", "7d")
    if tracked.account["rows"]["used"] != rows or len(tracked.steps) != 30:
        raise SystemExit(f"{log}: rows or steps were lost")
    # In pieces, which costs pandas no time and keeps it within any machine's memory.
    start = time.perf_counter()
    for _ in pd.read_csv(log, chunksize=2_000_000):
        pass
    return tracked, time.perf_counter() - start


def _rows(bench: Bench) -> Iterator[tuple[object, ...]]:
    for rows in (round(10_000_000 * bench.scale), round(100_000_000 * bench.scale)):
        log = bench.work / f"calls-{rows}-{bench.seed}.csv"
        if not log.exists():
            call(
                SHOAL,
                "generate",
                "calls",
                "--rows",
                rows,
                "--people",
                max(100, rows // 50),
                "--seed",
                bench.seed,
                "--out",
                log,
            )
        trials = bench.repeated(partial(_trial, bench, log, rows))
        yield (
            f"{rows:,}",
            spread(tracked.wall_seconds for tracked, _ in trials),
            spread(rows / 1e6 / tracked.wall_seconds for tracked, _ in trials),
            trials[0][0].megabytes,
            spread((pandas / tracked.account["seconds"]["read"] for tracked, pandas in trials), ".1f"),
        )


def run(bench: Bench) -> None:
    header = (
        "Rows",
        "Seconds",
        "Million rows a second",
        "Peak MB",
        "Reading, times faster than pandas (target 3)",
    )
    show("Call logs", header, _rows(bench))
