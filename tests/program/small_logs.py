"""Small logs whose answers can be worked out, and asking about their results."""

import json
import random

import pandas as pd

DAY = 86400
MONDAY = 1709510400  # 2024-03-04
ODD_IDS = ["=1+1", "two\nlines", 'a "b", c', "#7", "\x1b[31mred", "é" * 300]


def write_log(program, rows, name="log.csv"):
    frame = pd.DataFrame(rows, columns=["from", "to", "time", "weight"])
    frame.to_csv(program.folder / name, index=False, quoting=2)
    return name


def restless_rows(seed, days=14, people=90):
    """Small groups whose members drift, with self-loops and fractions."""
    draw = random.Random(seed)
    ids = [*ODD_IDS, *(f"+49{i}" for i in range(people))]
    rows = []
    for day in range(days):
        for _ in range(6):
            a, b = draw.sample(range(len(ids)), 2)
            ids[a], ids[b] = ids[b], ids[a]
        for _ in range(110):
            u = draw.randrange(len(ids))
            v = draw.randrange(len(ids)) if draw.random() < 0.1 else u // 6 * 6 + draw.randrange(6)
            rows.append(
                (ids[u], ids[v], MONDAY + day * DAY + draw.randrange(DAY), draw.choice([1, 1, 2, 0.25]))
            )
    return sorted(rows, key=lambda row: row[2])


def clique(names, day):
    return [(u, v, MONDAY + day * DAY, 1) for i, u in enumerate(names) for v in names[:i]]


def show(program, *flags, out="results"):
    return json.loads(program("show", out, "--json", *flags).stdout)
