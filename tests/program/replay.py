"""A result folder's history, from the first three columns of moves.csv and nothing else."""

import csv
from collections import Counter, defaultdict
from itertools import combinations


def rows_of(folder, name):
    with (folder / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


class Replay:
    def __init__(self, folder):
        self.steps = [int(row["step"]) for row in rows_of(folder, "steps.csv")]
        self.moves = defaultdict(lambda: defaultdict(list))
        for row in rows_of(folder, "moves.csv"):
            communities = self.moves[int(row["step"])][row["vertex"].removeprefix("'")]
            communities += [int(row["community"])] if row["community"] else []
        self.homes = {self.steps[0] - 1: {}}
        for step in self.steps:
            moved = {**self.homes[step - 1], **self.moves[step]}
            self.homes[step] = {vertex: own for vertex, own in moved.items() if own}

    def members(self, step):
        members = defaultdict(set)
        for vertex, communities in self.homes[step].items():
            for community in communities:
                members[community].add(vertex)
        return members

    def path(self, vertex, last):
        return [
            (step, self.moves[step][vertex])
            for step in self.steps
            if step <= last and vertex in self.moves[step]
        ]

    def last_home(self, vertex, step):
        return next((own[0] for _, own in reversed(self.path(vertex, step)) if own), None)

    def share_together(self, members, step):
        homes = [self.last_home(vertex, step) for vertex in members]
        pairs = Counter(a is not None and a == b for a, b in combinations(homes, 2))
        return pairs[True] / pairs.total()
