"""A network that is fed batch by batch."""

import os
from typing import Any

import numpy as np
import pandas as pd

from . import _core
from ._edges import Edges, as_weights
from ._ids import Values, as_integers, as_values, join
from ._inputs import Reading, read_communities, read_source
from ._options import as_flags
from ._results import Result, Step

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
    `initial` and `fixed` are communities in memory.
    """

    def __init__(
        self,
        *,
        threads: int | None = None,
        initial: Any = None,
        keep_initial: bool = False,
        fixed: Any = None,
        **options: Any,
    ) -> None:
        self._engine = _core.Tracker(
            as_flags(options), threads or 0, _given(initial), keep_initial, _given(fixed)
        )

    def _edges(self, data: Any) -> Edges:
        apart = self._engine.keeps_sides_apart()
        edges = read_source(
            [] if data is None else data,
            Reading.of({"objective": self._engine.objective(), "bipartite": apart}),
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

    @property
    def membership(self) -> pd.DataFrame:
        """vertex, community: as it is now."""
        return Result(self._engine.membership(), _decode).membership

    def save(self, path: str | os.PathLike[str]) -> None:
        """Replace the file in one step."""
        self._engine.save(os.fsdecode(path))

    @classmethod
    def load(cls, path: str | os.PathLike[str], *, threads: int | None = None) -> "Tracker":
        tracker = cls.__new__(cls)
        tracker._engine = _core.Tracker.load(os.fsdecode(path), threads or 0)
        return tracker
