"""How long questions and the report take, and how soon the planted rings show among the new groups."""

import json
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from statistics import median
from typing import Any

import pandas as pd
from harness import Bench, Row, call, show, spread
from night import days_of

FIRST_GROUPS, RING_SHARE = 50, 0.75
# New groups are asked for since this many steps before the last, which in 45 days is 2024-03-25.
LOOK_BACK = 23
MODES = {"circles": ("--circles",), "towns": ()}


def _seconds(bench: Bench, *arguments: object) -> list[float]:
    times = []
    for _ in range(bench.repeats):
        start = time.perf_counter()
        call(bench.program, *arguments)
        times.append(time.perf_counter() - start)
    return times


def _question_seconds(bench: Bench, folder: Path) -> dict[str, list[float]]:
    last = int(pd.read_csv(folder / "steps.csv").step.iloc[-1])
    hubs = pd.read_csv(folder / "hubs.csv", dtype={"vertex": str})
    largest = hubs.iloc[int(hubs["size"].argmax())]
    questions = {
        "What changed": (),
        "The same since 24 days": ("--since", last - LOOK_BACK),
        "A vertex": ("--vertex", largest.vertex),
        "A vertex, 20 days ago": ("--vertex", largest.vertex, "--at", last - 20),
        "The largest community": ("--community", largest.community),
        "New groups": ("--new-groups",),
        "New groups since 24 days": ("--new-groups", "--since", last - LOOK_BACK),
        "The same, 5 days ago": ("--new-groups", "--since", last - LOOK_BACK, "--at", last - 5),
    }
    seconds = {name: _seconds(bench, "show", folder, "--json", *flags) for name, flags in questions.items()}
    return seconds | {"The report": _seconds(bench, "report", folder, "--quiet")}


def _rings(bench: Bench, folder: Path) -> Row:
    """A ring shows if one of the first groups has most of its members."""
    rings = pd.read_csv(bench.calls() / "rings.csv", dtype={"vertex": str})
    last = len(days_of(bench)) - 1
    groups: dict[int, list[set[str]]] = {}
    for day in range(rings.day.min(), last + 1):
        flags = ("--new-groups", "--since", last - LOOK_BACK, "--at", day, "--top", FIRST_GROUPS, "--json")
        groups[day] = [
            set(group["members"])
            for group in json.loads(call(bench.program, "show", folder, *flags))["groups"]
        ]

    def shows(ring: Any, day: int) -> bool:
        return any(len(group & set(ring.vertex)) >= RING_SHARE * len(ring) for group in groups[day])

    waits = [
        next(
            (str(day - ring.day.min() + 1) for day in range(ring.day.min(), last + 1) if shows(ring, day)),
            "never",
        )
        for _, ring in rings.groupby("ring")
    ]
    return sum(shows(ring, last) for _, ring in rings.groupby("ring")), " ".join(waits)


def _histories(bench: Bench) -> Iterator[Row]:
    times = []
    for days in (45, 450):
        log = bench.calls(days)
        run = bench.shoal(
            "track", *sorted((log / "calls").iterdir()), "--every", "1d", "--window", "7d", "--circles"
        )
        times.append(_question_seconds(bench, run.folder))
    for name, short in times[0].items():
        yield name, spread(short), spread(times[1][name]), f"{median(times[1][name]) / median(short):.2f}"


def run(bench: Bench) -> None:
    for mode in bench.chosen(MODES):
        tracked = bench.shoal("track", *days_of(bench), "--every", "1d", "--window", "7d", *MODES[mode])
        seconds = tracked.account["seconds"]
        print(f"\nWith {mode}, the run takes {seconds['total']:.1f} s, its writing {seconds['write']:.1f} s.")
        rows = (
            (name, spread(took, ".2f")) for name, took in _question_seconds(bench, tracked.folder).items()
        )
        show(f"Questions, with {mode}", ("Question", "Seconds"), rows)
        if mode == "circles":
            header = (f"Among the first {FIRST_GROUPS} at the end", "Days of calls until each showed")
            show("Rings", header, [_rings(bench, tracked.folder)])
    if bench.chosen(["history"]):
        show(
            "Ten times the history, with a fortieth of the people",
            ("Question", "45 days, s", "450 days, s", "Ratio"),
            _histories(replace(bench, scale=bench.scale / 40)),
        )
