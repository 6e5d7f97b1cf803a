"""Real logs with known changes put in, or with all change taken out. They are laid out as make-society's."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
from change_scores import DAYS_TO_SHOW, FIRST_CHANGE

ROUNDS = 20
# Someone is busy who has these, both before a change and after.
BUSY_DAYS, BUSY_PARTNERS = 12, 4
DAY = 86400


class RealLog:
    def __init__(self, path: Path, seed: int) -> None:
        rows = pd.read_csv(path, sep=r"\s+", comment="#", names=["caller", "callee", "time"]).query(
            "caller != callee"
        )
        self.ends = rows[["caller", "callee"]].to_numpy(copy=True)
        self.seconds = (rows.time - rows.time.min()).to_numpy(np.int64)
        self.days = int(self.seconds.max()) // DAY + 1
        self.rng = np.random.default_rng(seed)
        self.changes: list[tuple[int, str, int, int | None]] = []

    def shuffle(self) -> "RealLog":
        self.seconds = self.rng.permutation(self.seconds)
        return self

    def plant(self) -> "RealLog":
        """In each round someone takes a new number, someone leaves, and two strangers trade places."""
        for kind in ("renumbered", "leave", "move") * ROUNDS:
            day = int(self.rng.integers(FIRST_CHANGE, self.days - DAYS_TO_SHOW))
            circles = self._busy(day - FIRST_CHANGE, day)
            free = circles.keys() & self._busy(day, day + DAYS_TO_SHOW).keys()
            free -= {person for change in self.changes for person in change[2:]}
            if free:
                self._change(
                    kind, day, {person: circles[person] for person in self.rng.permutation(sorted(free))}
                )
        return self

    def _busy(self, first: int, end: int) -> dict[int, set[int]]:
        """Each with their partners and themselves."""
        is_within = (self.seconds >= first * DAY) & (self.seconds < end * DAY)
        ends, days = self.ends[is_within], self.seconds[is_within] // DAY
        rows = pd.DataFrame({"who": ends.ravel(), "partner": ends[:, ::-1].ravel(), "day": days.repeat(2)})
        return {
            own.who.iloc[0]: {*own.who, *own.partner}
            for _, own in rows.groupby("who")
            if own.day.nunique() >= BUSY_DAYS and own.partner.nunique() >= BUSY_PARTNERS
        }

    def _change(self, kind: str, day: int, circles: dict[int, set[int]]) -> None:
        def later_ends_of(who: int) -> "np.ndarray":
            return np.asarray((self.ends == who) & (self.seconds >= day * DAY)[:, None])

        person = next(iter(circles))
        own = later_ends_of(person)
        if kind == "leave":
            self.ends, self.seconds = self.ends[~own.any(axis=1)], self.seconds[~own.any(axis=1)]
            self.changes.append((day, kind, person, None))
        elif kind == "renumbered":
            self.ends[own] = number = self.ends.max() + 1
            self.changes.append((day, kind, person, number))
        elif strangers := [other for other, circle in circles.items() if circle.isdisjoint(circles[person])]:
            self.ends[later_ends_of(strangers[0])] = person
            self.ends[own] = strangers[0]
            self.changes += [(day, kind, person, None), (day, kind, strangers[0], None)]

    def write(self, folder: Path) -> Path:
        shutil.rmtree(folder, ignore_errors=True)
        (folder / "calls").mkdir(parents=True)
        rows = pd.DataFrame(self.ends, columns=["caller", "callee"])
        rows["timestamp"] = pd.to_datetime(self.seconds, unit="s", origin="2024-03-04")
        for day in range(self.days):
            own = rows[self.seconds // DAY == day].sort_values("timestamp")
            own.to_csv(folder / f"calls/{day:04d}.csv", index=False, date_format="%F %T")
        truth = pd.DataFrame(self.changes, columns=["day", "kind", "first", "second"]).astype(
            {"second": "Int64"}
        )
        truth.to_csv(folder / "changes.csv", index=False)
        return folder
