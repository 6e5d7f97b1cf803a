"""What the generators of call logs share: who calls whom, and the files."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.random import Generator

# A NumPy array of seats, phone numbers or pairs of those.
Numbers = Any

FIRST_DAY = np.datetime64("2024-03-04")
SERVICE_NUMBERS = 20
# Ties that each person starts, and their mean strength: in the circle, in the town, anywhere.
TIES = ((4, 1.0), (2, 0.4), (1, 0.3))
TO_STRANGERS, TO_SERVICES = 0.05, 0.01


def block_starts(rng: Generator, total: int, smallest: int, largest: int, tail: float) -> Numbers:
    """Cut range(total) into blocks of power-law size; the last entry is total."""
    sizes = np.minimum(smallest * (1 + rng.pareto(tail, total // smallest + 1)), largest)
    ends = np.cumsum(sizes.astype(np.int64))
    return np.concatenate([[0], ends[ends < total], [total]])


def calls_on(day: int, on_a_weekday: float) -> int:
    return int(on_a_weekday * (0.7 if day % 7 >= 5 else 1))


def dial(rng: Generator, count: int, cumulative: Numbers, ends: Numbers, holder: Numbers) -> Numbers:
    """Callers and callees. Ties join the seats in `ends`, and `cumulative` sums their strengths."""
    ties = np.searchsorted(cumulative, np.sort(rng.random(count)) * cumulative[-1])
    pairs = holder[ends[:, ties]]
    pairs = np.where(rng.random(count) < 0.5, pairs, pairs[::-1])
    luck = rng.random(count)
    pairs[1] = np.where(luck < TO_STRANGERS, rng.choice(holder, count), pairs[1])
    pairs[1] = np.where(
        luck > 1 - TO_SERVICES, (SERVICE_NUMBERS * rng.random(count) ** 2).astype(int), pairs[1]
    )
    return pairs


def subscriber(numbers: Numbers, seed: int) -> Numbers:
    """Nine digits; multiplying by a number that shares no factor with 10 scatters them without a clash."""
    return (numbers * 617_283_947 + seed * 7919) % 10**9


def write_day(path: Path, day: np.datetime64, pairs: Numbers, rng: Generator) -> None:
    """Rows have a fixed width, so the digits are filled in a column at a time."""
    count = pairs.shape[1]
    second = np.sort(np.clip(rng.normal(14.5 * 3600, 3.5 * 3600, count), 0, 86399).astype(np.int64))
    duration = np.clip(rng.lognormal(5.3, 0.5, count), 100, 999).astype(np.int64)
    rows = np.tile(
        np.frombuffer(f"+999000000000,+999000000000,{day} 00:00:00,000\n".encode(), np.uint8), (count, 1)
    )
    fields = (
        (4, 9, pairs[0]),
        (18, 9, pairs[1]),
        (39, 2, second // 3600),
        (42, 2, second // 60 % 60),
        (45, 2, second % 60),
        (48, 3, duration),
    )
    for start, width, values in fields:
        for place in range(width):
            rows[:, start + width - 1 - place] += (values // 10**place % 10).astype(np.uint8)
    path.write_bytes(b"caller,callee,timestamp,duration\n" + rows.tobytes())


def write_table(path: Path, header: str, numbers: Numbers, *columns: Numbers) -> None:
    rows = zip(
        (f"+999{number:09d}" for number in numbers.tolist()),
        *(column.tolist() for column in columns),
        strict=True,
    )
    path.write_text(header + "\n" + "".join(",".join(map(str, row)) + "\n" for row in rows))
