"""How many of the reported changes are real, how many real ones are found, and what confirming costs."""

import json
import shutil
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from statistics import median

import pandas as pd
from change_scores import FIRST_CHANGE, FIRST_REPORT, KINDS, Marks, mark, read_text
from harness import Bench, Outcome, Row, call, data_folder, show, spread
from planting import RealLog

MONTH = ("--every", "1d", "--window", "30d")
CONFIRMING = ("--circles", "--confirm")
VARIANTS = (("--linger", 0.2), ("--calls", 0.25), ("--calls", 2))
REAL_LOGS = ("CollegeMsg.txt.gz", "email-Eu-Dept1.txt.xz", "email-Eu-Dept4.txt.xz")


def days_of(log: Path) -> list[Path]:
    return sorted((log / "calls").iterdir())


def track(bench: Bench, log: Path, *options: str) -> Outcome:
    return bench.shoal("track", *days_of(log), *MONTH, *options)


def marks_of(bench: Bench, logs: list[Path], *options: str) -> dict[str, Marks]:
    marks: dict[str, Marks] = defaultdict(Marks)
    for log in logs:
        mark(log, track(bench, log, *options).folder, marks)
    return marks


def share(part: int, whole: int) -> str:
    return f"{part / whole:.2f}" if whole else "-"


def _figures(marks: Marks) -> str:
    delay = f"{median(marks.delays):g}" if marks.delays else "-"
    return f"{share(marks.right, marks.reports)}, {share(len(marks.delays), marks.planted)}, {delay}"


def _societies(bench: Bench, baseline: Bench) -> Iterator[Row]:
    runs = [
        (f"Seed {seed}", bench, replace(bench, seed=seed).society(), CONFIRMING)
        for seed in range(bench.seed, bench.seed + 3)
    ]
    sides: list[tuple[str, Bench, Path, tuple[str, ...]]] = [
        *runs,
        *((f"`{flag} {value}`", bench, bench.society(flag, value), CONFIRMING) for flag, value in VARIANTS),
        ("The baseline, `--circles`", baseline, runs[0][2], ("--circles",)),
    ]
    for name, side, log, options in sides:
        marks = marks_of(side, [log], *options)
        yield name, *(_figures(marks[kind]) for kind in KINDS)


def _steadiness(bench: Bench, baseline: Bench) -> Iterator[Row]:
    log = bench.society()
    for side, options in (
        (bench, CONFIRMING),
        (bench, ("--circles",)),
        (bench, ()),
        (baseline, ("--circles",)),
        (baseline, ()),
    ):
        run = track(side, log, *options)
        scores = json.loads(
            call(bench.program, "score", run.folder, "--truth", log / "circles.csv", "--json", "--quiet")
        )
        moves = pd.read_csv(run.folder / "moves.csv")
        moved = moves.dropna().groupby("step").size().reindex(run.steps.index, fill_value=0)
        surge = (moved / moved.rolling(7).median().shift().clip(lower=1))[FIRST_CHANGE:].max()
        name = "Shoal" if side is bench else "The baseline"
        yield (
            name,
            " ".join(options),
            f"{scores['ari']:.3f}",
            (moves.step >= FIRST_REPORT).sum(),
            f"{surge:.2f}",
        )


def _with_fewer_calls(bench: Bench, log: Path, days: slice, keep: float) -> Path:
    copy = bench.work / "fewer-calls"
    shutil.rmtree(copy, ignore_errors=True)
    shutil.copytree(log, copy)
    for day in days_of(copy)[days]:
        read_text(day).sample(frac=keep, random_state=bench.seed).sort_index().to_csv(day, index=False)
    return copy


