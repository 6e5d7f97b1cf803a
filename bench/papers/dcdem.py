"""DCDEM: accuracy at parameters that are chosen for each network, and its time against the size."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path

import pandas as pd
from harness import Bench, Row, show, spread

from papers.inputs import lfr

# Within the ranges of the paper's Table 4. Jaccard needs lower ones too.
EPSILONS = {"dcdem": (0.2, 0.3, 0.4), "ocdedc": (0.1, 0.2, 0.3, 0.4, 0.5)}
CORE_EDGES = (2, 4, 7, 9)
OTHER_BETAS = (0, 0.25, 0.75, 1)
OVERLAPPING_LFR = ("--degree", 15, "--max-degree", 20)


def _tuned(bench: Bench, name: str, measure: str, *arguments: object) -> Row:
    def score(algorithm: str, *options: object) -> float:
        return float(bench.compare(algorithm, *arguments, *options).iloc[1:][measure].mean())

    def best(algorithm: str) -> tuple[float, float, int]:
        grid = product(EPSILONS[algorithm], CORE_EDGES)
        return max((score(algorithm, "--epsilon", e, "--core-edges", u), e, u) for e, u in grid)

    chosen = {algorithm: best(algorithm) for algorithm in EPSILONS}
    _, epsilon, core_edges = chosen["dcdem"]
    betas = (
        score("dcdem", "--epsilon", epsilon, "--core-edges", core_edges, "--beta", beta)
        for beta in OTHER_BETAS
    )
    return (
        name,
        *("{:.3f} at {}, {}".format(*found) for found in chosen.values()),
        f"{score('gremod'):.3f}",
        f"{score('dcdem'):.3f}",
        ", ".join(f"{found:.3f}" for found in betas),
    )


def _networks(bench: Bench, data: Path | None) -> Iterator[Row]:
    growth = ("--events", "expand-contract", "--gains", 3, "--losses", 2, "--rate", 0.2)
    for name, events in (("N1", ("--rate", 0.1)), ("N2", growth)):
        folder = lfr(bench, *OVERLAPPING_LFR, "--steps", 7, "--overlapping", 300, *events)
        inputs = ("--snapshots", *(folder / "edges").iterdir(), "--truth", folder / "truth")
        yield _tuned(bench, f"{name}, overlapping NMI", "nmi", *inputs)
    if data is None:
        return
    mails = pd.read_csv(data / "temporal/enron-employees.csv")
    mails[mails.date.str[:4].isin(["2000", "2001"])].to_csv(bench.work / "enron.csv", index=False)
    quarters = ("--every", "3mo", "--window", "3mo", "--unweighted")
    yield _tuned(bench, "Enron by quarter, EQ", "modularity", bench.work / "enron.csv", *quarters)
    yield _tuned(bench, "as-733, EQ", "modularity", "--snapshots", *(data / "as-733").iterdir())


def accuracy(bench: Bench, data: Path | None) -> None:
    show(
        "DCDEM: the best score, at epsilon and core edges",
        ("Network", "dcdem", "ocdedc", "gremod", "dcdem's defaults", f"Its best at beta {OTHER_BETAS}"),
        _networks(bench, data),
    )
    if data is None:
        return
    steps = bench.shoal("track", "--snapshots", *(data / "as-733").iterdir(), "--algorithm", "dcdem").steps
    abnormal = steps[steps.abnormal == 1]
    show(
        "Abnormal steps of as-733",
        ("Snapshot", "Changed edges"),
        zip(abnormal.time, abnormal.changes, strict=True),
    )


def scaling(bench: Bench, _: Path | None) -> None:
    baseline = bench.of_baseline()

    def row(vertices: int) -> Row:
        folder = lfr(
            bench, *OVERLAPPING_LFR, "--steps", 3, "--vertices", vertices, "--overlapping", vertices * 3 // 10
        )
        command = ("track", "--snapshots", *(folder / "edges").iterdir(), "--algorithm", "dcdem")
        pairs = [
            [side.shoal(*command).update_seconds for side in (baseline, bench)] for _ in range(bench.repeats)
        ]
        return (
            f"{vertices:,}",
            spread(new for _, new in pairs),
            spread(1e6 * new / vertices for _, new in pairs),
            spread((old / new for old, new in pairs), ".1f"),
        )

    sizes = (max(200, round(size * bench.scale)) for size in (1000, 10_000, 100_000))
    show(
        "DCDEM: a step on LFR",
        ("Vertices", "Seconds", "Microseconds a vertex", "Times faster than the baseline"),
        map(row, sizes),
    )
