"""The saved night on a server: beside the baseline, by threads, projected, and at a larger size."""

import gzip
import shutil
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd
from harness import Bench, Outcome, Row, call, show, spread
from sklearn.metrics import adjusted_rand_score

MONTH = ("--every", "1d", "--window", "30d")
# A first run fills the window. Two single nights then leave the state as nights do.
FILLING_DAYS, FIRST_TIMED_DAY = 33, 35
FILES_IN_A_DAY = 2000
LARGER = 5
NIGHT_COLUMNS = ("Run", "Seconds", "Over the first row", "Peak MB", "Modularity")


def days_of_calls(bench: Bench, count: int = 45) -> list[Path]:
    return sorted((bench.calls(count) / "calls").iterdir())


@dataclass
class Lane:
    """A state and its results, in a folder of their own."""

    bench: Bench
    options: tuple[str, ...] = ()

    @property
    def state(self) -> Path:
        return self.bench.work / "state.shoal"

    def night(self, *files: Path) -> Outcome:
        return self.bench.shoal("track", *files, *MONTH, *self.options, "--state", self.state)

    def copy(self, name: str, threads: int, *options: str) -> "Lane":
        folder = self.bench.work.with_name(f"lane-{name}")
        shutil.rmtree(folder, ignore_errors=True)
        shutil.copytree(self.bench.work, folder)
        call("sync")
        return Lane(replace(self.bench, work=folder, threads=threads), (*self.options, *options))


def filled_lane(bench: Bench, name: str, days: Sequence[Path], *options: str) -> Lane:
    shutil.rmtree(bench.work / f"lane-{name}", ignore_errors=True)
    lane = Lane(replace(bench, work=bench.work / f"lane-{name}"), options)
    lane.night(*days[:FILLING_DAYS])
    for day in days[FILLING_DAYS:FIRST_TIMED_DAY]:
        lane.night(day)
    return lane


def _in_turns(lanes: dict[str, tuple[Lane, list[list[Path]]]]) -> Iterator[Row]:
    """Each lane has the files of each night. They take turns, so that a noisy minute hits all."""
    count = min(len(nights) for _, nights in lanes.values())
    turns = [[lane.night(*nights[turn]) for lane, nights in lanes.values()] for turn in range(count)]
    for at, name in enumerate(lanes):
        yield (
            name,
            spread(turn[at].wall_seconds for turn in turns),
            spread((turn[at].wall_seconds / turn[0].wall_seconds for turn in turns), ".2f"),
            median(turn[at].megabytes for turn in turns),
            turns[-1][at].modularity,
        )
    for lane, _ in list(lanes.values())[1:]:
        shutil.rmtree(lane.bench.work)


def _timed_days(bench: Bench, days: list[Path]) -> list[list[Path]]:
    return [[day] for day in days[FIRST_TIMED_DAY : FIRST_TIMED_DAY + bench.repeats]]


def _projection(bench: Bench, name: str, *arguments: object) -> Row:
    out = bench.work / "scaling"
    options = ("--threads", 1, "--repeats", bench.repeats, "--out", out, "--overwrite", "--quiet")
    call(bench.program, "bench", *arguments, *MONTH, *options)
    found = pd.read_csv(out / "projection.csv").iloc[0]
    seconds = (f"{found[column]:.3g}" for column in ("work_seconds", "serial_seconds", "projected_seconds"))
    return name, *seconds, found.loops, f"{found.projected_speedup:.1f}"


def _show_projection(row: Row) -> None:
    show(
        "Projected for 64 cores", ("Job", "Work, s", "Serial, s", "Projected, s", "Loops", "Speed-up"), [row]
    )


def _nights(bench: Bench, *options: str) -> None:
    days = days_of_calls(bench)
    ours = filled_lane(bench, "ours", days, *options)
    _show_projection(_projection(bench, "A night", days[FIRST_TIMED_DAY], *options, "--state", ours.state))
    lanes = {
        "Shoal": ours,
        "The baseline": filled_lane(bench.of_baseline(), "baseline", days, *options),
        "One thread": ours.copy("alone", 1),
    }
    if not options:
        lanes["OpenMP"] = ours.copy("openmp", bench.threads, "--runtime", "openmp")
        lanes["64 threads"] = ours.copy("crowded", 64)
    timed = {name: (lane, _timed_days(bench, days)) for name, lane in lanes.items()}
    show(" ".join(["A saved night", *options]), NIGHT_COLUMNS, _in_turns(timed))
    shutil.rmtree(ours.bench.work)


