"""The time of an update against the size of its batch, from one change to a whole new graph."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd
from harness import Bench, show, write_rows

# Batches below this share of the edges are timed in one run, several of each.
SMALL_SHARE, REPEATS = 0.02, 3
LARGE_SHARES = (0.1, 0.3, 1.0, 2.0)


@dataclass
class Point:
    changes: int
    seconds: float
    baseline: float
    afresh: float


def _edges(workload: Path) -> pd.DataFrame:
    return pd.read_csv(workload / "base.txt", sep=" ", names=["u", "v"])


def _keys(edges: pd.DataFrame) -> pd.Series:
    return edges.min(axis=1) * 2**32 + edges.max(axis=1)


def _exchanges(old: pd.DataFrame, new: pd.DataFrame, sizes: Sequence[int]) -> pd.DataFrame:
    """Step after step, half of each size leaves the old edges and half comes from the new."""
    steps, removed, added = [], 0, 0
    for step, size in enumerate(sizes, 1):
        steps.append(old[removed : (removed := removed + size // 2)].assign(step=step, op="-"))
        steps.append(new[added : (added := added + size - size // 2)].assign(step=step, op="+"))
    return pd.concat(steps)[["step", "op", "u", "v"]]


def _afresh(bench: Bench, edges: Path) -> float:
    seconds = bench.shoal("detect", edges).account["seconds"]
    return float(seconds["build"] + seconds["detect"])


def _points(bench: Bench, baseline: Bench, shape: str) -> Iterator[Point]:
    base = bench.workload(shape)
    old, new = _edges(base), _edges(replace(bench, seed=bench.seed + 1).workload(shape, batches=0))
    new = new[~_keys(new).isin(_keys(old))]

    def seconds_of(sizes: Sequence[int]) -> list[pd.Series]:
        changes = write_rows(bench.work / "exchanges.txt", _exchanges(old, new, sizes))
        runs = (one.shoal("track", base / "base.txt", "--changes", changes) for one in (bench, baseline))
        return [run.steps.update_seconds[1:].groupby(list(sizes)).mean() for run in runs]

    small = [10**power for power in range(int(math.log10(SMALL_SHARE * len(old))) + 1)]
    ours, theirs = seconds_of(sorted(small * REPEATS))
    afresh = _afresh(bench, base / "base.txt")
    yield from (Point(size, ours[size], theirs[size], afresh) for size in small)
    for share in LARGE_SHARES:
        half = min(round(share * len(old) / 2), len(new))
        ours, theirs = seconds_of([2 * half])
        after = write_rows(bench.work / "exchanged.txt", pd.concat([old[half:], new[:half]]))
        yield Point(2 * half, ours[2 * half], theirs[2 * half], _afresh(bench, after))


def _chart(shape: str, points: Sequence[Point]) -> str:
    """Both axes are logarithmic, with a line for each power of ten."""
    times = [seconds for point in points for seconds in (point.seconds, point.baseline, point.afresh)]
    low, high = math.floor(math.log10(min(times))), math.ceil(math.log10(max(times)))
    widest = math.ceil(math.log10(points[-1].changes))

    def x(changes: float) -> str:
        return f"{70 + 540 * math.log10(changes) / widest:.0f}"

    def y(seconds: float) -> str:
        return f"{300 - 270 * (math.log10(seconds) - low) / (high - low):.0f}"

    parts = [f'<text x="340" y="345" text-anchor="middle">changes in a batch, on {shape}</text>']
    for power in range(widest + 1):
        parts.append(f'<path d="M{x(10**power)} 30V300" stroke="#ddd"/>')
        parts.append(f'<text x="{x(10**power)}" y="320" text-anchor="middle">{10**power:,}</text>')
    for power in range(low, high + 1):
        parts.append(f'<path d="M70 {y(10.0**power)}H610" stroke="#ddd"/>')
        parts.append(f'<text x="62" y="{y(10.0**power)}" dy="4" text-anchor="end">{10.0**power:g} s</text>')
    lines = (
        ("Shoal", "seconds", "#0b6bcb"),
        ("the baseline", "baseline", "#c25100"),
        ("afresh", "afresh", "#333"),
    )
    for i, (name, field, colour) in enumerate(lines):
        corners = " ".join(f"{x(point.changes)},{y(getattr(point, field))}" for point in points)
        parts.append(f'<polyline points="{corners}" fill="none" stroke="{colour}" stroke-width="2"/>')
        parts.append(f'<text x="{70 + 110 * i}" y="18" fill="{colour}">{name}</text>')
    frame = 'xmlns="http://www.w3.org/2000/svg" viewBox="0 0 660 355" font-family="sans-serif" font-size="11"'
    return "\n".join([f"<svg {frame}>", '<rect width="660" height="355" fill="#fff"/>', *parts, "</svg>\n"])


def curve(bench: Bench, baseline: Bench, shape: str) -> None:
    points = list(_points(bench, baseline, shape))
    chart = bench.work / f"batches-{shape}.svg"
    chart.write_text(_chart(shape, points))
    show(
        f"Batches on {shape}, drawn in {chart}",
        ("Changes", "Seconds", "The baseline", "Building and detecting afresh", "Against that"),
        (
            (
                f"{p.changes:,}",
                *(f"{s:.3g}" for s in (p.seconds, p.baseline, p.afresh)),
                f"{p.seconds / p.afresh:.2g}",
            )
            for p in points
        ),
    )
