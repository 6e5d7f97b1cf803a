"""DyPerm: agreement with known groups, from a detected start (setup I) and from the truth (II)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import mean, median

import pandas as pd
from harness import Bench, Row, show, spread

from papers.inputs import Partition, agreement, in_order, lfr, partition_in, start_from

SEEDS = 10
BASELINES = ("qca", "lbtr-lr", "gremod", "fcddcn")
# The file, its steps, and the paper's NMI and ARI in setups I and II.
CONTACTS = {
    "HS'11": ("thiers_2011.csv", 7, ("0.59, 0.13", "0.52, 0.10")),
    "HS'12": ("thiers_2012.csv", 8, ("0.56, 0.24", "0.60, 0.22")),
    "PS": ("primaryschool.csv", 6, ("0.53, 0.25", "0.53, 0.23")),
    "CW": ("InVS13.dat", 8, ("0.52, 0.09", "0.57, 0.09")),
}
USUAL_LFR = {"--vertices": 1000, "--steps": 20, "--mixing": 0.2}
LFR_SWEEPS = {"--vertices": (500, 2000, 3500), "--steps": (10, 30), "--mixing": (0.1, 0.4, 0.6, 0.8)}


@dataclass
class Network:
    arguments: tuple[object, ...]
    truths: Sequence[Partition]

    def track(self, bench: Bench, method: str, from_truth: bool, seed: int = 1) -> tuple[float, float, float]:
        """NMI, ARI and the seconds of a step. A first step that was given does not count."""
        start = start_from(bench, self.truths[0]) if from_truth else ()
        tracked = bench.shoal("track", *self.arguments, *start, "--algorithm", method, "--seed", seed)
        return *agreement(tracked, self.truths, int(from_truth)), tracked.update_seconds


def _lfr(bench: Bench, options: dict[str, float]) -> Network:
    folder = lfr(bench, *(word for option in options.items() for word in option))
    truths = [partition_in(file) for file in in_order((folder / "truth").iterdir())]
    return Network(("--snapshots", *(folder / "edges").iterdir()), truths)


def _contacts(log: Path, steps: int) -> Network:
    rows = pd.read_csv(log, sep=r"\s+", header=None)
    if log.suffix == ".dat":
        classes = partition_in(log.with_name("metadata_" + log.name))
    else:
        classes = dict(zip(rows[1], rows[3], strict=True)) | dict(zip(rows[2], rows[4], strict=True))
    # The paper gives the number of steps and not the cuts, so each step has an equal share of the rows.
    period = f"{-(-len(rows) // steps)}rows"
    return Network(
        (log, "--columns", "time,source,target", "--every", period, "--window", period), [classes] * steps
    )


def _both_setups(bench: Bench, name: str, network: Network, published: Sequence[str]) -> Iterator[Row]:
    for from_truth, theirs in zip((False, True), published, strict=True):
        runs = {
            method: [network.track(bench, method, from_truth, seed) for seed in range(bench.repeats)]
            for method in ("dyperm", "maxperm", *BASELINES, "shoal")
        }
        cells = (", ".join(f"{median(run[at] for run in own):.2f}" for at in (0, 1)) for own in runs.values())
        speed = spread(
            (afresh[2] / own[2] for own, afresh in zip(runs["dyperm"], runs["maxperm"], strict=True)), ".1f"
        )
        seeded = [network.track(bench, "dyperm", from_truth, seed)[0] for seed in range(SEEDS)]
        yield (
            name,
            "II" if from_truth else "I",
            theirs,
            *cells,
            f"{mean(seeded):.2f} ({min(seeded):.2f} to {max(seeded):.2f})",
            speed,
        )


def on_five_networks(bench: Bench, data: Path | None) -> None:
    def rows() -> Iterator[Row]:
        yield from _both_setups(bench, "Dynamic LFR", _lfr(bench, USUAL_LFR), ("0.81, 0.54", "0.87, 0.58"))
        for name, (file, steps, published) in CONTACTS.items():
            if data:
                yield from _both_setups(bench, name, _contacts(data / "contacts" / file, steps), published)

    methods = ("dyperm", "maxperm", *BASELINES, "shoal")
    show(
        "DyPerm: NMI, ARI",
        (
            "Network",
            "Setup",
            "Published",
            *methods,
            f"Its NMI over {SEEDS} seeds",
            "Times faster than maxperm",
        ),
        rows(),
    )


def lfr_sweeps(bench: Bench, _: Path | None) -> None:
    methods = ("dyperm", *BASELINES, "shoal")

    def row(flag: str, value: float) -> Row:
        network = _lfr(bench, USUAL_LFR | {flag: value})
        scores = ([network.track(bench, method, given)[0] for given in (False, True)] for method in methods)
        return f"`{flag} {value}`", *(f"{detected:.2f}, {given:.2f}" for detected, given in scores)

    rows = (row(flag, value) for flag, values in LFR_SWEEPS.items() for value in values)
    show("DyPerm: NMI on LFR, in setups I and II", ("LFR", *methods), rows)
