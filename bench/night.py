"""A day of calls every night: beside the release, beside starting afresh, and on real logs."""

import json
import math
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median

import duckdb
import numpy as np
import pandas as pd
from batches import curve
from harness import Bench, Outcome, Row, call, data_folder, show, spread

LAST_STEPS = 14
NIGHTS = 200
# The days that count at the end, and the half-life in days.
AGEING = {"--window 7d": (7, math.inf), "--window 30d": (30, math.inf), "--half-life 7d": (70, 7.0)}
USUAL_COLUMNS = "source,target,time"
REAL_LOGS = {
    "temporal/facebook.dat": USUAL_COLUMNS,
    "temporal/CollegeMsg.txt.gz": USUAL_COLUMNS,
    "temporal/soc-sign-bitcoinotc.csv.gz": "source,target,-,time",
}
LOG_STEPS, LOG_WINDOW = 300, 60


def days_of(bench: Bench) -> list[Path]:
    return sorted((bench.calls() / "calls").iterdir())


def group_last_window(bench: Bench, ageing: str, out: Path) -> float:
    """Writes the weighted edges that the last step should have, and returns how long DuckDB took."""
    kept, half_life = AGEING[ageing]
    days = days_of(bench)[-kept:]
    start = time.perf_counter()
    with duckdb.connect(config={"threads": bench.threads}) as database:
        calls = database.read_csv(list(map(str, days)), dtype={"caller": "VARCHAR", "callee": "VARCHAR"})
        age = f"(epoch(TIMESTAMP '{days[-1].stem}') - epoch(timestamp)) / 86400"
        weight = "count(*)" if math.isinf(half_life) else f"sum(pow(0.5, {age} / {half_life}))"
        edges = calls.aggregate(f"least(caller, callee), greatest(caller, callee), {weight}", "all")
        edges.write_csv(str(out), sep=" ", header=False)
    return time.perf_counter() - start


def _scores(bench: Bench, outcome: Outcome, edges: Path) -> Row:
    """The modularity is found again on the graph that DuckDB made."""
    truth = bench.calls() / "towns.csv"
    scores = json.loads(
        call(bench.program, "score", outcome.folder, "--graph", edges, "--truth", truth, "--json", "--quiet")
    )
    if abs(scores["modularity"] - outcome.modularity) > 1e-5 or scores["disconnected"]:
        raise SystemExit(
            f"{outcome.folder}: modularity {outcome.modularity} was reported, and the check gives {scores}"
        )
    return scores["modularity"], scores["nmi"]


def _calls(bench: Bench, baseline: Bench, ageing: str) -> Iterator[Row]:
    edges = bench.work / "window.txt"
    grouping = group_last_window(bench, ageing, edges)
    tracking = ("track", *days_of(bench), "--every", "1d", *ageing.split())
    sides = {
        "Shoal": (bench, tracking),
        "The baseline": (baseline, tracking),
        "Afresh": (bench, ("detect", edges)),
    }
    # They take turns, so that a noisy minute hits all. A folder lasts until its side's next run.
    runs = [
        partial(replace(side, work=bench.work / f"side-{at}").shoal, *command)
        for at, (side, command) in enumerate(sides.values())
    ]
    turns = [[run() for run in runs] for _ in range(bench.repeats)]
    for name, own in zip(sides, zip(*turns, strict=True), strict=True):
        steps = (run.steps.update_seconds.tail(LAST_STEPS).mean() for run in own)
        yield (
            name,
            spread(steps),
            spread(run.wall_seconds for run in own),
            median(run.megabytes for run in own),
            *_scores(bench, own[-1], edges),
        )
    peer = bench.peer("networkit-weighted", edges)
    seconds = f"{grouping:.3g} + {peer['seconds']:.3g}"
    yield "DuckDB, then NetworKit (its memory)", seconds, "", peer["megabytes"], peer["modularity"], ""


def _threads(bench: Bench) -> Iterator[Row]:
    """All carry on from one state, which is past the first days.

    Cores that share a cache or a host slow each other down. Separate runs on one thread each, all at once,
    show what the machine allows.
    """
    state, days = bench.work / "threads.shoal", days_of(bench)
    options = ("--every", "1d", "--window", "7d", "--state")
    state.unlink(missing_ok=True)
    bench.shoal("track", *days[:12], *options, state)
    saved = state.read_bytes()
    state.unlink()

    def step_seconds(lane: int, threads: int = 1) -> float:
        own = replace(bench, work=bench.work / f"lane-{lane}")
        copy = own.work / state.name
        copy.write_bytes(saved)
        seconds = own.shoal("track", *days[12:19], *options, copy, threads=threads).update_seconds
        copy.unlink()
        return seconds

    for _ in range(bench.repeats):
        alone, team = step_seconds(0), step_seconds(0, bench.threads)
        with ThreadPoolExecutor(bench.threads) as pool:
            allowed = sum(alone / seconds for seconds in pool.map(step_seconds, range(bench.threads)))
        yield f"{alone:.3g}", f"{team:.3g}", f"{alone / team:.2f}", f"{allowed:.2f}"


