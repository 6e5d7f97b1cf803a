"""Modularity, stability and events on real and planted networks, beside igraph."""

from collections import Counter
from collections.abc import Iterator, Sequence
from io import StringIO
from itertools import pairwise
from pathlib import Path
from statistics import mean
from typing import Any

import numpy as np
import pandas as pd
from harness import SHOAL, Bench, Row, call, data_folder, read_pairs, show, write_rows
from peers import igraph_of, run_igraph
from sklearn.metrics import adjusted_rand_score, normalized_mutual_info_score

Partition = dict[int, int]


def _partitions(folder: Path, steps: Sequence[int]) -> list[Partition]:
    tables = (pd.read_csv(StringIO(call(SHOAL, "export", folder, "--step", step))) for step in steps)
    return [dict(zip(table.vertex, table.community, strict=True)) for table in tables]


def _stability(partitions: Sequence[Partition]) -> float:
    scores = []
    for before, after in pairwise(partitions):
        common = [vertex for vertex in before if vertex in after]
        scores.append(float(adjusted_rand_score([before[v] for v in common], [after[v] for v in common])))
    return mean(scores)


def _tracked(bench: Bench, name: str, graphs: Sequence[Any], final: pd.DataFrame, *arguments: object) -> Row:
    """`graphs` are the edges of the last steps."""
    tracked = bench.shoal("track", *arguments).check(write_rows(bench.work / "edges.txt", final))
    last = tracked.steps.tail(len(graphs))
    fresh = [run_igraph(igraph_of(edges))[1] for edges in graphs]
    theirs = [
        dict(zip(np.unique(edges), found.membership, strict=True))
        for edges, found in zip(graphs, fresh, strict=True)
    ]
    modularity = mean(float(found.modularity) for found in fresh)
    ours = f"{last.modularity.mean():.4f} ({last.modularity.mean() / modularity:.1%})"
    return (
        name,
        ours,
        modularity,
        _stability(_partitions(tracked.folder, list(last.step))),
        _stability(theirs),
    )


def _dynamic(bench: Bench, data: Path) -> Iterator[Row]:
    log = data / "temporal/facebook.dat"
    rows = np.loadtxt(log, dtype=np.int64)
    period = rows[:, 2] // (30 * 86400)
    graphs = [rows[period <= last, :2] for last in range(period.max() - 11, period.max() + 1)]
    yield _tracked(
        bench, "Facebook, last 12 steps of 30 days", graphs, pd.DataFrame(rows[:, :2]), log, "--every", "30d"
    )
    days = sorted((data / "as-733").iterdir())
    yield _tracked(
        bench,
        "as-733, 40 days",
        [read_pairs(day).to_numpy() for day in days],
        read_pairs(days[-1]),
        "--snapshots",
        *days,
    )


def _members(partition: Partition) -> dict[int, frozenset[int]]:
    return {
        int(str(label)): frozenset(map(int, part.index))
        for label, part in pd.Series(partition).groupby(pd.Series(partition))
    }


def _planted_events(before: Partition, after: Partition) -> Iterator[tuple[str, frozenset[int]]]:
    """From the truth alone, each with the members of the community that begins or ends.

    A community goes on as the one that holds its largest part, if it is also the largest part of that one.
    """
    for old, new, joined, scattered in ((before, after, "merge", "death"), (after, before, "split", "birth")):
        others = _members(new)
        for label, members in _members(old).items():
            other, shared = (Counter(new[v] for v in members if v in new).most_common(1) or [(-1, 0)])[0]
            if shared and Counter(old[v] for v in others[other] if v in old).most_common(1)[0][0] == label:
                continue
            yield (scattered, members) if 2 * shared < len(members) else (joined, others[other])


def _reported_events(
    events: pd.DataFrame, before: Partition, after: Partition
) -> Iterator[tuple[str, frozenset[int]]]:
    old, new = _members(before), _members(after)
    for kind, community, other in zip(events.event, events.community, events.other, strict=True):
        if kind in ("birth", "merge"):
            yield kind, new[community]
        elif kind in ("death", "split"):
            yield kind, old[community if kind == "death" else int(other)]


def _greene(bench: Bench, data: Path) -> Iterator[Row]:
    for name in ("merge_split", "birth_death"):
        folder = data / "greene" / name
        files = sorted((folder / "truth").iterdir(), key=lambda file: int(file.suffixes[0][2:]))
        truths = [
            {int(v): label for label, line in enumerate(file.read_text().splitlines()) for v in line.split()}
            for file in files
        ]
        tracked = bench.shoal("track", "--snapshots", *(folder / "edges").iterdir())
        found, events = (
            _partitions(tracked.folder, range(len(truths))),
            pd.read_csv(tracked.folder / "events.csv"),
        )
        nmi = [
            normalized_mutual_info_score([truth[v] for v in ours], list(ours.values()))
            for truth, ours in zip(truths, found, strict=True)
        ]

        counts: Counter[tuple[str, str]] = Counter()
        for step in range(1, len(truths)):
            planted = list(_planted_events(truths[step - 1], truths[step]))
            reported = list(_reported_events(events[events.step == step], found[step - 1], found[step]))
            for side, these, those in (("planted", planted, reported), ("reported", reported, planted)):
                for kind, members in these:
                    counts[kind, side] += 1
                    counts[kind, side + " matched"] += any(
                        kind == k and 2 * len(members & m) > len(members | m) for k, m in those
                    )
        for kind in name.split("_"):
            shares = (
                f"{counts[kind, side + ' matched']} of {counts[kind, side]}"
                for side in ("reported", "planted")
            )
            yield name, float(mean(nmi)), kind, *shares


def run(bench: Bench) -> None:
    if (data := data_folder()) is None:
        return
    show(
        "Tracking",
        ("Network", "Modularity", "igraph Leiden afresh", "ARI between steps", "The same afresh"),
        _dynamic(bench, data),
    )
    show("Planted events", ("Benchmark", "NMI", "Event", "Precision", "Recall"), _greene(bench, data))
