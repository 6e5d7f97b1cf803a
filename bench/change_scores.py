"""Marks a run's reports against the changes.csv of make-society or of planting.py.

A report is right if it is the first about a change of the last 35 days, and its people and those of
the change have a Jaccard index of a half or more. Precision counts reports from day 35. Recall and delay
count the changes from day 30, when the window is full, that leave three weeks in which to be found.
"""

import json
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import pandas as pd

KINDS = ("move", "merge", "split", "renumbered", "silent")
LONGEST_DELAY, FIRST_REPORT, FIRST_CHANGE, DAYS_TO_SHOW = 35, 35, 30, 21


class Change(NamedTuple):
    day: int
    kind: str
    people: frozenset[str]

    def is_about(self, real: "Change") -> bool:
        is_timely = 0 <= self.day - real.day <= LONGEST_DELAY
        return is_timely and 2 * len(self.people & real.people) >= len(self.people | real.people)


@dataclass
class Marks:
    reports: int = 0
    right: int = 0
    planted: int = 0
    # Of the planted ones that were found.
    delays: list[int] = field(default_factory=list)


def read_text(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, dtype=str, na_filter=False)


def real_changes(log: Path) -> Iterator[Change]:
    for day, kind, first, second in read_text(log / "changes.csv").to_numpy():
        if kind in KINDS:
            yield Change(int(day), kind, frozenset(f"{first} {second}".split()))
        if kind in ("leave", "renumbered"):
            yield Change(int(day), "silent", frozenset([first]))


def unconfirmed_rows(results: Path) -> pd.DataFrame:
    """What one would take for changes without confirmed.csv. Events must concern five people."""
    moves = read_text(results / "moves.csv").query("community != '' and previous != ''")
    events = read_text(results / "events.csv").query("event in ('merge', 'split')")
    smaller = events.other_size.where(events.event == "merge", events["size"]).astype(int)
    events = events[smaller >= 5].rename(columns={"event": "kind"})
    return pd.concat([moves.assign(kind="move", other=""), events.assign(vertex="")])


def reported_changes(results: Path) -> Iterator[Change]:
    # An older release does not remove the confirmed.csv of a run that it overwrites.
    confirms = json.loads((results / "run.json").read_text())["options"].get("confirm")
    rows = read_text(results / "confirmed.csv") if confirms else unconfirmed_rows(results)
    moves = read_text(results / "moves.csv")[["step", "vertex", "community"]].astype({"step": int})
    homes: dict[str, str] = {}
    members: dict[str, set[str]] = defaultdict(set)
    replayed = 0
    for step, own in rows.groupby(rows.step.astype(int)):
        until = int(moves.step.searchsorted(step, "right"))
        for _, vertex, community in moves[replayed:until].to_numpy():
            members[homes.get(vertex, "")].discard(vertex)
            members[community].add(vertex)
            homes[vertex] = community
        replayed = until
        for kind, vertex, community, other in own[["kind", "vertex", "community", "other"]].to_numpy():
            if kind in ("merge", "split"):
                people = members[community] | (members[other] if kind == "split" else set())
            else:
                people = {vertex, other} if kind == "renumbered" else {vertex}
            yield Change(step, kind, frozenset(people))


def mark(log: Path, results: Path, marks: dict[str, Marks]) -> None:
    """Adds to `marks`, so that several runs can be pooled."""
    last_change = len(list((log / "calls").iterdir())) - DAYS_TO_SHOW - 1
    unreported: dict[tuple[str, str], set[Change]] = defaultdict(set)
    for real in real_changes(log):
        marks[real.kind].planted += FIRST_CHANGE <= real.day <= last_change
        for person in real.people:
            unreported[real.kind, person].add(real)

    for report in reported_changes(results):
        own = marks[report.kind]
        fitting = [
            real
            for person in report.people
            for real in unreported[report.kind, person]
            if report.is_about(real)
        ]
        own.reports += report.day >= FIRST_REPORT
        if not fitting:
            continue
        own.right += report.day >= FIRST_REPORT
        real = min(fitting, key=lambda change: change.day)
        for person in real.people:
            unreported[real.kind, person].remove(real)
        if FIRST_CHANGE <= real.day <= last_change:
            own.delays.append(report.day - real.day)