def _silence(bench: Bench) -> Iterator[Row]:
    still = bench.society("--change", 0)
    for name, days, keep in (
        ("Whole", slice(0), 1),
        ("Three days missing", slice(45, 48), 0),
        ("A week at a third", slice(45, 52), 1 / 3),
    ):
        run = track(bench, _with_fewer_calls(bench, still, days, keep), *CONFIRMING)
        kinds = list(read_text(run.folder / "confirmed.csv").kind)
        yield name, *(kinds.count(kind) for kind in KINDS)


def _real_logs(bench: Bench, baseline: Bench, data: Path) -> Iterator[Row]:
    for name in REAL_LOGS:
        path = data / "temporal" / name
        planted = [RealLog(path, bench.seed + i).plant().write(bench.work / f"planted-{i}") for i in range(5)]
        marks = marks_of(bench, planted, *CONFIRMING)
        recalls = (
            f"{len(marks[kind].delays)} of {marks[kind].planted}" for kind in ("move", "renumbered", "silent")
        )
        shuffled = [RealLog(path, bench.seed).shuffle().write(bench.work / "shuffled")]
        sides = marks_of(bench, shuffled, *CONFIRMING), marks_of(baseline, shuffled, "--circles")
        yield name, *recalls, *(", ".join(str(side[kind].reports) for kind in KINDS[:3]) for side in sides)


def _vast(bench: Bench, data: Path) -> Iterator[Row]:
    log = data / "calls-vast2008/CellPhoneCallRecords.csv"
    rows = read_text(
        bench.shoal("track", log, "--time-format", "mdy", *MONTH, *CONFIRMING).folder / "confirmed.csv"
    )
    yield from rows.query("kind == 'renumbered'")[["other", "vertex", "step"]].itertuples(index=False)


def _cost(bench: Bench, baseline: Bench) -> Iterator[Row]:
    """The two sides take turns, so that both meet the machine in the same mood."""
    log, days = bench.calls(), days_of(bench.calls())
    sides = [
        (bench, CONFIRMING, bench.work / "ours.shoal"),
        (baseline, ("--circles",), bench.work / "theirs.shoal"),
    ]

    def compared(name: str, pairs: list[list[Outcome]]) -> Row:
        figures = [spread(pair[side].wall_seconds for pair in pairs) for side in (0, 1)]
        ratio = spread((ours.wall_seconds / theirs.wall_seconds for ours, theirs in pairs), ".2f")
        return name, *figures, ratio, *(run.megabytes for run in pairs[-1])

    yield compared(
        "A run", [[track(side, log, *options) for side, options, _ in sides] for _ in range(bench.repeats)]
    )

    def night(inputs: list[Path]) -> list[Outcome]:
        return [
            side.shoal("track", *inputs, *MONTH, *options, "--state", state) for side, options, state in sides
        ]

    for *_, state in sides:
        state.unlink(missing_ok=True)
    night(days[:36])
    yield compared("A saved night", [night([day]) for day in days[36:43]])


def run(bench: Bench) -> None:
    baseline = bench.of_baseline()
    if bench.chosen(["society"]):
        show("Precision, recall and median delay in days", ("Run", *KINDS), _societies(bench, baseline))
    if bench.chosen(["steadiness"]):
        header = ("Run", "Flags", "Adjusted Rand index", "Rows of moves.csv from step 35", "Largest surge")
        show("Steadiness", header, _steadiness(bench, baseline))
    if bench.chosen(["silence"]):
        show("Reports where nothing changes", ("Log", *KINDS), _silence(bench))
    if bench.chosen(["logs"]) and (data := data_folder()):
        columns = ("Log", "move", "renumbered", "silent", "Shuffled: moves, merges, splits", "The baseline's")
        show("Planted changes that are found in real logs", columns, _real_logs(bench, baseline, data))
        show("New numbers in VAST 2008", ("Old", "New", "Step"), _vast(bench, data))
    if bench.chosen(["cost"]):
        columns = ("Of", "Seconds", "The baseline's", "Ratio", "Peak MB", "The baseline's")
        show("`--circles --confirm` beside the baseline's `--circles`", columns, _cost(bench, baseline))
