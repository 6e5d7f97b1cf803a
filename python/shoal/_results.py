"""What a run or a step found."""

import os
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from ._errors import InputError, OptionError
from ._ids import Values
from ._keywords import PathLike
from ._questions import Answer, Asker, MemoryAsker, When
from ._result_frames import STEP_COUNTS, ArrayFrames, Decode, FolderFrames

_LARGEST_SHOWN, _MEMBERS_SHOWN = 10, 6


def communities_in(membership: pd.DataFrame) -> list[set[Any]]:
    """In the order of their ids."""
    sets: dict[int, set[Any]] = {}
    for vertex, community in zip(membership.vertex.tolist(), membership.community.tolist(), strict=True):
        sets.setdefault(community, set()).add(vertex)
    return [sets[community] for community in sorted(sets)]


class Result:
    """What `track` or `detect` found, or `load` read. The frames have the columns of the result files."""

    def __init__(
        self,
        frames: ArrayFrames | FolderFrames,
        order: Values | None = None,
        saved_in: Path | None = None,
        is_partial: bool = False,
    ) -> None:
        self._frames = frames
        self._order = order
        # A run that carries on from a state has only its own steps, and its folder has all.
        self._saved_in = saved_in
        self._is_partial = is_partial

    @property
    def membership(self) -> pd.DataFrame:
        """vertex, community: after the last step."""
        return self._frames.membership

    @property
    def moves(self) -> pd.DataFrame:
        """step, vertex, community, previous, time: what changed. Without a community, the vertex left."""
        return self._frames.moves

    @property
    def events(self) -> pd.DataFrame:
        """step, event, community, other, size, time, other_size."""
        return self._frames.events

    @property
    def confirmed(self) -> pd.DataFrame:
        """step, time, kind, vertex, community, other, since, evidence: the changes that are no chance."""
        if not self.run["options"].get("confirm"):
            raise OptionError("this run has not told change from chance; give track confirm=True")
        return self._frames.confirmed

    @property
    def profiles(self) -> pd.DataFrame:
        """The columns of profiles.csv: each vertex's role, rank and strength after the last step."""
        if not self.run["options"].get("profiles"):
            raise OptionError("this run has no profiles; give it profiles=True")
        return self._frames.profiles

    def _require_tree(self) -> None:
        if not self.run["options"].get("nested"):
            raise OptionError("this run has no tree; give it nested=True")

    @property
    def tree(self) -> pd.DataFrame:
        """community, parent, level, size: after the last step. Level 0 is the top, and has no parent."""
        self._require_tree()
        return self._frames.tree

    def tree_at(self, at: When) -> pd.DataFrame:
        """The same on a date, or after a step."""
        self._require_tree()
        return self._asker.tree_at(at)

    @property
    def steps(self) -> pd.DataFrame:
        """The columns of steps.csv."""
        return self._frames.steps

    @property
    def community_changes(self) -> pd.DataFrame:
        """The columns of communities.csv: a row whenever a community's members changed."""
        return self._frames.community_changes

    @property
    def run(self) -> dict[str, Any]:
        """What run.json holds."""
        return self._frames.run

    @property
    def modularity(self) -> float:
        """After the last step; NaN if this run took none."""
        return float(self.steps.modularity.iloc[-1]) if len(self.steps) else float("nan")

    @property
    def quality(self) -> float:
        """The value of the objective after the last step; NaN if this run took none."""
        return (
            float(self.steps.quality.iloc[-1])
            if len(self.steps) and "quality" in self.steps
            else self.modularity
        )

    @cached_property
    def communities(self) -> list[set[Any]]:
        """The members of each community at the end, in the order of their ids, as networkx takes them."""
        return communities_in(self.membership)

    @cached_property
    def _homes(self) -> dict[Any, list[int]]:
        homes: dict[Any, list[int]] = {}
        for vertex, community in zip(
            self.membership.vertex.tolist(), self.membership.community.tolist(), strict=True
        ):
            homes.setdefault(vertex, []).append(community)
        return homes

    def communities_of(self, vertex: Any) -> list[int]:
        """After the last step. None for an absent vertex, and several only where communities overlap."""
        return list(self._homes.get(str(vertex) if isinstance(self._frames, FolderFrames) else vertex, []))

    @cached_property
    def labels(self) -> list[int]:
        """Each vertex's community, in the order of the graph or matrix that was given, as igraph takes them.

        For a list of edges or a file, the order is that of `membership`.
        """
        if len(self._homes) < len(self.membership):
            raise InputError("the communities overlap, so a vertex has no one label; use communities")
        order = list(self._homes) if self._order is None else self._order.tolist()
        missing = [vertex for vertex in order if vertex not in self._homes]
        if missing:
            raise InputError(
                f"{missing[0]!r} is in the graph and has no community at the end; use membership"
            )
        return [self._homes[vertex][0] for vertex in order]

    @cached_property
    def _asker(self) -> Asker:
        if isinstance(self._frames, FolderFrames):
            return Asker(self._frames.folder)
        if not self._is_partial:
            return MemoryAsker(self._frames)
        if self._saved_in is None:
            raise OptionError(
                "this run carried on from a state, and has only its own steps; give track an out folder"
            )
        return Asker(self._saved_in, pd.concat([self.membership.vertex, self.moves.vertex]).drop_duplicates())

    def changes(
        self,
        *,
        since: When | None = None,
        at: When | None = None,
        top: int | None = None,
        attributes: Any = None,
    ) -> Answer:
        """What changed in one step, or since another, with the `confirmed` changes and the largest `events`.

        In all questions, `at` and `since` are a date or a step, and `attributes` is a frame or a file
        with a row for each id.
        """
        return self._asker.ask(since=since, at=at, top=top, attributes=attributes)

    def vertex(self, vertex: Any, *, at: When | None = None, attributes: Any = None) -> Answer:
        """Its `community`, that one's `members`, and the vertex's `history`."""
        if vertex is None:
            raise InputError("the vertex is missing; give its id")
        return self._asker.ask(vertex=vertex, at=at, attributes=attributes)

    def community(
        self,
        community: int,
        *,
        since: When | None = None,
        at: When | None = None,
        top: int | None = None,
        attributes: Any = None,
    ) -> Answer:
        """Its `members`, `key_members`, `joiners`, `leavers`, `ancestry` and `events`."""
        return self._asker.ask(community=int(community), since=since, at=at, top=top, attributes=attributes)

    def new_groups(
        self,
        *,
        since: When | None = None,
        at: When | None = None,
        top: int | None = None,
        attributes: Any = None,
    ) -> Answer:
        """Tight `groups` whose members were not together before, the best first, each with its `reason`."""
        return self._asker.ask(new_groups=True, since=since, at=at, top=top, attributes=attributes)

    @property
    def folder(self) -> Path | None:
        """The one that it was loaded from or written to."""
        return self._frames.folder if isinstance(self._frames, FolderFrames) else self._saved_in

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in ("_asker", "_homes")}

    def __repr__(self) -> str:
        return f"<shoal.Result: {len(self.steps)} steps, modularity {self.modularity:.4f}>"

    def _repr_html_(self) -> str:
        sizes = self.membership.community.value_counts()
        shown = self.membership[self.membership.community.isin(sizes.index[:_LARGEST_SHOWN])]
        some = shown.groupby("community").vertex.agg(
            lambda ids: ", ".join(map(str, ids.iloc[:_MEMBERS_SHOWN]))
        )
        largest = pd.DataFrame({"size": sizes[some.index], "some members": some}).sort_values(
            "size", ascending=False
        )
        summary = f"{len(self.steps):,} steps, {len(sizes):,} communities, modularity {self.modularity:.4f}"
        table = largest.reset_index().to_html(index=False)
        return f"<p><b>shoal.Result</b>: {summary}. The largest at the end:</p>{table}"


