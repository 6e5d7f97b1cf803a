"""A network that is fed batch by batch."""

import os
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

from . import _core
from ._edges import Edges, as_weights
from ._errors import OptionError, warn
from ._ids import Values, as_integers, as_values, join
from ._inputs import Reading, from_rows, read_communities, read_source
from ._keywords import Period, Texts, checks_keywords, options_among
from ._options import as_flags
from ._result_frames import ArrayFrames
from ._results import Step, communities_in

# Goes before each string id, so that "7" is not 7, also after saving and loading.
_STRING_MARK = "s"


def _encode(values: Values) -> _core.Ids:
    if (whole := as_integers(values)) is not None:
        return _core.Ids(whole, None)
    codes, distinct = pd.factorize(values)
    return _core.Ids(codes.astype(np.int64), list(map(_text_of, distinct.tolist())))


def _text_of(vertex: object) -> str:
    if isinstance(vertex, str):
        return _STRING_MARK + vertex
    if isinstance(vertex, int | np.integer):
        return str(int(vertex))
    raise TypeError(f"a tracker's ids must be int or str, and {vertex!r} is {type(vertex).__name__}")


def _decode(vertices: Values, texts: list[str] | None) -> Values:
    if texts is None:
        return vertices
    distinct = pd.Series([text[1:] if text.startswith(_STRING_MARK) else int(text) for text in texts])
    return np.asarray(distinct)[vertices]


def _given(data: Any) -> tuple[_core.Ids, Values, Values] | None:
    if data is None:
        return None
    given = read_communities(data)
    if isinstance(given, str):
        raise TypeError("a tracker takes communities in memory; for files, use track")
    return _encode(given.ids), given.labels, given.numbers