def _packed(bench: Bench, day: Path, count: int) -> list[Path]:
    """Each file has rows from the whole day, as when many exchanges write one each."""
    folder = bench.work / f"{day.parents[1].name}-{day.stem}-in-{count}"
    if not folder.exists():
        header, *rows = day.read_bytes().splitlines(keepends=True)
        draft = folder.with_suffix(".draft")
        draft.mkdir(exist_ok=True)
        for part in range(count):
            (draft / f"{part:04}.csv.gz").write_bytes(gzip.compress(header + b"".join(rows[part::count]), 6))
        draft.rename(folder)
    return sorted(folder.iterdir())


def _files(bench: Bench) -> None:
    days, count = days_of_calls(bench), max(2, round(FILES_IN_A_DAY * min(1, bench.scale)))
    whole, parts = ([_packed(bench, day, n) for (day,) in _timed_days(bench, days)] for n in (1, count))
    ours = filled_lane(bench, "ours", days)
    lanes = {
        f"{count:,} gzip files": (ours, parts),
        "One gzip file": (ours.copy("whole", bench.threads), whole),
        f"{count:,} gzip files, one thread": (ours.copy("alone", 1), parts),
    }
    show("A night from many files", NIGHT_COLUMNS, _in_turns(lanes))
    shutil.rmtree(ours.bench.work)


def _larger(bench: Bench) -> Iterator[Row]:
    sizes = [bench, replace(bench, scale=LARGER * bench.scale)]
    days = [
        days_of_calls(size, FIRST_TIMED_DAY + bench.repeats if size is not bench else 45) for size in sizes
    ]
    lanes = [filled_lane(bench, f"size-{at}", own) for at, own in enumerate(days)]
    turns = [
        [lane.night(own[FIRST_TIMED_DAY + turn]) for lane, own in zip(lanes, days, strict=True)]
        for turn in range(bench.repeats)
    ]
    for at, lane in enumerate(lanes):
        edges = np.array([turn[at].steps.edges.iloc[-1] for turn in turns])
        peaks = np.array([turn[at].megabytes for turn in turns])
        yield (
            f"{edges[-1]:,}",
            spread(turn[at].wall_seconds for turn in turns),
            spread((turn[at].wall_seconds / turn[0].wall_seconds for turn in turns), ".2f"),
            spread(peaks, ".0f"),
            spread(1e6 * peaks / edges, ".0f"),
            round(lane.state.stat().st_size / 1e6),
        )
        shutil.rmtree(lane.bench.work)


def _detection(bench: Bench) -> Iterator[Row]:
    """On the last window, and scored against the planted circles."""
    truth = pd.read_csv(bench.calls() / "circles.csv", dtype=str).set_index("vertex").community
    sides = {"Shoal": bench, "The baseline": bench.of_baseline()}
    seconds: dict[str, list[tuple[float, float]]] = {name: [] for name in sides}
    indices = {}
    for _ in range(bench.repeats):
        for name, side in sides.items():
            outcome = side.shoal("detect", *days_of_calls(bench)[-30:], "--circles")
            seconds[name].append((outcome.first_seconds, outcome.wall_seconds))
            if name not in indices:
                found = (
                    pd.read_csv(outcome.folder / "membership.csv", dtype=str).set_index("vertex").community
                )
                both = truth.index.intersection(found.index)
                indices[name] = adjusted_rand_score(truth[both], found[both])
    for name, own in seconds.items():
        ratios = np.array(own) / np.array(seconds["Shoal"])
        yield (
            name,
            *(spread(column) for column in np.array(own).T),
            *(spread(column, ".2f") for column in ratios.T),
            indices[name],
        )


def run(bench: Bench) -> None:
    if bench.chosen(["night"]):
        _nights(bench)
    if bench.chosen(["circles"]):
        _nights(bench, "--circles")
    if bench.chosen(["detect"]):
        columns = (
            "Run",
            "Detection, s",
            "Start to exit, s",
            "Detection over the first row",
            "Start to exit likewise",
            "Index",
        )
        show("`detect --circles`", columns, _detection(bench))
    if bench.chosen(["files"]):
        _files(bench)
    if bench.chosen(["whole"]):
        _show_projection(_projection(replace(bench, repeats=1), "A whole run", *days_of_calls(bench)))
    if bench.chosen(["larger"]):
        header = ("Edges", "Seconds", "Over the first row", "Peak MB", "Bytes an edge", "State, MB")
        show("A night with five times the people", header, _larger(bench))
