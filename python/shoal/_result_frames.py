"""The result tables as data frames, from the engine's arrays or from a folder."""

import json
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from . import _core
from ._errors import InputError
from ._ids import Values

Decode = Callable[[Values, list[str] | None], Values]

STEP_COUNTS = ["step", "vertices", "edges", "changes", "communities", "moved", "abnormal", "filling"]
_WEIGHTS = ["inner_weight", "outer_weight"]


def _optional(numbers: Values) -> Any:
    return pd.arrays.IntegerArray(numbers, numbers < 0)


def tree_frame(numbers: Values) -> pd.DataFrame:
    community, parent, level, size = numbers.reshape(-1, 4).T
    return pd.DataFrame({"community": community, "parent": _optional(parent), "level": level, "size": size})


class ArrayFrames:
    """Each frame is made when it is first asked for."""

    def __init__(self, arrays: dict[str, Any], decode: Decode) -> None:
        self._arrays = arrays
        self._decode = decode

    def _vertices(self, rows: slice) -> Values:
        return self._decode(self._arrays["vertices"][rows], self._arrays["texts"])

    def _times(self, steps: Values) -> Values:
        times = np.array(self._arrays["times"], dtype=object)
        return times[steps - self._arrays["steps"][0]] if len(steps) else times[:0]

    def _previous(self) -> Any:
        previous, counts = self._arrays["previous"], self._arrays["previous_counts"]
        if not len(counts):
            return _optional(previous)
        lists = np.split(previous, np.cumsum(counts)[:-1])
        return ["|".join(map(str, own)) if own[0] >= 0 else None for own in lists]

    @cached_property
    def membership(self) -> pd.DataFrame:
        rows = slice(len(self._arrays["move_steps"]), len(self._arrays["communities"]))
        levels = {f"level_{i}": level for i, level in enumerate(self._arrays["levels"], 1)}
        columns = {"vertex": self._vertices(rows), "community": self._arrays["communities"][rows], **levels}
        return pd.DataFrame(columns, copy=False)

    @cached_property
    def moves(self) -> pd.DataFrame:
        steps = self._arrays["move_steps"]
        rows = slice(len(steps))
        communities = _optional(self._arrays["communities"][rows])
        return pd.DataFrame(
            {
                "step": steps,
                "vertex": self._vertices(rows),
                "community": communities,
                "previous": self._previous(),
                "time": self._times(steps),
            }
        )

    @cached_property
    def events(self) -> pd.DataFrame:
        step, kind, community, other, size, other_size = self._arrays["events"].reshape(-1, 6).T
        event = pd.Index(_core.EVENT_KINDS)[kind]
        return pd.DataFrame(
            {
                "step": step,
                "event": event,
                "community": community,
                "other": _optional(other),
                "size": size,
                "time": self._times(step),
                "other_size": _optional(other_size),
            }
        )

    @cached_property
    def confirmed(self) -> pd.DataFrame:
        step, kind, community, other = self._arrays["confirmed"].reshape(-1, 4).T
        kinds = pd.Index(_core.CHANGE_KINDS)[kind]
        # As objects, so that a row without an id does not turn the others into floats.
        ids = iter(self._vertices(slice(len(self._arrays["communities"]), None)).tolist())
        vertices, others = [], []
        for name, number in zip(kinds, other.tolist(), strict=True):
            vertices.append(None if name in ("merge", "split") else next(ids))
            others.append(next(ids) if name == "renumbered" else number if number >= 0 else None)
        return pd.DataFrame(
            {
                "step": step,
                "time": self._times(step),
                "kind": kinds,
                "vertex": pd.Series(vertices, dtype=object),
                "community": _optional(community),
                "other": pd.Series(others, dtype=object),
                "since": self._arrays["confirmed_since"],
                "evidence": self._arrays["evidence"],
            }
        )

    @cached_property
    def steps(self) -> pd.DataFrame:
        steps = pd.DataFrame(self._arrays["steps"].reshape(-1, len(STEP_COUNTS)), columns=STEP_COUNTS)
        modularity, seconds, quality = self._arrays["measures"].reshape(-1, 3).T
        steps.insert(1, "time", self._arrays["times"])
        steps.insert(6, "modularity", modularity)
        steps.insert(8, "update_seconds", seconds)
        steps.insert(10, "quality", quality)
        return steps.astype({"abnormal": bool, "filling": bool})

    @cached_property
    def community_changes(self) -> pd.DataFrame:
        changes = pd.DataFrame(
            self._arrays["changed"].reshape(-1, 5),
            columns=["step", "community", "size", "joiners", "leavers"],
        )
        changes.insert(1, "time", self._times(changes.step.to_numpy()))
        changes[_WEIGHTS] = self._arrays["changed_weights"].reshape(-1, 2)
        if len(self._arrays["changed_places"]):
            changes["parent"], changes["level"] = map(
                _optional, self._arrays["changed_places"].reshape(-1, 2).T
            )
        return changes

    @cached_property
    def tree(self) -> pd.DataFrame:
        return tree_frame(self._arrays["tree"])

    @cached_property
    def profiles(self) -> pd.DataFrame:
        size, contacts, rank, role, second, joined, last_seen = self._arrays["person_counts"].reshape(-1, 7).T
        weight, inner_share, strength = self._arrays["person_measures"].reshape(-1, 3).T
        stamps = np.array([text or None for text in self._arrays["stamps"]], dtype=object)
        return self.membership[["vertex", "community"]].assign(
            size=size,
            contacts=contacts,
            weight=weight,
            inner_share=inner_share,
            rank=rank,
            role=pd.Index(_core.ROLES)[role],
            second_community=_optional(second),
            joined=stamps[joined],
            last_seen=stamps[last_seen],
            strength=strength,
        )

    def ranking(self) -> tuple[pd.DataFrame, list[Any]]:
        """With the listed ids that are not known."""
        contacts, in_community, has_nearest = self._arrays["person_counts"].reshape(-1, 3).T
        further = self._vertices(slice(len(contacts), None)).astype(object)
        nearest = np.full(len(contacts), None, dtype=object)
        nearest[has_nearest > 0] = further[: has_nearest.sum()]
        frame = pd.DataFrame(
            {
                "vertex": self.membership.vertex,
                "exposure": self._arrays["person_measures"],
                "listed_contacts": contacts,
                "listed_in_community": in_community,
                "community": self.membership.community,
                "nearest": pd.Series(nearest, dtype=object),
            }
        )
        return frame, further[has_nearest.sum() :].tolist()

    @property
    def hubs(self) -> pd.DataFrame:
        row, size, neighbours, inner = self._arrays["hubs"].reshape(-1, 4).T
        members = self.membership.iloc[row]
        return pd.DataFrame(
            {
                "community": members.community,
                "size": size,
                "vertex": members.vertex,
                "neighbours": neighbours,
                "inner_neighbours": inner,
            }
        )

    @property
    def weights_at_end(self) -> pd.DataFrame:
        """Empty after a single step, where `community_changes` has them."""
        weights = pd.DataFrame(self._arrays["living_weights"].reshape(-1, 2), columns=_WEIGHTS)
        return weights.assign(community=self._arrays["living"])

    @cached_property
    def run(self) -> dict[str, Any]:
        account: dict[str, Any] = json.loads(self._arrays["account"])
        return account