def load(folder: PathLike) -> Result:
    """Open a result folder. Its files are read when they are first needed, and ids are text."""
    return Result(FolderFrames(Path(os.fsdecode(folder)).absolute()))


class Step:
    """What one step of a `Tracker` did. The numbers are those of a row of steps.csv."""

    def __init__(self, arrays: dict[str, Any], decode: Decode) -> None:
        self._arrays = arrays
        self._frames = ArrayFrames(arrays, decode)
        counts = dict(zip(STEP_COUNTS, map(int, arrays["steps"]), strict=True))
        self.step = counts["step"]
        self.vertices = counts["vertices"]
        self.edges = counts["edges"]
        self.changes = counts["changes"]
        self.communities = counts["communities"]
        self.moved = counts["moved"]
        self.abnormal = bool(counts["abnormal"])
        self.modularity, self.update_seconds, self.quality = map(float, arrays["measures"])

    @property
    def moves(self) -> pd.DataFrame:
        """As in `Result`."""
        return self._frames.moves

    @property
    def events(self) -> pd.DataFrame:
        """As in `Result`."""
        return self._frames.events

    @property
    def confirmed(self) -> pd.DataFrame:
        """As in `Result`. It is empty unless the tracker has `confirm=True`."""
        return self._frames.confirmed

    @cached_property
    def dirty(self) -> list[int]:
        """The communities, at any level, that began or whose members or inner edges changed. Ascending."""
        return list(self._arrays["dirty"].tolist())

    @cached_property
    def ended(self) -> list[int]:
        """The communities, at any level, that are no more. Ascending."""
        return list(self._arrays["ended"].tolist())

    def __repr__(self) -> str:
        return f"<shoal.Step {self.step}: {self.communities} communities, modularity {self.modularity:.4f}>"