class Tracker:
    """Follows the communities of a network that changes in batches.

    It takes the options of `shoal track` that choose the method: algorithm, resolution, seed and so on.
    `initial` and `fixed` are communities in memory. With a `window`, a `half_life` or `confirm`, feed it with
    `advance`, and otherwise with that or with `update`. With `nested`, it keeps a `tree`, and the membership
    and the moves are those of its leaves.
    """

    @checks_keywords()
    def __init__(
        self,
        *,
        threads: int | None = None,
        runtime: str | None = None,
        initial: Any = None,
        keep_initial: bool = False,
        fixed: Any = None,
        window: Period | None = None,
        half_life: Period | None = None,
        timezone: str | None = None,
        algorithm: str | None = None,
        effort: str | None = None,
        resolution: float | None = None,
        objective: str | None = None,
        circles: bool = False,
        confirm: bool = False,
        bipartite: bool = False,
        nested: bool = False,
        leaf_size: int | None = None,
        max_size: int | None = None,
        min_size: int | None = None,
        seed: int | None = None,
        deterministic: bool = False,
        iterations: int | None = None,
        target_modularity: float | None = None,
        epsilon: float | None = None,
        core_edges: int | None = None,
        beta: float | None = None,
        theta: float | None = None,
        restart_below: float | None = None,
    ) -> None:
        options = options_among({**locals(), "threads": ..., "keep_initial": ...})
        self._adopt(
            _core.Tracker(as_flags(options), threads or 0, _given(initial), keep_initial, _given(fixed))
        )

    def _adopt(self, engine: _core.Tracker) -> None:
        self._engine = engine
        for warning in engine.warnings():
            warn(warning)

    def _edges(self, data: Any, is_log: bool = False, **columns: Any) -> Edges:
        apart = self._engine.keeps_sides_apart()
        # A batch of two or three edges must not be in doubt.
        if isinstance(data, list | np.ndarray) and len(data) <= 3:
            columns = {"format": "table", **columns}
        edges = read_source(
            [] if data is None else data,
            Reading.of({"objective": self._engine.objective(), "bipartite": apart, **columns}),
            is_log,
        )
        if not isinstance(edges, Edges):
            raise TypeError("a tracker takes edges in memory; for files, use track")
        if apart:
            edges.ends = as_values(
                f"{'right' if i % 2 else 'left'}:{end}" for i, end in enumerate(edges.ends)
            )
            edges.declared = edges.declared[:0]
        return edges

    def update(
        self, added: Any = None, removed: Any = None, *, added_vertices: Any = (), removed_vertices: Any = ()
    ) -> Step:
        """Take one step, with the removals first. If a change cannot be made, none is.

        Edges are given as to `detect`. Adding an edge adds its weight, or 1. Removing one takes that
        weight away, or the whole edge if it has none. Added vertices stay present even without edges.
        """
        new, old = self._edges(added), self._edges(removed)
        declared = join([new.declared, as_values(added_vertices)])
        parts = [
            (_core.REMOVE_EDGE if old.weights is None else _core.TAKE_WEIGHT, old.ends, old.weights),
            (_core.REMOVE_VERTEX, np.repeat(as_values(removed_vertices), 2), None),
            (_core.ADD_VERTEX, np.repeat(declared, 2), None),
            (_core.ADD_WEIGHT, new.ends, new.weights),
        ]
        operations = np.concatenate(
            [np.full(len(ends) // 2, operation, np.int64) for operation, ends, _ in parts]
        )
        weights = np.concatenate(
            [np.ones(len(ends) // 2) if given is None else as_weights(given) for _, ends, given in parts]
        )
        ids = _encode(join([ends for _, ends, _ in parts]))
        return Step(self._engine.update(ids, operations, weights), _decode)

    def advance(
        self,
        rows: Any = None,
        until: date | str | float | None = None,
        *,
        source: str | None = None,
        target: str | None = None,
        time: Texts | None = None,
        weight: str | None = None,
        time_format: str | None = None,
    ) -> Step:
        """Take one step with timed rows, in any order: a frame, or rows of source, target and time.

        The step ends at `until`, which must be after all of them, or else just after the latest. Rows that
        are too old by then leave. A row from before the last step's end counts as of that moment.
        """
        edges = self._edges(
            rows, True, source=source, target=target, time=time, weight=weight, time_format=time_format
        )
        end = (
            None
            if until is None
            else from_rows([(0, 0, until)], True).table(_encode(np.zeros(2, np.int64)), "until")
        )
        return Step(
            self._engine.advance(edges.table(_encode(edges.ends), edges.name), end, time_format or ""),
            _decode,
        )

    @property
    def membership(self) -> pd.DataFrame:
        """vertex, community: as it is now."""
        return ArrayFrames(self._engine.membership(), _decode).membership

    @property
    def communities(self) -> list[set[Any]]:
        """The members of each community, in the order of their ids."""
        return communities_in(self.membership)

    @property
    def tree(self) -> pd.DataFrame:
        """community, parent, level, size: as in tree.csv. Without `nested`, all are at level 0."""
        return ArrayFrames(self._engine.tree(), _decode).tree

    @property
    def profiles(self) -> pd.DataFrame:
        """The columns of profiles.csv: each vertex's role, rank and strength now."""
        return ArrayFrames(self._engine.profiles(), _decode).profiles

    def near(self, listed: Any = (), *, silent: bool = False, top: int | None = None) -> pd.DataFrame:
        """Everyone else by their exposure to these ids, as `shoal near` ranks them.

        With `silent`, the confirmed silent numbers that have no successor are listed too. A warning names the
        ids that are not in the network.
        """
        if isinstance(listed, str | int | os.PathLike) or hasattr(listed, "columns"):
            raise TypeError("listed must be several ids, as in a list or a column")
        if top is not None and top < 1:
            raise OptionError(f"top must be at least 1, not {top}")
        arrays = self._engine.near(_encode(as_values(listed)), silent, top)
        ranking, unknown = ArrayFrames(arrays, _decode).ranking()
        if unknown:
            warn(f"these listed ids are not in the network now: {', '.join(map(repr, unknown))}")
        return ranking

    def members(self, community: int) -> list[Any]:
        """Those of a community at any level. The list is empty if it has ended, or never was."""
        if community < 0:
            return []
        arrays = self._engine.members(int(community))
        members: list[Any] = _decode(arrays["vertices"], arrays["texts"]).tolist()
        return members

    def communities_of(self, vertex: int | str) -> list[int]:
        """None for an absent vertex, and several only where communities overlap."""
        return self._engine.communities_of(_encode(as_values([vertex])))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Replace the file in one step."""
        self._engine.save(os.fsdecode(path))

    @classmethod
    def load(
        cls, path: str | os.PathLike[str], *, threads: int | None = None, runtime: str | None = None
    ) -> "Tracker":
        tracker = cls.__new__(cls)
        tracker._adopt(_core.Tracker.load(os.fsdecode(path), threads or 0, runtime or "tbb"))
        return tracker

    def __getstate__(self) -> bytes:
        with TemporaryDirectory() as folder:
            self.save(Path(folder) / "tracker")
            return (Path(folder) / "tracker").read_bytes()

    def __setstate__(self, state: bytes) -> None:
        with TemporaryDirectory() as folder:
            (Path(folder) / "tracker").write_bytes(state)
            self._adopt(_core.Tracker.load(os.path.join(folder, "tracker"), 0, "tbb"))