def _night_among_strangers(bench: Bench, night: int) -> tuple[float, float, float]:
    """Everyone has another text id after a few weeks. Returns the seconds, memory and state size."""
    state, log = bench.work / "nights.shoal", bench.work / "tonight.csv"
    if night == 0:
        state.unlink(missing_ok=True)
    people, random = max(400, round(100_000 * bench.scale)), np.random.default_rng([bench.seed, night])
    callers = random.integers(0, people, people // 2)
    callees = np.where(
        random.random(len(callers)) < 0.8, callers // 20 * 20 + callers[::-1] % 20, callers[::-1]
    )
    ends = (
        np.char.add(np.char.add(who.astype(str), "@"), ((night + who) // 20).astype(str))
        for who in (callers, callees)
    )
    pd.DataFrame({"from": next(ends), "to": next(ends), "time": 1_700_006_400 + 86400 * night}).to_csv(
        log, index=False
    )
    outcome = bench.shoal("track", log, "--every", "1d", "--window", "7d", "--state", state)
    return outcome.wall_seconds, outcome.megabytes, state.stat().st_size / 1e6


def _many_nights(bench: Bench) -> Iterator[Row]:
    """A young state and an old one take turns, so that both meet the machine in the same mood."""
    ages = (9, (NIGHTS if bench.scale >= 0.1 else 20) - 10)
    lanes = {age: replace(bench, work=bench.work / f"after-{age}-nights") for age in ages}
    for age, lane in lanes.items():
        for night in range(age):
            _night_among_strangers(lane, night)
    turns = [[_night_among_strangers(lane, age + turn) for age, lane in lanes.items()] for turn in range(10)]
    for age, nights in zip(ages, zip(*turns, strict=True), strict=True):
        seconds, megabytes, size = map(median, zip(*nights, strict=True))
        yield f"{age + 1} to {age + 10}", f"{seconds:.3g}", f"{megabytes:.0f}", f"{size:.3g}"


def _real_log(bench: Bench, baseline: Bench, log: Path, columns: str) -> Iterator[Row]:
    rows = math.ceil(bench.shoal("detect", log, f"--columns={columns}").account["rows"]["used"] / LOG_STEPS)
    for mode, window in (("growing", []), ("window", ["--window", f"{LOG_WINDOW * rows}rows"])):
        run = ("track", log, f"--columns={columns}", "--every", f"{rows}rows", *window)
        afresh = baseline.shoal(*run, "--algorithm", "leiden").steps.iloc[LOG_WINDOW:]
        pairs = [
            [side.shoal(*run).steps.iloc[LOG_WINDOW:] for side in (bench, baseline)]
            for _ in range(bench.repeats)
        ]
        kept = [ours.modularity / afresh.modularity for ours, _ in pairs]
        ratios = (
            spread((ours[column].sum() / theirs[column].sum() for ours, theirs in pairs), ".2f")
            for column in ("update_seconds", "moved")
        )
        yield (
            log.name,
            mode,
            spread((one.mean() for one in kept), ".1%"),
            spread((one.min() for one in kept), ".1%"),
            *ratios,
        )


def _real_logs(bench: Bench, baseline: Bench, data: Path) -> Iterator[Row]:
    logs = dict.fromkeys(sorted((data / "logs").iterdir()), USUAL_COLUMNS) | {
        data / name: columns for name, columns in REAL_LOGS.items()
    }
    for log, columns in logs.items():
        yield from _real_log(bench, baseline, log, columns)


def run(bench: Bench) -> None:
    baseline = bench.of_baseline()
    for ageing in AGEING:
        if bench.chosen(["calls", ageing.split()[1] if "window" in ageing else "half-life"]):
            header = ("Run", "A step, s", "Whole run, s", "Peak MB", "Modularity", "NMI with the towns")
            show(f"`{ageing}`", header, _calls(bench, baseline, ageing))
    if bench.chosen(["nights"]):
        show(
            "Night after night, as medians",
            ("Nights", "Seconds", "Peak MB", "State, MB"),
            _many_nights(bench),
        )
    if bench.chosen(["threads"]):
        columns = ("One thread", f"{bench.threads} threads", "Speed-up", "That of separate runs")
        show("A step of `--window 7d`", columns, _threads(bench))
    for shape in bench.chosen(["gsm", "youtube"]):
        curve(bench, baseline, shape)
    if bench.chosen(["logs"]) and (data := data_folder()):
        header = (
            "Log",
            "Graph",
            "Of `leiden`, mean",
            "Worst",
            "Time, against the baseline",
            "Moves, likewise",
        )
        show("Real logs", header, _real_logs(bench, baseline, data))
