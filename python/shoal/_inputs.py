"""Frames, arrays and other libraries' graphs as columns for the engine."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from itertools import zip_longest
from typing import Any

import numpy as np
import pandas as pd

from . import _core
from ._errors import InputError
from ._ids import Values, as_values, interleave, join
from ._options import Flags, keeps_sides_apart

_SAMPLED_ROWS = 2000


class _Times(IntEnum):
    ABSENT, UTC_MICROS, WALL_MICROS, WHOLE_NUMBERS, NUMBERS, TEXTS = range(6)


@dataclass
class Edges:
    name: str
    ends: Values
    weights: Any = None
    declared: Values = field(default_factory=lambda: np.empty(0, np.int64))
    times: "pd.Series[Any] | None" = None
    repeats_add_up: bool = False

    @property
    def ids(self) -> Values:
        return join([self.ends, self.declared])

    def table(self, ids: _core.Ids, name: str) -> _core.Table:
        weights = np.empty(0) if self.weights is None else as_weights(self.weights)
        kind, times, texts = _encode_times(self.times)
        whole, fractional = (times[:0], times) if kind == _Times.NUMBERS else (times, times[:0])
        return _core.Table(
            name,
            ids,
            len(self.ends) // 2,
            weights,
            self.repeats_add_up,
            kind,
            np.ascontiguousarray(whole, np.int64),
            np.ascontiguousarray(fractional, np.float64),
            texts,
        )


def as_weights(values: Any) -> Values:
    """What is not a number becomes NaN, which the engine refuses with its row."""
    numbers = pd.to_numeric(pd.Series(values, copy=False), errors="coerce")
    return np.ascontiguousarray(numbers.to_numpy(np.float64, na_value=np.nan))


def _encode_times(times: "pd.Series[Any] | None") -> tuple[_Times, Values, list[str]]:
    if times is None:
        return _Times.ABSENT, np.empty(0, np.int64), []
    if times.dtype.kind == "M":
        kind = _Times.WALL_MICROS if getattr(times.dt, "tz", None) is None else _Times.UTC_MICROS
        plain = times if kind == _Times.WALL_MICROS else times.dt.tz_convert("UTC").dt.tz_localize(None)
        return kind, plain.to_numpy("datetime64[us]", na_value=np.datetime64("NaT")).view(np.int64), []
    if times.dtype.kind in "iu":
        return _Times.WHOLE_NUMBERS, times.to_numpy(np.int64, na_value=-(2**63)), []
    if times.dtype.kind == "f":
        return _Times.NUMBERS, times.to_numpy(np.float64, na_value=np.nan), []
    codes, distinct = pd.factorize(times)
    return _Times.TEXTS, codes, list(map(str, distinct.tolist()))


def is_path(data: object) -> bool:
    return isinstance(data, str | os.PathLike)


def as_frame(data: Any) -> pd.DataFrame | None:
    if is_path(data):
        return pd.read_parquet(data) if os.fspath(data).endswith((".parquet", ".pq")) else None
    if isinstance(data, pd.DataFrame):
        return data
    return data.to_pandas() if hasattr(data, "to_pandas") else None


def from_frame(frame: pd.DataFrame, flags: Flags, is_log: bool) -> Edges:
    named = not isinstance(frame.columns, pd.RangeIndex)
    head = frame.head(_SAMPLED_ROWS).to_csv(index=False, header=named)
    roles = _core.choose_columns(head, [*flags, ("--header", "yes" if named else "no")], is_log)
    source, target = (as_values(frame.iloc[:, roles[end]]) for end in ("source", "target"))
    edges = Edges("the data frame", interleave(source, target), repeats_add_up=roles["repeats_add_up"])
    if roles["weight"] is not None:
        edges.weights = frame.iloc[:, roles["weight"]]
    for part in (frame.iloc[:, column] for column in roles["time"]):
        edges.times = part if edges.times is None else edges.times.astype(str) + " " + part.astype(str)
    return edges


def from_rows(rows: Any, is_log: bool = False) -> Edges:
    """`source target` rows, with a time in a log and otherwise perhaps a weight."""
    if not isinstance(rows, np.ndarray):
        columns = [as_values(column) for column in zip_longest(*rows)]
        rows = np.column_stack(columns) if columns else np.empty(0)
    if rows.size == 0:
        return Edges("the edges", np.empty(0, np.int64))
    if rows.ndim != 2 or rows.shape[1] not in ((3,) if is_log else (2, 3)):
        wanted = "source, target and time" if is_log else "source, target and perhaps weight"
        raise InputError(f"the rows must be {wanted}, and their shape is {rows.shape}")
    ends = rows[:, :2].reshape(-1)
    # An array with weights holds its ids as floats too.
    if ends.dtype.kind == "f" and np.array_equal(ends, np.floor(ends)) and np.abs(ends).max() <= 2**53:
        ends = ends.astype(np.int64)
    if is_log:
        return Edges("the rows", ends, times=pd.Series(rows[:, 2]).infer_objects())
    if rows.shape[1] == 2:
        return Edges("the edges", ends)
    weights = rows[:, 2]
    return Edges(
        "the edges",
        ends,
        np.where(np.equal(weights, np.array(None)), 1, weights) if rows.dtype == object else weights,
    )


def _from_sparse(matrix: Any, directed: bool) -> Edges:
    if matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"an adjacency matrix must be square, and its shape is {matrix.shape}")
    entries = matrix.tocoo()
    # A symmetric matrix lists each edge twice.
    mirrored = not directed and (matrix != matrix.T).nnz == 0
    kept = entries.row <= entries.col if mirrored else slice(None)
    ends = interleave(entries.row[kept], entries.col[kept])
    return Edges("the matrix", ends, entries.data[kept].astype(np.float64), np.arange(matrix.shape[0]))


def _from_networkx(graph: Any, weight: str) -> Edges:
    edges = from_rows(graph.edges(data=weight, default=1))
    return Edges("the graph", edges.ends, edges.weights, as_values(graph.nodes))


def _from_igraph(graph: Any, weight: str) -> Edges:
    names = as_values(graph.vs["name"]) if "name" in graph.vs.attributes() else np.arange(graph.vcount())
    ends = np.array(graph.get_edgelist(), dtype=np.int64).reshape(-1)
    weights = graph.es[weight] if weight in graph.es.attributes() else None
    return Edges("the graph", names[ends], weights, names, repeats_add_up=True)


def _from_biadjacency(matrix: Any) -> Edges:
    entries = matrix.tocoo()
    return Edges("the matrix", interleave(entries.row, entries.col), entries.data.astype(np.float64))


def _orient(edges: Edges, graph: Any, objective: str) -> None:
    """An undirected graph lists each edge in whichever order, and may tell its two sides by an attribute."""
    if objective == "directed":
        raise InputError("the graph has no direction; give a directed one, or choose another objective")
    if hasattr(graph, "vs"):
        sides = graph.vs["type"] if "type" in graph.vs.attributes() else [None]
    else:
        sides = [side for _, side in graph.nodes(data="bipartite")]
    if None in sides:
        raise InputError(
            "the graph does not tell its two sides; set `bipartite` in networkx, or `type` in igraph"
        )
    is_right = pd.Series(np.array(sides, bool), index=pd.Index(edges.declared, tupleize_cols=False))
    pairs = edges.ends.reshape(-1, 2)
    edges.ends = np.where(
        is_right.reindex(pd.Index(pairs[:, 0], tupleize_cols=False)).to_numpy()[:, None],
        pairs[:, ::-1],
        pairs,
    ).reshape(-1)


def read_source(data: Any, flags: Flags, is_log: bool = False, directed: bool = False) -> Edges | str:
    """A path stays a path, for the engine to read."""
    objective = "bipartite" if keeps_sides_apart(flags) else dict(flags).get("--objective", "")
    has_direction = objective in ("directed", "bipartite")
    if (frame := as_frame(data)) is not None:
        return from_frame(frame, flags, is_log)
    if is_path(data):
        return os.fsdecode(data)
    weight = dict(flags).get("--weight", "weight")
    if hasattr(data, "tocoo"):
        edges = (
            _from_biadjacency(data)
            if keeps_sides_apart(flags)
            else _from_sparse(data, directed or has_direction)
        )
    elif hasattr(data, "get_edgelist"):
        edges = _from_igraph(data, weight)
    elif hasattr(data, "is_multigraph"):
        edges = _from_networkx(data, weight)
    elif hasattr(data, "__iter__"):
        edges = from_rows(data, is_log)
    else:
        raise TypeError(f"cannot read a network from {type(data).__name__}")
    if has_direction and hasattr(data, "is_directed") and not data.is_directed():
        _orient(edges, data, objective)
    if is_log and edges.times is None and len(edges.ids):
        raise InputError(f"{edges.name} has no times; use detect, or track with snapshots")
    if dict(flags).get("--unweighted") == "true":
        edges.weights = None
    return edges


@dataclass
class Assignments:
    ids: Values
    labels: Values
    # For each label, the whole number that it was given as, or -1.
    numbers: Values


def _number_of(label: object) -> int:
    """As in a file, where only plain digits are a number."""
    text = str(label)
    is_plain = text.isascii() and text.isdigit() and len(text) < 18 and str(int(text)) == text
    return int(text) if is_plain else -1


def read_communities(data: Any) -> Assignments | str:
    """From a path, a frame of vertex and community, a mapping, labels by position, or sets of vertices."""
    data = getattr(data, "membership", data)
    if (frame := as_frame(data)) is not None:
        vertices, labels = as_values(frame.iloc[:, 0]), as_values(frame.iloc[:, 1])
    elif is_path(data):
        return os.fsdecode(data)
    elif isinstance(data, pd.Series):
        vertices, labels = as_values(data.index), as_values(data)
    elif isinstance(data, Mapping):
        vertices, labels = as_values(data.keys()), as_values(data.values())
    elif len(items := as_values(data)) and isinstance(items[0], set | frozenset | list | tuple):
        vertices = join([as_values(members) for members in items])
        sizes = [len(members) for members in items]
        codes, distinct = pd.factorize(np.repeat(np.arange(len(items)), sizes))
        return Assignments(vertices, codes.astype(np.int64), np.full(len(distinct), -1, np.int64))
    else:
        vertices, labels = np.arange(len(items)), items
    codes, distinct = pd.factorize(labels)
    return Assignments(vertices, codes.astype(np.int64), np.array(list(map(_number_of, distinct)), np.int64))
