"""Inputs that several experiments make, and scores against their truth."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import mean

import numpy as np
import pandas as pd
from harness import SHOAL, Bench, Outcome, call, write_rows
from sklearn.metrics import adjusted_rand_score, normalized_mutual_info_score

Partition = dict[int, object]


def changes(path: Path, op: str, rows: pd.DataFrame, steps: int = 1) -> Path:
    labels = pd.DataFrame({"step": np.arange(len(rows)) * steps // len(rows) + 1, "op": op}, index=rows.index)
    return write_rows(path, pd.concat([labels, rows], axis=1))


def in_order(files: Iterator[Path]) -> list[Path]:
    return sorted(files, key=lambda file: int("".join(filter(str.isdigit, file.name))))


def lfr(bench: Bench, *options: object) -> Path:
    """It lasts until the next call."""
    folder = bench.work / "lfr"
    call(SHOAL, "generate", "lfr", *options, "--seed", bench.seed, "--out", folder, "--overwrite")
    return folder


def partition_in(path: Path) -> Partition:
    """From rows of a vertex and its label."""
    rows = (line.replace(",", " ").split() for line in path.read_text().splitlines())
    return {int(row[0]): row[1] for row in rows if row and row[0].isdigit()}


def start_from(bench: Bench, truth: Partition) -> tuple[object, ...]:
    return "--initial", write_rows(bench.work / "start.txt", pd.DataFrame(truth.items())), "--keep-initial"


def agreement(tracked: Outcome, truths: Sequence[Partition], first: int = 0) -> tuple[float, float]:
    """The mean NMI and adjusted Rand index from step `first` on."""
    moves = dict(list(pd.read_csv(tracked.folder / "moves.csv").groupby("step")))
    found: dict[int, float] = {}
    scores = []
    for step, truth in zip(tracked.steps.step, truths, strict=True):
        if step in moves:
            found |= zip(moves[step].vertex, moves[step].community, strict=True)
        known = [vertex for vertex, community in found.items() if pd.notna(community) and vertex in truth]
        labels = [str(truth[vertex]) for vertex in known], [int(found[vertex]) for vertex in known]
        scores.append((normalized_mutual_info_score(*labels), adjusted_rand_score(*labels)))
    return mean(float(nmi) for nmi, _ in scores[first:]), mean(float(ari) for _, ari in scores[first:])
