"""The engine's arrays as data frames, with the columns of the result files."""

import json
from collections.abc import Callable
from functools import cached_property
from typing import Any

import pandas as pd

from . import _core
from ._ids import Values

Decode = Callable[[Values, list[str] | None], Values]

_STEP_COUNTS = ["step", "vertices", "edges", "changes", "communities", "moved", "abnormal"]
_MEASURES = 3


def _optional(communities: Values) -> Any:
    return pd.arrays.IntegerArray(communities, communities < 0)


class Tables:
    """Each frame is made when it is first asked for."""

    def __init__(self, arrays: dict[str, Any], decode: Decode) -> None:
        self._arrays = arrays
        self._decode = decode

    def _vertices(self, rows: slice) -> Values:
        return self._decode(self._arrays["vertices"][rows], self._arrays["texts"])

    def _membership(self) -> pd.DataFrame:
        rows = slice(len(self._arrays["move_steps"]), None)
        levels = {f"level_{i}": level for i, level in enumerate(self._arrays["levels"], 1)}
        columns = {"vertex": self._vertices(rows), "community": self._arrays["communities"][rows], **levels}
        return pd.DataFrame(columns, copy=False)

    @cached_property
    def moves(self) -> pd.DataFrame:
        """step, vertex, community: only what changed. A missing community means that the vertex left."""
        steps = self._arrays["move_steps"]
        rows = slice(len(steps))
        return pd.DataFrame(
            {
                "step": steps,
                "vertex": self._vertices(rows),
                "community": _optional(self._arrays["communities"][rows]),
            }
        )

    @cached_property
    def events(self) -> pd.DataFrame:
        """step, event, community, other, size."""
        step, kind, community, other, size = self._arrays["events"].reshape(-1, 5).T
        event = pd.Index(_core.EVENT_KINDS)[kind]
        return pd.DataFrame(
            {"step": step, "event": event, "community": community, "other": _optional(other), "size": size}
        )


class Result(Tables):
    """What `track` or `detect` found."""

    @cached_property
    def membership(self) -> pd.DataFrame:
        """vertex, community: after the last step."""
        return self._membership()

    @cached_property
    def steps(self) -> pd.DataFrame:
        """The columns of steps.csv."""
        steps = pd.DataFrame(self._arrays["steps"].reshape(-1, len(_STEP_COUNTS)), columns=_STEP_COUNTS)
        modularity, seconds, quality = self._arrays["measures"].reshape(-1, _MEASURES).T
        steps.insert(1, "time", self._arrays["times"])
        steps.insert(6, "modularity", modularity)
        steps.insert(8, "update_seconds", seconds)
        return steps.astype({"abnormal": bool}).assign(quality=quality)

    @property
    def modularity(self) -> float:
        """After the last step; NaN if this run took none."""
        return self._last_measure(0)

    @property
    def quality(self) -> float:
        """The value of the objective after the last step; NaN if this run took none."""
        return self._last_measure(2)

    def _last_measure(self, which: int) -> float:
        measures = self._arrays["measures"]
        return float(measures[which - _MEASURES]) if len(measures) else float("nan")

    @cached_property
    def run(self) -> dict[str, Any]:
        """What run.json holds."""
        account: dict[str, Any] = json.loads(self._arrays["account"])
        return account

    def __repr__(self) -> str:
        return f"<shoal.Result: {len(self._arrays['times'])} steps, modularity {self.modularity:.4f}>"


class Step(Tables):
    """What one `Tracker.update` did. The numbers are those of a row of steps.csv."""

    def __init__(self, arrays: dict[str, Any], decode: Decode) -> None:
        super().__init__(arrays, decode)
        counts = dict(zip(_STEP_COUNTS, map(int, arrays["steps"]), strict=True))
        self.step = counts["step"]
        self.vertices = counts["vertices"]
        self.edges = counts["edges"]
        self.changes = counts["changes"]
        self.communities = counts["communities"]
        self.moved = counts["moved"]
        self.abnormal = bool(counts["abnormal"])
        self.modularity, self.update_seconds, self.quality = map(float, arrays["measures"])

    def __repr__(self) -> str:
        return f"<shoal.Step {self.step}: {self.communities} communities, modularity {self.modularity:.4f}>"
