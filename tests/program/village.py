"""A small log with one change of each kind, on a known day."""

import random
from itertools import combinations

from small_logs import DAY, MONDAY

CHANGE_DAY = 24
MOVER, OLD_NUMBER, NEW_NUMBER, LEAVER = "p3", "p20", "=new", "p30"
CHANGES = [
    ("merge", ""),
    ("move", MOVER),
    ("renumbered", "'" + NEW_NUMBER),
    ("silent", OLD_NUMBER),
    ("silent", LEAVER),
    ("split", ""),
]
MERGED, SPLIT = ({f"p{i}" for i in range(first, first + 16)} for first in (48, 80))


def circle_of(person, has_changed):
    if not has_changed:
        return min(person // 8, 10)
    return 5 if person == 3 else 6 if person // 8 == 7 else person // 8


def village_rows(seed, days=40, changes=True, day_length=DAY):
    """Twelve circles of eight, two of which start as one."""
    draw, rows = random.Random(seed), []
    for day in range(days):
        has_changed = changes and day >= CHANGE_DAY
        names = {i: f"p{i}" for i in range(96)}
        if has_changed:
            names[20] = NEW_NUMBER
            del names[30]
        for u, v in combinations(names, 2):
            if draw.random() < (0.25 if circle_of(u, has_changed) == circle_of(v, has_changed) else 0.001):
                time = MONDAY + day * day_length + draw.randrange(day_length)
                rows += [(*draw.sample([names[u], names[v]], 2), time, 1)] * draw.choice([1, 1, 3])
    return sorted(rows, key=lambda row: row[2])
