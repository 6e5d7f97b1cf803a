"""DynaMo: modularity and speed on real networks, and NMI on RDyn's."""

import ast
import contextlib
import random
import shutil
from collections.abc import Iterator
from io import StringIO
from pathlib import Path
from statistics import mean
from unittest.mock import patch

import numpy as np
import pandas as pd
from harness import Bench, Row, show, spread

from papers.inputs import Partition, agreement, in_order, start_from

METHODS = ("dynamo", "batch", "qca", "gremod", "lbtr-lr", "lbtr-svm", "shoal")
USUAL_RDYN = {"size": 400, "iterations": 50, "max_evts": 1}
RDYN_SWEEPS = (
    ("{} vertices", "size", (200, 400, 1000)),
    ("{} time points", "iterations", (25, 125)),
    ("Up to {} events at once", "max_evts", (2, 4)),
)
NETWORKS_OF_EACH_KIND = 3


def _against_louvain(bench: Bench, name: str, *arguments: object) -> Iterator[Row]:
    runs = []
    for seed in range(bench.repeats):
        steps = bench.compare(",".join(("louvain", *METHODS)), *arguments, "--seed", seed)
        runs.append(steps[steps.step > 0].groupby("algorithm").mean())
    for method in METHODS:
        gains = (run.modularity[method] / run.modularity["louvain"] - 1 for run in runs)
        speeds = (run.update_seconds["louvain"] / run.update_seconds[method] for run in runs)
        yield name, f"`{method}`", spread(gains, "+.1%"), spread(speeds, ".1f")


def on_real_networks(bench: Bench, data: Path | None) -> None:
    if data is None:
        return
    inputs = {
        "Facebook": (data / "temporal/facebook.dat", "--every", "30d"),
        "as-733": ("--snapshots", *(data / "as-733").iterdir()),
    }
    show(
        "DynaMo: against Louvain afresh",
        ("Network", "Method", "Modularity", "Times faster"),
        (row for name, arguments in inputs.items() for row in _against_louvain(bench, name, *arguments)),
    )


def _rdyn(bench: Bench, seed: int, parameters: dict[str, int]) -> Path:
    """A graph and its truth for each time point at which the communities are stable."""
    from rdyn import RDyn

    home = bench.work / "-".join(map(str, ("rdyn", *parameters.values(), seed)))
    if not (home / "done").exists():
        shutil.rmtree(home, ignore_errors=True)
        home.mkdir()
        random.seed(seed)
        np.random.seed(seed)  # noqa: NPY002 (the generator draws from it)
        sample = random.sample
        with (
            contextlib.chdir(home),
            contextlib.redirect_stderr(StringIO()),
            # It samples from sets, which Python no longer allows.
            patch("random.sample", lambda items, count: sample(list(items), count)),
        ):
            RDyn(**parameters).execute(simplified=True)
        (home / "done").touch()
    return next((home / "results").iterdir())


def _truth_in(path: Path) -> Partition:
    lines = (line.replace("np.int64", "").split("\t") for line in path.read_text().splitlines())
    return {vertex: label for label, members in lines for vertex in ast.literal_eval(members)}


def _on_rdyn(bench: Bench) -> Iterator[Row]:
    for title, parameter, values in RDYN_SWEEPS:
        for value in values:
            scores = []
            for seed in range(bench.seed, bench.seed + NETWORKS_OF_EACH_KIND):
                folder = _rdyn(bench, seed, USUAL_RDYN | {parameter: value})
                truths = [_truth_in(file) for file in in_order(folder.glob("communities-*"))]
                if len(truths) < 2:
                    continue
                common = ("track", "--snapshots", *folder.glob("graph-*"), *start_from(bench, truths[0]))
                scores.append(
                    {
                        one: agreement(bench.shoal(*common, "--algorithm", one), truths, 1)[0]
                        for one in METHODS
                    }
                )
            yield (
                title.format(value),
                len(scores),
                *(f"{mean(nmi):.2f}" for _, nmi in pd.DataFrame(scores).items()),
            )


def on_rdyn(bench: Bench, _: Path | None) -> None:
    show("DynaMo: NMI on RDyn, from the true communities", ("RDyn", "Networks", *METHODS), _on_rdyn(bench))