class FolderFrames:
    """The same, with the columns that the folder has, and ids as text."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        try:
            self.run: dict[str, Any] = json.loads((folder / "run.json").read_text(encoding="utf-8"))
            self._is_guarded = "verbatim_ids" not in self.run["options"]
        except (OSError, ValueError, KeyError, TypeError):
            raise InputError(
                f"{folder}: there is no readable run.json here; name the out folder of a run"
            ) from None
        self._overlaps = self.run["options"].get("algorithm") in _core.OVERLAPPING

    def _read(self, name: str, types: dict[str, Any]) -> pd.DataFrame:
        try:
            frame = pd.read_csv(
                self.folder / name,
                dtype={"vertex": str, "time": str, **types},
                keep_default_na=False,
                na_values=[""],
            )
        except (OSError, ValueError) as error:
            raise InputError(
                f"{self.folder / name}: {error}; run track again, with a new out folder"
            ) from None
        ids = ["vertex", "other"] if name == "confirmed.csv" else ["vertex"]
        for column in frame.columns.intersection(
            ["time", "since", "joined", "last_seen", *(ids if self._is_guarded else [])]
        ):
            is_guarded = frame[column].str.startswith("'", na=False)
            if is_guarded.any():
                frame.loc[is_guarded, column] = frame.loc[is_guarded, column].map(_core.unguard)
        return frame

    @cached_property
    def membership(self) -> pd.DataFrame:
        return self._read("membership.csv", {"community": "int64"})

    @cached_property
    def profiles(self) -> pd.DataFrame:
        fractions = dict.fromkeys(("weight", "inner_share", "strength"), float)
        return self._read(
            "profiles.csv", {**fractions, "second_community": "Int64", "joined": str, "last_seen": str}
        )

    @cached_property
    def moves(self) -> pd.DataFrame:
        return self._read("moves.csv", {"community": "Int64", "previous": str if self._overlaps else "Int64"})

    @cached_property
    def events(self) -> pd.DataFrame:
        return self._read("events.csv", {"other": "Int64", "other_size": "Int64"})

    @cached_property
    def confirmed(self) -> pd.DataFrame:
        frame = self._read("confirmed.csv", {"community": "Int64", "other": str, "since": str})
        vertices = [None if pd.isna(vertex) else vertex for vertex in frame.vertex]
        others = [
            None if pd.isna(other) else other if kind == "renumbered" else int(other)
            for kind, other in zip(frame.kind, frame.other, strict=True)
        ]
        return frame.assign(vertex=pd.Series(vertices, dtype=object), other=pd.Series(others, dtype=object))

    @cached_property
    def steps(self) -> pd.DataFrame:
        return self._read("steps.csv", {"abnormal": bool, "filling": bool})

    @cached_property
    def community_changes(self) -> pd.DataFrame:
        if not (self.folder / "communities.csv").exists():
            raise InputError(f"{self.folder} was begun by Shoal 1.0.0, which wrote no communities.csv")
        return self._read(
            "communities.csv", {**dict.fromkeys(_WEIGHTS, float), "parent": "Int64", "level": "Int64"}
        )

    @cached_property
    def tree(self) -> pd.DataFrame:
        return self._read(
            "tree.csv", {"community": "int64", "parent": "Int64", "level": "int64", "size": "int64"}
        )
