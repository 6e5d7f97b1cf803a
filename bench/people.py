"""Profiles and exposure: how true they are on a society, and what they add to a saved night."""

import shutil
from collections.abc import Iterator
from time import perf_counter

import pandas as pd
from harness import Bench, Row, call, show, spread
from server import FIRST_TIMED_DAY, MONTH, days_of_calls, filled_lane
from sklearn.metrics import roc_auc_score

LISTED = 10_000


def _society(bench: Bench) -> Iterator[Row]:
    log = bench.society()
    truth = pd.read_csv(log / "circles.csv", dtype={"vertex": str}, index_col="vertex").community
    for more in (("--confirm",), ()):
        days = sorted((log / "calls").iterdir())
        folder = bench.shoal("track", *days, *MONTH, "--circles", "--profiles", *more).folder
        profiles = pd.read_csv(folder / "profiles.csv", dtype={"vertex": str}, index_col="vertex")
        people = profiles.assign(circle=truth).dropna(subset="circle")
        shared = people.groupby(["circle", "community"]).circle.transform("size")
        is_right = shared == shared.groupby(people.circle).transform("max")
        areas = (roc_auc_score(is_right, people[name]) for name in ("strength", "inner_share"))
        services = profiles.index[profiles.role == "service"]
        yield (
            " ".join(["--circles", *more]),
            f"{is_right.mean():.1%}",
            *(f"{area:.3f}" for area in areas),
            len(services.difference(truth.index)),
            len(services.intersection(truth.index)),
        )


def _night(bench: Bench, *options: str) -> Row:
    days = days_of_calls(bench)
    plain = filled_lane(bench, "plain", days, *options)
    profiled = filled_lane(bench, "profiled", days, *options, "--profiles")
    everyone = pd.read_csv(days[FIRST_TIMED_DAY], dtype=str).iloc[:, 0].drop_duplicates()
    listed = bench.work / "listed.txt"
    everyone.sample(min(LISTED, len(everyone)), random_state=1).to_csv(listed, index=False, header=False)
    turns = []
    for day in days[FIRST_TIMED_DAY : FIRST_TIMED_DAY + bench.repeats]:
        seconds = [lane.night(day).wall_seconds for lane in (plain, profiled)]
        began = perf_counter()
        output = ("--out", bench.work / "near.csv", "--overwrite", "--threads", bench.threads)
        call(bench.program, "near", "--state", plain.state, listed, *output)
        turns.append([*seconds, perf_counter() - began])
    for lane in (plain, profiled):
        shutil.rmtree(lane.bench.work)
    ratios = (spread((turn[at] / turn[0] for turn in turns), ".2f") for at in (1, 2))
    return " ".join(options) or "none", spread(turn[0] for turn in turns), *ratios


def run(bench: Bench) -> None:
    if bench.chosen(["society"]):
        columns = (
            "Rightly placed",
            "AUC of strength",
            "Of inner_share",
            "Services found",
            "People taken for one",
        )
        show("A society (targets: 0.88, and 15 of 20 services)", ("Options", *columns), _society(bench))
    nights = (("night", ()), ("circles", ("--circles", "--confirm")))
    show(
        "A saved night (targets: 1.5 and 1)",
        ("Options", "A night, s", "With --profiles, times that", "near, times that"),
        (_night(bench, *options) for name, options in nights if bench.chosen([name])),
    )
